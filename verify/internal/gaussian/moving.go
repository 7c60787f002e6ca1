package gaussian

import (
	"fmt"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/mean"
)

// The ends that move with a parameter: the jumps of T (Lemma O4), and the jumps and singular points of a function (Lemma O8).

func on(e *formula.Expr, x dynamics.Span) ball.Ball { return e.Ball(x.Ball(), ball.Ball{}) }

// stays reports whether an end is proved not to move.
func (v variation) stays(e dynamics.End) bool {
	return e.At.Lo == e.At.Hi || e.Exact != nil && e.Exact.Derivative(v.symbol).IsZero() || e.Rate(v.symbol).IsZero()
}

// speed contains the derivative of an end. If it is finite, the end is continuously differentiable (Lemma U2).
func (v variation) speed(e dynamics.End) ball.Ball {
	if e.Exact != nil && e.Exact.Derivative(v.symbol).Defined() {
		return e.Exact.Derivative(v.symbol).Ball()
	}
	if rate := e.Rate(v.symbol); on(rate.DX(), e.At).IsFinite() {
		return on(rate, e.At)
	}
	return ball.Undefined()
}

// movingJumps returns the pieces whose upper ends are not proved to be harmless.
func (v variation) movingJumps() (pieces []*dynamics.Piece) {
	for i, right := range v.system.Pieces[1:] {
		left := v.system.Pieces[i]
		gap := right.Lo.Image.Sub(left.Hi.Image)
		wraps := v.mirrors == 1 && (gap.Sub(exact.Int(1)).IsZero() || gap.Add(exact.Int(1)).IsZero())
		if continuous := gap.IsZero() || wraps; !v.stays(left.Hi) && (!continuous || !v.speed(left.Hi).IsFinite()) {
			pieces = append(pieces, left)
		}
	}
	return pieces
}

// atoms returns the masses that the moving jumps of T add to the derivative of Pf.
func (v variation) atoms(f near) (all []atom, err error) {
	for _, left := range v.movingJumps() {
		right, x := v.system.Pieces[left.Index+1], left.Hi.At
		steady := func(p *dynamics.Piece, e dynamics.End) bool {
			return e.Image.Derivative(v.symbol).Defined() || on(p.T, x).IsFinite()
		}
		mass := v.speed(left.Hi).Mul(f.values(x))
		if !mass.IsFinite() || !steady(left, left.Hi) || !steady(right, right.Lo) {
			return nil, fmt.Errorf("T may jump at x in %s, and that jump is not proved to be differentiable", left.Place(x))
		}
		all = append(all, atom{left.Hi.Image.Ball(), mass}, atom{right.Lo.Image.Ball(), mass.Neg()})
	}
	return all, nil
}

// direct splits the derivative of ∫φf, for a fixed f, into the integral of a function against f and a number. The number comes
// from a window round each end at which φ may jump or be singular, if that moves.
func (r *response) direct(q quantity) (change mean.Function, windows ball.Ball, err error) {
	rest := *q.phi[0].Segment
	for i, left := range q.phi {
		if i+1 == len(q.phi) || r.stays(left.Hi) || r.passesThrough(q, left.Hi.At) {
			change = append(change, dynamics.Part{Segment: new(rest), Formula: r.family.Derivative(left.Formula)})
			rest = *q.phi[min(i+1, len(q.phi)-1)].Segment
			continue
		}
		right := q.phi[i+1]
		x, added := r.window(left, right, q.turns(i))
		if !added.IsFinite() || !(rest.Lo.At.Hi < x.Lo && x.Lo < left.Hi.At.Lo && left.Hi.At.Hi < x.Hi && x.Hi < right.Hi.At.Lo) {
			return nil, windows, fmt.Errorf("the function may jump or be singular at x in %s, and is not proved to move smoothly with that point", left.Place(left.Hi.At))
		}
		before, inside := rest, rest
		rest = *right.Segment
		before.Hi, inside.Lo, inside.Hi, rest.Lo = endAt(x.Lo), endAt(x.Lo), endAt(x.Hi), endAt(x.Hi)
		change = append(change, dynamics.Part{Segment: &before, Formula: r.family.Derivative(left.Formula)}, dynamics.Part{Segment: &inside, Formula: formula.Constant(exact.Int(0))})
		windows = windows.Add(added)
	}
	return change, windows, nil
}

func endAt(x float64) dynamics.End {
	return dynamics.End{At: dynamics.Point(x), Exact: new(exact.FromFloat(x))}
}

// passesThrough reports whether a function has one formula on a span, which is Lipschitz in the parameter there.
func (r *response) passesThrough(q quantity, x dynamics.Span) bool {
	pieces := r.system.Meeting(x)
	e, branch := q.onBranch(pieces[0].Branch), pieces[0].Branch
	return !slices.ContainsFunc(pieces, func(p *dynamics.Piece) bool { return p.Branch != branch && q.onBranch(p.Branch) != e }) &&
		on(e, x).IsFinite() && on(r.family.Derivative(e), x).IsFinite()
}

// window returns a span round the end between two parts, and what Lemma O8 adds for it. If slope is not nil, the function is
// log|slope| on both sides, and slope changes its sign at the end.
func (r *response) window(left, right dynamics.Part, slope *formula.Expr) (dynamics.Span, ball.Ball) {
	end, derivative := left.Hi, r.family.Derivative
	speed, x := r.speed(end), windowRound(end.At, !on(left.Formula, end.At).IsFinite() || !on(right.Formula, end.At).IsFinite())
	wider := dynamics.SpanOf(x.Ball().Widen(end.At.Length().Hi())) // holds the window as it moves
	carried, absolute := ball.AtMost(0), ball.AtMost(0)            // bound |∂φ/∂p + speed·φ′| and ∫|φ|
	for _, p := range []dynamics.Part{left, right} {
		values := func(e *formula.Expr) ball.Ball { return p.Enclose(e, wider, ball.Ball{}) }
		bound := values(derivative(p.Formula)).Add(speed.Mul(values(p.Formula.DX()))).Mag()
		if end.Exact != nil {
			bound = bound.Or(values(p.Formula.Along(r.symbol, end.Exact.Derivative(r.symbol))).Mag())
		}
		if slope != nil && on(slope, wider).IsFinite() { // by Cauchy's mean value theorem
			bound = bound.Or(on(derivative(slope.DX()), wider).Add(speed.Mul(on(slope.DX().DX(), wider))).Div(on(slope.DX(), wider)).Mag())
		}
		carried, absolute = carried.Max(bound), absolute.Add(p.AbsIntegral(p.Formula, wider, ball.Ball{}))
	}
	flux := func(p dynamics.Part, at float64) ball.Ball {
		if !on(derivative(p.Formula), dynamics.Point(at)).IsFinite() {
			return ball.Undefined()
		}
		return on(p.Formula, dynamics.Point(at)).Mul(r.density.values(dynamics.Point(at)))
	}
	inside := carried.Mul(x.Length().Hi()).Mul(r.sup(0)).Add(speed.Mag().Mul(r.sup(1)).Mul(absolute))
	return x, speed.Mul(flux(left, x.Lo).Sub(flux(right, x.Hi))).Widen(inside)
}
