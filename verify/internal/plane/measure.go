package plane

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/system"
)

// massTolerance is how far from 1 the total of a stored measure may be.
const massTolerance = 1e-6

// Measure is masses ≥ 0 on a cell set, each spread evenly over its cell.
type Measure struct {
	*Cells
	Mass     []float64
	marginal []ball.Ball // the mass of each column
}

// NewMeasure checks that the masses, which a message calls name, nearly form a probability on u.
func NewMeasure(u *Cells, name string, mass []float64) (*Measure, error) {
	if len(mass) != len(u.Row) {
		return nil, proof.Fail("mass-count", "%s has %d values for %d cells", name, len(mass), len(u.Row))
	}
	m := &Measure{u, mass, make([]ball.Ball, u.Columns)}
	for i, value := range mass {
		if !(value >= 0) {
			return nil, proof.Fail("negative-mass", "%s ≥ 0 fails: cell %d has %v", name, i, value)
		}
		m.marginal[u.Column[i]] = m.marginal[u.Column[i]].Add(ball.Exact(value))
	}
	if excess := m.excess(); !(excess.Mag() <= massTolerance) {
		return nil, proof.Fail("total-mass", "|Σ %s − 1| ≤ %g fails: the left side is %.3g", name, massTolerance, excess.Mag())
	}
	return m, nil
}

// excess returns a ball that contains the total mass less 1.
func (m *Measure) excess() ball.Ball { return ball.Sum(m.marginal).Sub(ball.Exact(1)) }

// RoundingError bounds ‖final − start·P̃^steps‖₁, by Lemma Q4.
func (m *Matrix) RoundingError(ctx context.Context, start, final *Measure, steps int) (float64, error) {
	sum := func(values []float64) (total ball.Ball) {
		for _, value := range values {
			total = total.Add(ball.Exact(value))
		}
		return total
	}
	arriving, largestRow := make([]int32, len(m.Row)), 0.0
	for i := range m.Row {
		largestRow = max(largestRow, sum(m.probability[m.first[i]:m.first[i+1]]).Hi())
	}
	for _, j := range m.target {
		arriving[j]++
	}
	sigma, gamma := ball.Exact(largestRow), proof.Gamma(int(slices.Max(arriving)))
	underflow := ball.Exact(float64(len(m.target))).Mul(ball.Exact(0x1p-1000))

	var drift ball.Ball
	v, next := slices.Clone(start.Mass), make([]float64, len(m.Row))
	for range steps {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		drift = sigma.Mul(drift.Add(gamma.Mul(sum(v)))).Add(underflow)
		clear(next)
		for i, mass := range v {
			for k := m.first[i]; k < m.first[i+1]; k++ {
				next[m.target[k]] += float64(mass * m.probability[k])
			}
		}
		v, next = next, v
	}
	for i, mass := range final.Mass {
		drift = drift.Add(ball.Exact(mass).Sub(ball.Exact(v[i])).Abs())
	}
	return drift.Hi(), nil
}

// Marginal is what the stage measure proved about the density f.
type Marginal struct {
	Error        float64                                           // ε ≥ ‖f − f̃‖
	StepDistance func(context.Context, []float64) (float64, error) // Lemma D8, for the masses of a grid's cells
}

// Distances bounds V(μ − μ̃) and W(μ, μ̃), by Lemma Q5. It refines a few times while enough is false.
func (m *Measure) Distances(ctx context.Context, s *system.System, f Marginal, enough func(v, w float64) bool) (v, w float64, err error) {
	masses, epsilon := make([]float64, len(m.marginal)), ball.Exact(f.Error)
	for c, mass := range m.marginal {
		masses[c], epsilon = mass.Mid, epsilon.Add(ball.Exact(mass.Rad))
	}
	distance, err := f.StepDistance(ctx, masses)
	if err != nil {
		return 0, 0, err
	}
	epsilon = epsilon.Add(ball.Exact(distance))
	for depth, before := 0, math.Inf(1); ; depth, before = depth+1, v {
		residual, err := m.residual(ctx, s, depth)
		if err != nil {
			return 0, 0, err
		}
		vertical := residual.Add(ball.Exact(s.Kappa).Mul(epsilon)).Div(ball.Exact(1).Sub(ball.Exact(s.Lambda)))
		v, w = vertical.Hi(), vertical.Add(half.Mul(epsilon)).Add(m.excess().Abs()).Hi()
		if enough(v, w) || depth == 4 || !(v < 0.95*before) {
			return v, w, nil
		}
	}
}
