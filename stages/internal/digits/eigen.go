package digits

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/krylov"
	"github.com/ergocert/ergocert/stages/internal/multi"
	"github.com/ergocert/ergocert/stages/internal/transfer"
)

// eigenproblem asks for a g and a small θ with Lg = g, where each weight of L is multiplied by exp(θ·tilt). With the tilt −1, θ
// corrects the logarithm of an eigenvalue; with the tilt log a, it corrects the exponent of a weight aˢ.
//
// It is solved by Newton's method, with residuals in wide numbers and corrections in floats.
type eigenproblem struct {
	*System
	tilts []*multi.Program // of each branch
	theta multi.Real
}

// newEigenproblem takes an operator whose leading eigenvalue is about 1. Its error is multi.ErrInexact.
func newEigenproblem(op transfer.Operator, tilt func(transfer.Term) *formula.Expr, p *multi.Precision) (*eigenproblem, error) {
	s, err := NewSystem(op, p)
	if err != nil {
		return nil, err
	}
	s.weighted = true
	e := &eigenproblem{System: s}
	for k, term := range op {
		program, err := p.Compile(tilt(term))
		if err != nil {
			return nil, err
		}
		e.tilts = append(e.tilts, program)
		ofWeight, err := s.Ends(term.Piece, term.Weight)
		if err != nil {
			return nil, err
		}
		// The inverse of T is singular at a critical value too. A solution that is constant between its jumps does not mind.
		ofInverse, _ := s.Ends(term.Piece, term.W)
		for i := range ofWeight {
			end := &s.branches[k].ends[i]
			end.Singular = !s.affine && (end.Singular || ofWeight[i].Singular || ofInverse[i].Singular && !folds(op, k-1+i))
			s.critical = s.critical || end.Singular && math.IsInf(term.MaxW, 1)
		}
	}
	return e, nil
}

// folds reports whether the terms k and k + 1 are the two sides of a quadratic critical point, with one formula for T and one for
// the weight. Their square roots then cancel, and their sum is analytic up to the critical value.
func folds(op transfer.Operator, k int) bool {
	if k < 0 || k+1 == len(op) {
		return false
	}
	left, right := op[k], op[k+1]
	return left.Hi.At == right.Lo.At && formula.Same(left.T, right.T) && formula.Same(left.Weight, right.Weight) &&
		!left.DDT.Interval(left.Hi.At, dynamics.Unit).ContainsZero()
}

// improve solves on a mesh, whose function 0 is g.
func (e *eigenproblem) improve(ctx context.Context, m *Mesh) error {
	if err := e.retilt(ctx, m); err != nil {
		return err
	}
	if m.mass(0).Sign() == 0 { // so near an eigenvalue, one linear equation gives a first g
		if err := m.solveInFloats(ctx, 0); err != nil {
			return err
		}
	}
	var slope collocation.Function // how g must change with θ
	var failure error
	residual := func(misses collocation.Function) error {
		if failure == nil {
			failure = e.retilt(ctx, m)
		}
		if failure == nil && slope == nil {
			slope, failure = e.slope(ctx, m)
		}
		if failure != nil {
			return failure
		}
		return m.each(ctx, func(i int, c *cell) { m.misses(m.matrix.Series(misses, i), c, 0, None, multi.Real{}) })
	}
	// A correction solves u − Lu + ∫u = the residual. The step in θ is that for which the term ∫u drops out.
	return m.matrix.Correct(ctx, m.share*float64(len(m.cells))/64, residual, func(change collocation.Function) {
		step := -m.matrix.Integral(change) / m.matrix.Integral(slope)
		if !(math.Abs(step) < 1) {
			return
		}
		krylov.AddScaled(change, step, slope)
		m.add(0, change)
		if e.theta = e.theta.Add(m.Float(step)); math.Abs(step) > 1e-12 {
			slope = nil
		}
	})
}

// solveInFloats adds to a function about the u with u − Lu + ∫u = 1.
func (m *Mesh) solveInFloats(ctx context.Context, function int) error {
	one := m.matrix.Zero()
	for i := range m.cells {
		m.matrix.Series(one, i)[0] = 1
	}
	u, err := m.preimageInFloats(ctx, one)
	m.add(function, u)
	return err
}

// preimageInFloats returns about the u with u − Lu + ∫u = g, from one correction.
func (m *Mesh) preimageInFloats(ctx context.Context, g collocation.Function) (collocation.Function, error) {
	u, left := m.matrix.Zero(), g
	return u, m.matrix.Correct(ctx, 0, func(misses collocation.Function) error {
		clear(misses)
		copy(misses, left)
		return nil
	}, func(change collocation.Function) { copy(u, change); left = nil })
}

// slope returns about the u for which u − Lu + ∫u is the derivative of Lg in θ.
func (e *eigenproblem) slope(ctx context.Context, m *Mesh) (collocation.Function, error) {
	var derivative collocation.Matrix
	g, source := m.matrix.Zero(), m.matrix.Zero()
	for i, c := range m.cells {
		links := slices.Clone(c.links)
		for k := range links {
			links[k].Weight *= c.tilts.At(k).Float()
		}
		derivative.Append(c.Width, c.terms, links)
		for j := range c.terms {
			m.matrix.Series(g, i)[j] = c.series[0].At(j).Float()
		}
	}
	if err := derivative.Apply(ctx, source, g); err != nil {
		return nil, err
	}
	return m.preimageInFloats(ctx, source)
}

// retilt brings the weights of all the links to the present θ.
func (e *eigenproblem) retilt(ctx context.Context, m *Mesh) error {
	return m.each(ctx, func(_ int, c *cell) {
		if c.tilts == nil {
			c.tilts = new(m.Vector(len(c.links)))
			for k, l := range c.links {
				c.tilts.Append(e.tilts[l.Term].NewFrame().At(c.x.At(k))[0])
			}
		}
		step, weights := e.theta.Sub(c.theta), m.Vector(len(c.links))
		var last, factor multi.Real
		for k := range c.links {
			if tilt := c.tilts.At(k); k == 0 || multi.Compare(&tilt, &last) != 0 {
				last, factor = tilt, e.expOfSmall(step.Mul(tilt))
			}
			weight := c.w.At(k).Mul(factor)
			weights.Append(weight)
			c.links[k].Weight = weight.Float()
		}
		c.w, c.theta = weights, e.theta
	})
}

// expOfSmall is exp a, which is quick for the tiny steps of the last passes.
func (s *System) expOfSmall(a multi.Real) multi.Real {
	if size := a.Size(); size*size*size > s.Epsilon() {
		return s.Exp(a)
	}
	return s.Float(1).Add(a).Add(a.Mul(a).Ldexp(-1))
}
