// Package transfer holds operators that are sums of weighted inverse branches, such as the transfer operator L. It bounds
// the residual of linear equations in them, by Lemma D7 of docs/mathematics/density.md. Line i of the residual is
//
//	r_i(t) = Σ_b ω_b(x_b)·carried_i(b, x_b) + rest_i(t),   x_b = T_b⁻¹(t),
//
// over the terms b whose image holds t. On an interval S where each T_b⁻¹ stays in one cell of the mesh, r_i has a Taylor
// model; on any other S its range is enclosed.
package transfer

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Equation gives the two parts of each line. Its methods set every element of lines, to an undefined value where they
// know nothing, and may be called from many goroutines.
type Equation interface {
	Shape() Shape
	// Carried sets models of carried_i(p, x), for a model x of points that lie in the piece and in the cell.
	Carried(p *dynamics.Piece, cell int, x taylor.Model, lines []taylor.Model)
	// CarriedRange sets balls that contain carried_i(p, ·) almost everywhere on x ∩ piece.
	CarriedRange(p *dynamics.Piece, x dynamics.Span, lines []ball.Ball)
	// Rest sets models of rest_i on a span t of the cell.
	Rest(cell int, t dynamics.Span, lines []taylor.Model)
	// RestRange sets balls that contain rest_i almost everywhere on t. It may leave terms out, and returns a bound on the
	// sum of their L¹ norms on t.
	RestRange(t dynamics.Span, lines []ball.Ball) (omitted ball.Upper)
}

// Shape is the size of an equation.
type Shape struct {
	Lines  int
	Mesh   []dynamics.Span // tiles [0,1] in order
	Breaks []dynamics.Span // further places at which to cut t
	Cost   int             // about the operations in one call of Carried or Rest
}

const (
	maxTerms = 1 << 24 // intervals × pieces
	chunk    = 64
)

// Residual bounds Σ‖r_i‖. The goal, a bound that the caller hopes for, sets the effort and nothing else.
func Residual(ctx context.Context, l Operator, e Equation, goal float64) (ball.Upper, error) {
	shape := e.Shape()
	inverses, cuts := invert(l, shape)
	if len(cuts)*len(l) > maxTerms {
		return ball.Unbounded(), proof.Fail("residual-size", "%d intervals for %d pieces are past the limit of %d terms", len(cuts), len(l), maxTerms)
	}
	guide := effort.NewResidual(goal, len(cuts), shape.Lines)
	sums := make([]ball.Upper, proof.Count(len(cuts)-1, chunk))
	err := proof.Chunks(ctx, len(cuts)-1, chunk, func(index, lo, hi int) error {
		r := newProver(ctx, e, shape, inverses)
		for i := lo; i < hi; i++ {
			sums[index] = sums[index].Add(r.integral(dynamics.Span{Lo: cuts[i], Hi: cuts[i+1]}, guide))
		}
		return nil
	})
	return ball.Total(sums), err
}

// prover bounds the residual on one interval at a time, for one goroutine.
type prover struct {
	Equation
	ctx                context.Context
	shape              Shape
	inverses           []inverse
	models, modelTerms []taylor.Model
	ranges, rangeTerms []ball.Ball
}

func newProver(ctx context.Context, e Equation, shape Shape, inverses []inverse) *prover {
	n := shape.Lines
	return &prover{e, ctx, shape, inverses, make([]taylor.Model, n), make([]taylor.Model, n), make([]ball.Ball, n), make([]ball.Ball, n)}
}

// integral bounds ∫_s Σ|r_i|, for an s that lies in one cell of the mesh.
func (r *prover) integral(s dynamics.Span, guide effort.Residual) (sum ball.Upper) {
	job := halving.Job[dynamics.Span, effort.Bound]{
		Bound: func(s dynamics.Span) (_ effort.Bound, loose bool) {
			b := r.bound(s)
			return b, guide.Loose(s.Lo, s.Hi, b)
		},
		Halves: dynamics.Span.Halves, Compare: effort.CompareResiduals[dynamics.Span], Budget: guide.Budget(),
	}
	for _, leaf := range job.Cover(r.ctx, nil, s) {
		sum = sum.Add(leaf.Value)
	}
	return sum
}

// bound is integral without halving.
func (r *prover) bound(s dynamics.Span) effort.Bound {
	best := effort.Bound{Value: ball.Unbounded(), Doubt: math.Inf(1)}
	// The work on the rest is counted with that on the pieces that reach s, if there are any.
	reached := slices.ContainsFunc(r.inverses, func(p inverse) bool { return !p.misses(s) })
	if !reached && work.Spend(r.ctx, 2*r.shape.Cost+len(r.inverses)) != nil {
		return best
	}
	if effort.TryModel(s.Lo, s.Hi) && r.byModel(s) {
		var mean ball.Upper
		radius := 0.0
		for _, model := range r.models {
			mean, radius = mean.Add(model.MeanAbs()), radius+model.Rad
		}
		if mean.IsFinite() {
			best = effort.Bound{Value: s.Length().Hi().Mul(mean), Doubt: (s.Hi - s.Lo) * radius, Modelled: effort.CloseModel(radius)}
		}
	}
	if !best.Modelled {
		total := r.byRanges(s)
		for _, values := range r.ranges {
			total = total.Add(s.Length().Hi().Mul(values.Mag()))
		}
		if total.Beats(best.Value) {
			return effort.Bound{Value: total, Doubt: total.Float()}
		}
	}
	return best
}

// byModel sets the models of the lines on s, or returns false.
func (r *prover) byModel(s dynamics.Span) bool {
	r.Rest(piecewise.CellAfter(r.shape.Mesh, s.Lo), s, r.models)
	for _, p := range r.inverses {
		if p.misses(s) {
			continue
		}
		if !r.models[0].IsFinite() || !r.modelTerm(p, s) {
			return false
		}
		for i, term := range r.modelTerms {
			r.models[i] = r.models[i].Add(term)
		}
	}
	return true
}

// modelTerm sets models of the terms of one piece on s, or returns false. Where T_b⁻¹ has no model, narrow ranges will do.
func (r *prover) modelTerm(p inverse, s dynamics.Span) bool {
	if work.Spend(r.ctx, 2*r.shape.Cost+work.ModelFactor*p.InverseCost()) != nil {
		return false
	}
	if cell, known := p.cellOf(s); known {
		if x := p.InverseModel(s); x.IsFinite() {
			r.Carried(p.Piece, cell, x, r.modelTerms)
			weight := p.Weight.Taylor(x)
			for i, term := range r.modelTerms {
				r.modelTerms[i] = term.Mul(weight)
			}
			return true
		}
	}
	r.rangeTerm(p, s)
	for i, term := range r.rangeTerms {
		r.modelTerms[i] = taylor.Constant(term)
	}
	return effort.CloseModel(r.rangeTerms[0].Rad)
}

// rangeTerm sets the ranges of the terms of one piece on s.
func (r *prover) rangeTerm(p inverse, s dynamics.Span) {
	x := p.Preimage(s)
	_ = work.Spend(r.ctx, p.germCost(x)) // the next term notices
	weight, inside := p.Weights(x), p.ImageCore().Holds(s)
	r.CarriedRange(p.Piece, x, r.rangeTerms)
	for i, term := range r.rangeTerms {
		if term = term.Mul(weight); !inside {
			term = ball.Hull(term, ball.Exact(0))
		}
		r.rangeTerms[i] = term
	}
}

// byRanges sets the ranges of the lines on s, and returns a bound on the norms of the terms that they leave out.
func (r *prover) byRanges(s dynamics.Span) (omitted ball.Upper) {
	omitted = r.RestRange(s, r.ranges)
	for _, p := range r.inverses {
		if p.misses(s) {
			continue
		}
		if work.Spend(r.ctx, r.shape.Cost/2+3*p.InverseCost()) != nil {
			return ball.Unbounded()
		}
		r.rangeTerm(p, s)
		for i, term := range r.rangeTerms {
			r.ranges[i] = r.ranges[i].Add(term)
		}
	}
	return omitted
}
