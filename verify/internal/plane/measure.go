package plane

import (
	"context"
	"slices"

	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// maxMassError is how far the total of a stored measure may be from 1, and the start from the column measure.
const maxMassError = 1e-6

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
	if excess := m.excess(); !excess.Mag().AtMost(maxMassError) {
		return nil, proof.Fail("total-mass", "|Σ %s − 1| ≤ %g fails: the left side is %s", name, maxMassError, proof.Size(excess.Mag()))
	}
	return m, nil
}

// excess returns a ball that contains the total mass less 1.
func (m *Measure) excess() ball.Ball { return ball.Sum(m.marginal).Sub(ball.Exact(1)) }

// ProveStart proves that m is within maxMassError, in L¹, of the measure that shares the mass of each
// column equally among its cells. The function mass encloses the integral of a density over a span.
func (m *Measure) ProveStart(mass func(lo, hi float64) ball.Ball) error {
	var distance ball.Ball
	for c := range m.marginal {
		share := m.share(c, mass)
		for _, value := range m.Mass[m.start[c]:m.start[c+1]] {
			distance = distance.Add(ball.Exact(value).Sub(share).Abs())
		}
	}
	if !distance.Hi().AtMost(maxMassError) {
		return proof.Fail("starting-measure", "‖start − the column measure‖₁ ≤ %g fails: the left side is %s", maxMassError, proof.Size(distance.Hi()))
	}
	return nil
}

// StepMass returns a function that encloses, over a span, the integral of the step density that has these
// masses on the cells of a grid.
func StepMass(masses []float64) func(lo, hi float64) ball.Ball {
	grid := proof.Grid(len(masses))
	return func(lo, hi float64) (sum ball.Ball) {
		for k, last := grid.Span(lo, hi); k <= last; k++ {
			cell := grid.Cell(k)
			part := cell.Meet(dynamics.Span{Lo: lo, Hi: hi})
			sum = sum.Add(ball.Exact(masses[k]).Mul(part.Length()).Div(cell.Length()))
		}
		return sum
	}
}

// RoundingError bounds ‖final − start·P̃^steps‖₁, by Lemma Q4.
func (m *Matrix) RoundingError(ctx context.Context, start, final *Measure, steps int) (ball.Upper, error) {
	sum := func(values []float64) (total ball.Ball) {
		for _, value := range values {
			total = total.Add(ball.Exact(value))
		}
		return total
	}
	arriving, sigma := make([]int32, len(m.Row)), ball.AtMost(0)
	for i := range m.Row {
		sigma = sigma.Max(sum(m.probability[m.first[i]:m.first[i+1]]).Hi())
	}
	for _, j := range m.target {
		arriving[j]++
	}
	gamma := proof.Gamma(int(slices.Max(arriving)))
	underflow := ball.AtMost(float64(len(m.target)) * 0x1p-1000)

	var drift ball.Upper
	v, next := slices.Clone(start.Mass), make([]float64, len(m.Row))
	for range steps {
		if err := work.Spend(ctx, 2*len(m.target)+10*len(v)); err != nil {
			return ball.Unbounded(), err
		}
		drift = sigma.Mul(drift.Add(gamma.Mul(sum(v).Hi()))).Add(underflow)
		clear(next)
		for i, mass := range v {
			for k := m.first[i]; k < m.first[i+1]; k++ {
				next[m.target[k]] += float64(mass * m.probability[k])
			}
		}
		v, next = next, v
	}
	for i, mass := range final.Mass {
		drift = drift.Add(ball.Exact(mass).Sub(ball.Exact(v[i])).Mag())
	}
	return drift, nil
}

// Marginal is what the stage measure proved about the density f.
type Marginal struct {
	Error        ball.Upper                                           // ε ≥ ‖f − f̃‖
	StepDistance func(context.Context, []float64) (ball.Upper, error) // Lemma D8, for the masses of a grid's cells
}

// Distances holds the bounds of Lemma Q5.
type Distances struct {
	Vertical    ball.Upper   // ≥ V(μ − μ̃), on the unit square
	Wasserstein ball.Upper   // ≥ W(μ, μ̃), on the user's rectangle
	Budget      draft.Budget // of the second
}

// Distances bounds how far μ̃ is from μ, from how far one step of F moves it (Lemma Q5). It refines a few times while enough
// is false.
func (m *Measure) Distances(ctx context.Context, s *dynamics.System, f Marginal, enough func(v, w ball.Upper) bool) (d Distances, err error) {
	height, reach := s.Frame.Y.Length.Ball().Hi(), s.Frame.X.Length.Ball().Hi().Times(0.5).Min(ball.AtMost(1))
	masses, epsilon := make([]float64, len(m.marginal)), f.Error
	for c, mass := range m.marginal {
		masses[c], epsilon = mass.Mid, epsilon.Add(mass.Radius())
	}
	distance, err := f.StepDistance(ctx, masses)
	if err != nil {
		return d, err
	}
	epsilon = epsilon.Add(distance)
	gap := s.Lambda.Complement()
	for depth, before := 0, ball.Unbounded(); ; depth, before = depth+1, d.Vertical {
		residual, err := m.residual(ctx, s, depth)
		if err != nil {
			return d, err
		}
		d.Vertical = residual.total().Add(s.Kappa.Mul(epsilon)).Div(gap)
		d.Wasserstein = height.Mul(d.Vertical).Add(reach.Mul(epsilon)).Add(m.excess().Mag())
		if enough(d.Vertical, d.Wasserstein) || !refineAgain(depth, d.Vertical, before) {
			ofMarginal, stretch := draft.Of(draft.ColumnMasses, distance.Float()).And(draft.DensityError, f.Error.Float()), height.Float()/gap.Float()
			d.Budget = draft.Budget{}.Plus(stretch, residual.budget()).Plus(float64(stretch*s.Kappa.Float())+reach.Float(), ofMarginal)
			return d, nil
		}
	}
}
