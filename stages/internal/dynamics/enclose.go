package dynamics

import (
	"math"

	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// germZone is the distance from an end within which rounding alone can spoil a plain evaluation.
const germZone = 0x1p-40

// germNear returns the germ of e at the exact end of the piece that x is close to, valid on all of
// x ∩ piece, and the distances of x ∩ piece from that end.
func (p *Piece) germNear(e *formula.Expr, x, y interval.Interval) (formula.Germ, interval.Interval, bool) {
	return p.germWithin(max(germZone, x.Width()), e, x, y)
}

// germWithin is germNear for an end that is at most gap away from x.
func (p *Piece) germWithin(gap float64, e *formula.Expr, x, y interval.Interval) (formula.Germ, interval.Interval, bool) {
	end, side, u := &p.Lo, 1, x.Sub(p.Lo.At)
	if other := p.Hi.At.Sub(x); other.Lo < u.Lo {
		end, side, u = &p.Hi, -1, other
	}
	u.Lo, u.Hi = max(u.Lo, 0), max(u.Hi, 0x1p-200)
	if end.Exact == nil || u.Lo > gap {
		return formula.Germ{}, u, false
	}
	germ, ok := e.Germ(*end.Exact, side, u.Hi, y)
	return germ, u, ok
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
	}
	if germ, _, ok := p.germNear(e, x, y); ok {
		return germ.Sign()
	}
	return 0
}

// nonNegative reports whether e, a formula in x, is proved to be at least 0 on x ∩ piece.
func (p *Piece) nonNegative(e *formula.Expr, x interval.Interval) bool {
	if e.Interval(x, Unit).Lo >= 0 {
		return true
	}
	germ, _, ok := p.germNear(e, x, Unit)
	return ok && germ.NonNegative()
}
