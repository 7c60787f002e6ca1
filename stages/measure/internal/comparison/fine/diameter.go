package fine

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/interval"
)

// Diameters returns, for k from 0 to steps, a lower bound on the diameter in L¹ of the image of the simplex under Pᵏ.
// It looks for two columns that the last power keeps far apart: each round takes those whose images go furthest along,
// and against, the signs of the last difference. The bounds hold whichever it finds.
func (m *Matrix) Diameters(ctx context.Context, steps, rounds int) ([]float64, error) {
	least := make([]float64, steps+1)
	v, spare := make([]float64, m.cells), make([]float64, m.cells)
	for i := range v[:m.cells/3] { // any direction will do to start from
		v[i] = 1
	}
	for range rounds {
		for range steps {
			m.applyTransposed(spare, v)
			v, spare = spare, v
		}
		distances, difference, err := m.follow(ctx, slices.Index(v, slices.Max(v)), slices.Index(v, slices.Min(v)), steps)
		if err != nil {
			return nil, err
		}
		for k, distance := range distances {
			least[k] = max(least[k], distance)
		}
		for i, mass := range difference {
			v[i] = math.Copysign(1, mass)
		}
	}
	return least, nil
}

// follow returns lower bounds on ‖Pᵏ(e_i − e_j)‖ for k from 0 to steps (Lemma C2), and the last computed vector.
func (m *Matrix) follow(ctx context.Context, i, j, steps int) (distances, v []float64, err error) {
	v, spare := make([]float64, m.cells), make([]float64, m.cells)
	v[i]++
	v[j]--
	distances = append(distances, v[i]-v[j])
	for growth := 1.0; len(distances) <= steps; v, spare = spare, v {
		if err := m.apply(ctx, spare, v); err != nil {
			return nil, nil, err
		}
		norm := 0.0
		for _, mass := range spare {
			norm = interval.AddDown(norm, math.Abs(mass))
		}
		growth = interval.MulUp(growth, interval.AddUp(1, m.drift()))
		distances = append(distances, max(interval.SubDown(norm, interval.MulUp(2, interval.SubUp(growth, 1))), 0))
	}
	return distances, v, nil
}
