package formula

import (
	"math"
	"math/big"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// Lemma G2: the rules for germs. A rule that does not apply gives an undefined factor.

// logPower is the exponent that stands in for a logarithm: −16/e ≤ u^(1/16)·log u ≤ 0 for u ≤ 1.
var (
	logPower = exact.FromRat(big.NewRat(1, 16))
	logRange = interval.New(-5.89, 0)
)

func (in *Step) onGerms(a, b Germ) Germ {
	switch in.Op {
	case OpAdd:
		return a.add(b)
	case OpSub:
		return a.add(b.neg())
	case OpMul:
		return a.mul(b)
	case OpDiv:
		return a.mul(b.power(one.value.Neg()))
	case OpNeg:
		return a.neg()
	case OpPowInt, OpPow:
		return a.power(in.Value)
	case OpMin:
		return a.min(b)
	case OpCall:
		return in.f.germ(a)
	case OpConstant, OpX, OpY:
	}
	return Germ{Factor: interval.Undefined()}
}

func (g Germ) neg() Germ {
	g.Constant, g.Factor = g.Constant.Neg(), g.Factor.Neg()
	return g
}

func (g Germ) add(other Germ) Germ {
	g.Constant = g.Constant.Add(other.Constant)
	return g.plusTerm(other.Power, other.Factor)
}

func (g Germ) mul(other Germ) Germ {
	product := Germ{Constant: g.Constant.Mul(other.Constant), reach: g.reach}.
		plusTerm(g.Power, g.Factor.Mul(other.Constant.Enclosure())).
		plusTerm(other.Power, other.Factor.Mul(g.Constant.Enclosure()))
	if g.flat() || other.flat() { // spares the exact sum of the powers
		return product
	}
	return product.plusTerm(g.Power.Add(other.Power), g.Factor.Mul(other.Factor))
}

// through applies a function by the mean value theorem, given its exact value, its range and the range of
// its derivative. Where that fails, only the range is kept.
func (g Germ) through(value func(exact.Number) exact.Number, values, slopes func(interval.Interval) interval.Interval) Germ {
	if g.flat() {
		return Germ{Constant: value(g.Constant)}
	}
	if g.Power.Enclosure().Lo > 0 {
		if slope := slopes(g.values()); slope.IsFinite() {
			return Germ{Constant: value(g.Constant), Power: g.Power, Factor: g.Factor.Mul(slope), reach: g.reach}
		}
	}
	return Germ{Factor: values(g.values()), reach: g.reach}
}

// smooth is the rule of a function with this value, range and range of its derivative.
func smooth(value func(exact.Number) exact.Number, values, slopes func(interval.Interval) interval.Interval) func(Germ) Germ {
	return func(g Germ) Germ { return g.through(value, values, slopes) }
}

func (g Germ) power(p exact.Number) Germ {
	raise := func(x interval.Interval, p exact.Number) interval.Interval {
		if n, ok := p.SmallInt(); ok {
			return x.PowInt(n)
		}
		return x.Pow(p.Enclosure())
	}
	if g.Constant.IsZero() && !g.flat() {
		return Germ{Power: g.Power.Mul(p), Factor: raise(g.Factor, p), reach: g.reach}
	}
	return g.through(
		func(c exact.Number) exact.Number { return c.Pow(p) },
		func(x interval.Interval) interval.Interval { return raise(x, p) },
		func(x interval.Interval) interval.Interval { return raise(x, p.Sub(one.value)).Mul(p.Enclosure()) })
}

// exp falls faster than any power where g tends to −∞ like one: e⁻ᵗ ≤ (16/t)¹⁶.
func (g Germ) exp() Germ {
	if g.Power.Enclosure().Hi < 0 && g.values().Hi < -1024 {
		if most := interval.Point(-16).Div(g.Factor).PowInt(16); most.IsFinite() {
			return Germ{Power: g.Power.Mul(exact.Int(-16)), Factor: interval.New(0, most.Hi)}
		}
	}
	return g.through(exact.Number.Exp, interval.Interval.Exp, interval.Interval.Exp)
}

func (g Germ) log() Germ {
	if g.Constant.IsZero() && !g.Power.IsZero() {
		return Germ{Power: logPower.Neg(), Factor: logRange.Mul(g.Power.Enclosure()), reach: g.reach}.plusTerm(exact.Number{}, g.Factor.Log())
	}
	return g.through(exact.Number.Log, interval.Interval.Log, func(x interval.Interval) interval.Interval { return x.Log().Neg().Exp() })
}

func (g Germ) abs() Germ {
	switch sign := g.Sign(); {
	case sign < 0:
		return g.neg()
	case sign > 0:
		return g
	case g.Constant.IsZero():
		g.Factor = g.Factor.Abs()
		return g
	}
	return Germ{Factor: g.values().Abs()}
}

func (g Germ) sign() Germ {
	if sign := g.Sign(); sign != 0 {
		return Germ{Constant: exact.Int(int64(sign))}
	}
	return Germ{Factor: g.values().Sign()}
}

// floor is flat only if g is proved to stay strictly between two integers.
func (g Germ) floor() Germ {
	values := g.values()
	if !values.ContainsInteger() {
		return Germ{Constant: exact.FromFloat(math.Floor(values.Lo))}
	}
	if values.Width() < 0.5 {
		nearest := exact.FromFloat(math.Round(values.Mid()))
		if sign := g.add(Germ{Constant: nearest.Neg()}).Sign(); sign != 0 {
			return Germ{Constant: nearest.Add(exact.Int(int64(min(sign, 0))))}
		}
	}
	return Germ{Factor: interval.Hull(values.Floor(), values)}
}

func (g Germ) min(other Germ) Germ {
	switch sign := g.add(other.neg()).normal().Sign(); {
	case sign < 0:
		return g
	case sign > 0:
		return other
	}
	return Germ{Factor: g.values().Min(other.values())}
}

// The limits on Taylor's rule, whose derivatives grow quickly.
const highestOrder, longestExpanded = 4, 48

// pastCancellation sharpens the germ g of a sum e in x whose leading terms may have cancelled. If e and its first
// k − 1 derivatives are exactly 0 at the anchor, then e lies in (side·u)ᵏ·e⁽ᵏ⁾/k!, by Taylor's theorem.
func (g Germ) pastCancellation(e *Expr, anchor exact.Number, side int) Germ {
	order, whole := g.Power.SmallInt()
	if !g.Constant.IsZero() || g.flat() || !g.Factor.ContainsZero() || !whole || order < 1 || len(e.Steps()) > longestExpanded {
		return g
	}
	x, scale := anchor.Enclosure().Add(interval.New(0, g.reach).Scale(float64(side))), interval.Point(1)
	for k := 0; k <= highestOrder; k, e = k+1, e.DX() {
		values := e.Interval(x, interval.Undefined())
		if !values.IsFinite() {
			break
		}
		if k > order {
			g.Power, g.Factor = exact.Int(int64(k)), values.Mul(scale)
		}
		if value, ok := e.Exact(anchor); !ok || !value.IsZero() {
			break
		}
		scale = scale.Div(interval.Point(float64(side * (k + 1))))
	}
	return g
}
