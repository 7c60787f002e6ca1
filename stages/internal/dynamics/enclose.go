package dynamics

import (
	"math"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// germZone is the distance from an end within which rounding alone can spoil a plain evaluation.
const germZone = 0x1p-40

// germNear returns the germ of e at the end of the piece that x is close to, valid on all of
// x ∩ piece, and the distances of x ∩ piece from that end.
func (p *Piece) germNear(e *formula.Expr, x, y interval.Interval) (formula.Germ, interval.Interval, bool) {
	return p.germWithin(max(germZone, x.Width()), e, x, y)
}

// germWithin is germNear for an end that is at most gap away from x.
func (p *Piece) germWithin(gap float64, e *formula.Expr, x, y interval.Interval) (formula.Germ, interval.Interval, bool) {
	sides := [2]struct {
		end  *End
		side int
		u    interval.Interval
	}{{&p.Lo, 1, x.Sub(p.Lo.At)}, {&p.Hi, -1, p.Hi.At.Sub(x)}}
	if sides[1].u.Lo < sides[0].u.Lo {
		sides[0], sides[1] = sides[1], sides[0]
	}
	for i, s := range sides { // the farther end only if x reaches it too
		u := interval.Interval{Lo: max(s.u.Lo, 0), Hi: max(s.u.Hi, 0x1p-200)}
		if u.Lo > gap || i == 1 && u.Lo > 0 {
			continue
		}
		if germ, ok := s.end.germ(e, s.side, u.Hi, y); ok {
			return germ, u, true
		}
	}
	return formula.Germ{}, interval.Undefined(), false
}

// Enclose contains the values of e on (x ∩ piece) × y. An end is infinite if e may be unbounded,
// and the result is undefined unless e is proved to be defined there.
func (p *Piece) Enclose(e *formula.Expr, x, y interval.Interval) interval.Interval {
	x, ok := p.Clip(x)
	if !ok {
		return interval.Undefined()
	}
	plain := e.Interval(x, y)
	if plain.IsFinite() {
		return plain
	}
	if germ, u, ok := p.germNear(e, x, y); ok {
		return germ.Range(u.Lo, u.Hi)
	}
	return interval.Undefined()
}

// AbsIntegral bounds the integral over x ∩ piece of the supremum of |e| over y. It may be +Inf.
func (p *Piece) AbsIntegral(e *formula.Expr, x, y interval.Interval) float64 {
	x, ok := p.Clip(x)
	if !ok {
		return 0
	}
	if plain := e.Interval(x, y); plain.IsFinite() {
		return interval.MulUp(plain.Mag(), x.Width())
	}
	germ, u, ok := p.germNear(e, x, y)
	if !ok {
		return math.Inf(1)
	}
	bound := germ.AbsIntegral(u.Hi)
	if values := germ.Range(u.Lo, u.Hi); values.IsFinite() {
		bound = min(bound, interval.MulUp(values.Mag(), x.Width()))
	}
	return bound
}

// Sign returns 1 or −1 if e is proved to have that strict sign on (x ∩ piece) × y, and otherwise 0.
func (p *Piece) Sign(e *formula.Expr, x, y interval.Interval) int {
	switch plain := e.Interval(x, y); {
	case plain.Lo > 0:
		return 1
	case plain.Hi < 0:
		return -1
	case plain.IsFinite() && p.regularAtEnds(e, x, y):
		return 0
	}
	germ, u, ok := p.germNear(e, x, y)
	if !ok {
		return 0
	}
	if germ.Sign() == 0 && !germ.Range(0, u.Hi).IsFinite() { // the germ of log x + 5 shows only that it is defined
		if sign := e.WhereDefined(x, y).Sign(); sign.Lo == sign.Hi {
			return int(sign.Lo)
		}
	}
	return germ.Sign()
}

// regularAtEnds reports whether e has a strict sign at each end that x is close to. Halving then serves as well as a germ.
func (p *Piece) regularAtEnds(e *formula.Expr, x, y interval.Interval) bool {
	near := x.Widen(max(germZone, x.Width()))
	for _, at := range []interval.Interval{p.Lo.At, p.Hi.At} {
		if _, reached := interval.Intersect(near, at); reached && e.Interval(at.Widen(germZone), y).ContainsZero() {
			return false
		}
	}
	return true
}

// nonNegative returns a test of whether e, a formula in x, is proved to be at least 0 on x ∩ piece.
func (p *Piece) nonNegative(e *formula.Expr) func(x interval.Interval) bool {
	slope := e.DX()
	bend := slope.DX()
	return func(x interval.Interval) bool {
		values := e.Interval(x, Unit)
		if values.Lo >= 0 {
			return true
		}
		if germ, _, ok := p.germNear(e, x, Unit); ok && germ.NonNegative() {
			return true
		}
		// Lemma P3.
		if slopes := slope.Interval(x, Unit); !values.IsFinite() || !slopes.IsFinite() || !slopes.ContainsZero() || !(bend.Interval(x, Unit).Lo >= 0) {
			return false
		}
		contact, found := p.simpleRoot(e, exact.Int(0), x)
		return found && x.Lo <= contact.Enclosure().Lo && contact.Enclosure().Hi <= x.Hi && equals(slope, contact, exact.Int(0))
	}
}

// Sharpen is Enclose, cut down by the germ at the nearer end. That helps where terms cancel, as in (1 − cos x)/x².
func (p *Piece) Sharpen(e *formula.Expr, x, y interval.Interval) interval.Interval {
	values := p.Enclose(e, x, y)
	if germ, u, ok := p.germWithin(0x1p-8, e, x, y); ok {
		if sharper, ok := interval.Intersect(values, germ.Range(u.Lo, u.Hi)); ok {
			return sharper
		}
	}
	return values
}
