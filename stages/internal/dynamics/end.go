package dynamics

import (
	"math/big"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// End is one end of a piece.
type End struct {
	At    interval.Interval // contains the end
	Exact *exact.Number     // the end itself, or nil for a cut that is not known exactly
	Image exact.Number      // the limit of T there, from inside the piece

	// These are set if Exact is not.
	root     *root
	equation *formula.Equation
}

// root describes a point as the one at which a formula in x takes a level.
type root struct {
	formula   *formula.Expr
	level     exact.Number
	direction int               // the sign of the formula's slope
	within    interval.Interval // on which it is strictly monotone
}

func exactEnd(n exact.Number) End { return End{At: clampUnit(n.Enclosure()), Exact: &n} }

// Zero returns, for an end that is not exact, a formula with a simple zero there.
func (end *End) Zero() *formula.Expr {
	return formula.Sub(end.root.formula, formula.Constant(end.root.level))
}

// limit is that of e at the end, from the given side.
func (end *End) limit(e *formula.Expr, side int) (exact.Number, bool) {
	if end.Exact == nil {
		if value, ok := end.equation.Exact(e); ok {
			return value, true
		}
	} else if value, ok := e.Exact(*end.Exact); ok {
		return value, true
	}
	germ, ok := end.germ(e, side, germZone, Unit)
	return germ.Constant, ok && germ.Power.Enclosure().Lo > 0
}

func (end *End) germ(e *formula.Expr, side int, reach float64, y interval.Interval) (formula.Germ, bool) {
	if end.Exact != nil {
		return e.Germ(*end.Exact, side, reach, y)
	}
	return end.equation.Germ(e, side, reach, y)
}

// endAt makes an end of a root that lies in at. It is exact if the formula is affine, or if the root is simple.
func (p *Piece) endAt(r root, at interval.Interval) End {
	var candidate exact.Number
	found := r.formula.AffineInX()
	if found {
		offset, _ := r.formula.Exact(exact.Int(0))
		slope, _ := r.formula.DX().Exact(exact.Int(0))
		candidate = r.level.Sub(offset).Div(slope)
	} else if r.within.Lo <= at.Lo && at.Hi <= r.within.Hi {
		candidate, found = p.simpleRoot(r.formula, r.level, at)
	}
	if at, ok := interval.Intersect(at, candidate.Enclosure()); ok && found {
		return End{At: at, Exact: &candidate}
	}
	return End{At: at, root: &r, equation: formula.NewEquation(r.formula, r.level, at)}
}

// equals reports whether e is proved to take exactly this value at x.
func equals(e *formula.Expr, x, value exact.Number) bool {
	found, ok := e.Exact(x)
	sign, decided := exact.Compare(found, value)
	return ok && decided && sign == 0
}

// simpleRoot returns a point of x at which e is exactly level, if the user's coordinate of one is the simplest fraction
// there, or the simplest fraction of π.
func (p *Piece) simpleRoot(e *formula.Expr, level exact.Number, x interval.Interval) (exact.Number, bool) {
	axis := p.frame.X
	for _, unit := range []exact.Number{exact.Int(1), exact.Pi()} {
		inUnits := func(u float64) exact.Number { return exact.FromFloat(u).Mul(axis.Length).Add(axis.Origin).Div(unit) }
		lo, hi := inUnits(x.Lo), inUnits(x.Hi)
		from, to := rational(lo, lo.Enclosure().Lo), rational(hi, hi.Enclosure().Hi)
		point := axis.ToUnit(exact.FromRat(simplestBetween(from, to)).Mul(unit))
		if _, inside := interval.Intersect(x, point.Enclosure()); inside && equals(e, point, level) {
			return point, true
		}
	}
	return exact.Number{}, false
}

// rational is n if that is rational, and otherwise its stand-in.
func rational(n exact.Number, standIn float64) *big.Rat {
	if r, ok := n.Rat(); ok {
		return r
	}
	return new(big.Rat).SetFloat64(standIn)
}

// simplestBetween returns the fraction with the least denominator from lo to hi.
func simplestBetween(lo, hi *big.Rat) *big.Rat {
	if lo.IsInt() {
		return lo
	}
	whole := new(big.Rat).SetInt(new(big.Int).Div(lo.Num(), lo.Denom()))
	if next := new(big.Rat).Add(whole, big.NewRat(1, 1)); next.Cmp(hi) <= 0 {
		return next
	}
	inverse := func(r *big.Rat) *big.Rat { return new(big.Rat).Inv(new(big.Rat).Sub(r, whole)) }
	return new(big.Rat).Add(whole, new(big.Rat).Inv(simplestBetween(inverse(hi), inverse(lo))))
}
