package ulam1d

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/parallel"
)

// FixedPoint iterates the masses start of the cells of a grid until they settle, and returns masses ≥ 0 of sum
// about 1. It is a search: Lemma D8 certifies its result.
func (m *Matrix) FixedPoint(ctx context.Context, start []float64) ([]float64, error) {
	const maxSteps = 300
	masses, next := slices.Clone(start), make([]float64, len(start))
	below := make([]float64, len(start))
	before := math.Inf(1)
	for range maxSteps {
		for i := 1; i < len(below); i++ {
			below[i] = below[i-1] + masses[i-1]
		}
		err := parallel.Each(ctx, len(m.runs), 1, func(index int) {
			clear(next[index*chunk : min((index+1)*chunk, len(next))])
			for _, r := range m.runs[index] {
				r.carry(next, masses, below)
			}
		})
		if err != nil {
			return nil, err
		}
		var total, change float64
		for _, mass := range next {
			total += mass
		}
		for i, mass := range next {
			change += math.Abs(mass/total - masses[i])
		}
		// Where T has a period the masses swing, and only their averages settle.
		swinging := change > 0.98*before
		for i, mass := range next {
			if mass /= total; swinging {
				mass = (mass + masses[i]) / 2
			}
			masses[i] = mass
		}
		before = change
		if change <= float64(len(masses))*0x1p-48 { // a little above the rounding of the points
			break
		}
	}
	return masses, nil
}

// carry adds to next the mass between consecutive points; below holds the partial sums of masses.
func (r run) carry(next, masses, below []float64) {
	size, previous := float64(len(masses)), 0.0
	for i, x := range r.points {
		place := float64(x * size)
		cell := min(max(int(place), 0), len(masses)-1)
		upTo := below[cell] + float64(masses[cell]*(place-float64(cell)))
		if i > 0 {
			next[r.first+i-1] += math.Abs(upTo - previous)
		}
		previous = upTo
	}
}
