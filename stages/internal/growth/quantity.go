package growth

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/stages/internal/transfer"
)

// weight gives ω on a piece, for a number s.
type weight func(p *dynamics.Piece, s exact.Number) *formula.Expr

// quantity is the operators that a claim is about.
type quantity struct {
	pieces   []*dynamics.Piece  // but the flat ones
	weights  []weight           // each gets a witness
	s        float64            // or a first guess at it
	root     bool               // s is to be found, so that the eigenvalue is 1
	hasPoles bool               // the weight is unbounded
	counts   bool               // the weight is 1 at s = 0, and the claim is 0 if the laps then grow slowly
	jumps    []exact.Number     // the images of the points inside the pieces at which the weight is not smooth
	segments []dynamics.Segment // of the observable of a pressure
	least    float64            // a misfit below which nothing is gained
}

func (s *search) quantity(claim string) *quantity {
	q := &quantity{pieces: slices.DeleteFunc(slices.Clone(s.laps.Pieces), func(p *dynamics.Piece) bool { return p.Flat })}
	critical := slices.ContainsFunc(q.pieces, func(p *dynamics.Piece) bool { return math.IsInf(p.MaxW, 1) })
	switch claim {
	case claims.Entropy:
		q.counts, q.weights = true, []weight{func(*dynamics.Piece, exact.Number) *formula.Expr { return formula.Constant(exact.Int(1)) }}
	case claims.EscapeRate:
		q.hasPoles, q.weights = critical, []weight{func(p *dynamics.Piece, _ exact.Number) *formula.Expr { return p.W }}
	case claims.RepellerDimension:
		q.s, q.root, q.counts, q.hasPoles = 0.5, true, true, critical
		q.weights = []weight{func(p *dynamics.Piece, s exact.Number) *formula.Expr { return formula.Power(p.W, s) }}
	case claims.AttractorDimension:
		q.s, q.root, q.weights = 0.5, true, []weight{contraction(1)}
		if slices.ContainsFunc(q.pieces, func(p *dynamics.Piece) bool { return p.GY.HasY() }) {
			q.least, q.weights = 1e-6, append(q.weights, contraction(-1))
		}
	default:
		all := s.problem.Observables
		phi := all[slices.IndexFunc(all, func(o problem.Observable) bool { return claims.Pressure(o.Name) == claim })]
		q.ofObservable(s.laps.Observables[phi.Name], phi)
	}
	return q
}

// contraction is the weight aˢ, where a is about the least |∂G/∂y| on a fibre if the side is 1, and the greatest if it is −1.
func contraction(side int64) weight {
	return func(p *dynamics.Piece, s exact.Number) *formula.Expr {
		if !p.GY.HasY() {
			return formula.Power(formula.Abs(p.GY), s)
		}
		sign := formula.Constant(exact.Int(side))
		at := func(y float64) *formula.Expr { return formula.Mul(sign, formula.Abs(p.GY.AtY(exact.FromFloat(y)))) }
		extreme := at(0)
		for y := 0.125; y <= 1; y += 0.125 {
			extreme = formula.Min(extreme, at(y))
		}
		return formula.Power(formula.Abs(extreme), s)
	}
}

// ofObservable sets the weight exp(φ − s), with an s among the larger values of φ.
func (q *quantity) ofObservable(segments []dynamics.Segment, phi problem.Observable) {
	q.segments = segments
	var values []float64
	for _, segment := range segments {
		q.jumps = append(q.jumps, segment.Lo.Image, segment.Hi.Image)
		if value := segment.Formula.Float(segment.Core().Mid(), 0); math.Abs(value) < math.Inf(1) {
			values = append(values, value)
		}
	}
	if len(values) > 0 {
		q.s = math.Round(slices.Max(values))
	}
	q.weights = []weight{func(p *dynamics.Piece, s exact.Number) *formula.Expr {
		constant, rest := phi.On(p.Branch - 1).ConstantTerm() // a large one would cost digits
		return formula.Exp(formula.Add(rest, formula.Constant(constant.Sub(s))))
	}}
}

func (q *quantity) operator(w weight, s float64) (op transfer.Operator) {
	for _, p := range q.pieces {
		op = append(op, transfer.Term{Piece: p, Weight: w(p, exact.FromFloat(s)), MaxWeight: math.Inf(1)})
	}
	return op
}

// witness says that the operator with this s has about this eigenvalue and eigenfunction.
type witness struct {
	s, rate float64
	g       *density.Density
}

// doubtful is the most growth that a poor mesh is taken to feign.
const doubtful = 0.1

// witnesses searches towards a misfit of goal. Where the laps grow slowly there may be no eigenfunction, and g = 0 leaves the
// bound to the verifier's step function. If in doubt, it offers both.
func (q *quantity) witnesses(ctx context.Context, goal float64, inDoubt bool) (found []witness, err error) {
	for _, w := range q.weights {
		e, err := q.solve(ctx, w, max(goal, q.least))
		if err != nil {
			return nil, err
		}
		slow := q.slow(e)
		if !slow {
			found = append(found, witness{e.s, e.rate, e.polynomials(goal)})
		}
		if slow || q.counts && inDoubt && e.s < doubtful && e.rate < 1+doubtful {
			found = append(found, witness{0, 1, &density.Density{Edges: e.seeds, Coefficients: slices.Repeat([][]float64{{0}}, e.seeds.Cells())}})
		}
		if inDoubt && !q.counts && !q.root {
			found = append(found, atFixedEnd(q.operator(w, q.s), q.s, e.rate)...)
		}
	}
	return found, nil
}

// slow reports whether the search has found no growth worth an eigenfunction.
func (q *quantity) slow(e *eigen) bool {
	return !(e.rate > 0) || q.counts && e.s == 0 && e.rate < 1+1e-7
}

// atFixedEnd is for a rate that a fixed point at the end of a piece has alone, as a neutral one has. There is then no
// eigenfunction, but the indicator of a short interval beside that point bounds the rate from below.
func atFixedEnd(op transfer.Operator, s, rate float64) (best []witness) {
	const reach = 0x1p-44
	for _, term := range op {
		for side, end := range []dynamics.End{term.Lo, term.Hi} {
			x, inward := end.At.Mid(), float64(1-2*side)
			weight := term.Weight.Float(x+float64(inward*reach), 0)
			if !term.Increasing || math.Abs(end.Image.Enclosure().Mid()-x) > 0x1p-50 || !(weight > 0.99*rate && weight < math.Inf(1)) {
				continue
			}
			g := &density.Density{Edges: grid.Edges{0, 1}}
			g.Insert(x, narrow)
			g.Insert(x+float64(inward*reach), narrow)
			g.Coefficients = slices.Repeat([][]float64{{0}}, g.Cells())
			g.Coefficients[g.Locate(x+float64(inward*reach/2))] = []float64{1}
			best, rate = []witness{{s, weight, g}}, weight/0.99
		}
	}
	return best
}
