package dynamics

import (
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
)

// The methods in this file speak of a formula on the set (x ∩ segment) × y.

// germOn is a germ, with the distances u from its anchor at which it is used.
type germOn struct {
	formula.Germ
	u Span
}

// germFrom returns the germ of e on the part of x on one side of an exact end.
func germFrom(end *End, side int, e *formula.Expr, x Span, y ball.Ball) germOn {
	anchor := *end.Exact
	near, far := ball.Exact(x.Lo).Sub(anchor.Ball()), ball.Exact(x.Hi).Sub(anchor.Ball())
	if side < 0 {
		near, far = far.Neg(), near.Neg()
	}
	u := Outer(near.Lo(), far.Hi().Max(ball.AtMost(effort.LeastReach))).Meet(Unit)
	return germOn{e.GermAtRoot(end.known, anchor, side, u.Hi, y), u}
}

// endGerm returns the germ at the end nearest to x. It is undefined unless that
// end is exact.
func (s *Segment) endGerm(e *formula.Expr, x Span, y ball.Ball) germOn {
	end, side := &s.Lo, 1
	if s.Hi.At.Lo-x.Hi < x.Lo-s.Lo.At.Hi {
		end, side = &s.Hi, -1
	}
	if end.Exact == nil {
		return germOn{}
	}
	return germFrom(end, side, e, x, y)
}

// nearEnd reports whether x is so near an end that a germ may improve on a
// finite enclosure.
func (s *Segment) nearEnd(x Span) bool {
	return effort.NearEnd(min(x.Lo-s.Lo.At.Hi, s.Hi.At.Lo-x.Hi), x.Hi-x.Lo)
}

// innerGerms returns the germs on both sides of the simplest fraction in x,
// which is a guess at a singular point. They say nothing about that point.
func innerGerms(e *formula.Expr, x Span, y ball.Ball) []germOn {
	anchor, ok := x.guess()
	if !ok {
		return []germOn{{}}
	}
	var germs []germOn
	for i, edge := range []float64{x.Lo, x.Hi} {
		if !anchor.Sub(exact.FromFloat(edge)).IsZero() {
			germs = append(germs, germFrom(&End{Exact: &anchor}, 2*i-1, e, x, y))
		}
	}
	return germs
}

// Enclose returns a ball that contains the values of e on (x ∩ segment) × y. A
// finite ball proves that e is defined there.
func (s *Segment) Enclose(e *formula.Expr, x Span, y ball.Ball) ball.Ball {
	return s.enclose(e, x, y, effort.EncloseDepth)
}

// EncloseWithin is Enclose for a formula in x whose values are known to lie in limits, which serve where it does badly.
// Undefined limits say nothing.
func (s *Segment) EncloseWithin(e *formula.Expr, x Span, limits ball.Ball) ball.Ball {
	if values := s.Enclose(e, x, ball.Ball{}); !limits.IsFinite() || effort.Tame(values, limits) {
		return values
	}
	return limits
}

// enclose may halve x as often as depth says, where nothing else is finite.
func (s *Segment) enclose(e *formula.Expr, x Span, y ball.Ball, depth int) ball.Ball {
	x, meets := s.Clip(x)
	if !meets {
		return ball.Undefined()
	}
	value := e.Ball(x.Ball(), y)
	if value.IsFinite() && (!e.MayJump() || !s.nearEnd(x)) {
		return value
	}
	g := s.endGerm(e, x, y)
	if g.Defined() {
		if byGerm := g.Range(g.u.Lo, g.u.Hi); !value.IsFinite() || byGerm.Rad < value.Rad {
			return byGerm
		}
	}
	left, right, ok := x.Halves()
	if value.IsFinite() || depth == 0 || !ok {
		return value
	}
	if value = s.enclose(e, left, y, depth-1); !value.IsFinite() {
		return value
	}
	return ball.Hull(value, s.enclose(e, right, y, depth-1))
}

// Sign returns the strict sign of e on (x ∩ segment) × y, or 0 if it is not proved
// that e is defined there and has one.
func (s *Segment) Sign(e *formula.Expr, x Span, y ball.Ball) int {
	x, meets := s.Clip(x)
	if !meets {
		return 0
	}
	if sign := e.Ball(x.Ball(), y).Sign(); sign != 0 {
		return sign
	}
	g := s.endGerm(e, x, y)
	if sign := g.Sign(g.u.Hi); sign != 0 || !g.Defined() || g.Range(0, g.u.Hi).IsFinite() {
		return sign
	}
	// The germ of log x + 5 shows that it is defined, and only its limits show its sign (Lemma G4).
	return e.Limits(x.Ball(), y).Sign()
}

// AbsIntegral returns an upper bound of the integral, over x ∩ segment, of the
// supremum of |e| over y. It is +Inf if none is found.
func (s *Segment) AbsIntegral(e *formula.Expr, x Span, y ball.Ball) ball.Upper {
	x, meets := s.Clip(x)
	if !meets || x.Lo == x.Hi {
		return ball.AtMost(0)
	}
	bound := e.Ball(x.Ball(), y).Mul(x.Length()).Mag().Or(ball.Unbounded())
	if bound.AtMost(0) || bound.IsFinite() && !s.nearEnd(x) {
		return bound
	}
	if g := s.endGerm(e, x, y); g.Defined() {
		bound = bound.Or(g.AbsIntegral(g.u.Lo, g.u.Hi))
	}
	if bound.IsFinite() || !(x.Lo < x.Hi) {
		return bound
	}
	var total ball.Upper
	for _, g := range innerGerms(e, x, y) {
		total = total.Add(g.AbsIntegral(g.u.Lo, g.u.Hi))
	}
	return bound.Or(total)
}

// defined reports whether e is proved to be defined, though perhaps unbounded.
func (s *Segment) defined(e *formula.Expr, x Span, y ball.Ball) bool {
	return e.Ball(x.Ball(), y).IsFinite() || s.endGerm(e, x, y).Defined()
}

// nonNegative reports whether e ≥ 0 is proved, for a continuous e without y.
func (s *Segment) nonNegative(e *formula.Expr, x Span) bool {
	var y ball.Ball
	if e.Ball(x.Ball(), y).Lo().AtLeast(0) || e.Limits(x.Ball(), y).NonNegative() {
		return true
	}
	proves := func(g germOn) bool { return g.IsZero() || g.Sign(g.u.Hi) > 0 }
	if proves(s.endGerm(e, x, y)) || e.Exact(exact.Unknown(x.Ball())).IsZero() || restsOnZero(e, x) {
		return true
	}
	// The curve may touch 0 at an inner point, where continuity then decides.
	germs := innerGerms(e, x, y)
	return len(germs) > 0 && proves(germs[0]) && proves(germs[len(germs)-1])
}

// restsOnZero is Lemma P3: e is convex on x, and it and its slope are 0 at the simplest fraction there.
func restsOnZero(e *formula.Expr, x Span) bool {
	on := func(e *formula.Expr) ball.Ball { return e.Ball(x.Ball(), ball.Ball{}) }
	slope := e.DX()
	c, ok := x.guess()
	return ok && on(e).IsFinite() && on(slope).IsFinite() && on(slope.DX()).Lo().AtLeast(0) && e.Exact(c).IsZero() && slope.Exact(c).IsZero()
}
