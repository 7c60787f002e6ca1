package formula

import (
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

func (in *instruction) onGerms(a, b Germ) Germ {
	switch in.op {
	case opAdd:
		return a.add(b)
	case opSub:
		return a.add(b.neg())
	case opMul:
		return a.mul(b)
	case opDiv:
		return a.mul(b.power(one.value.Neg()))
	case opNeg:
		return a.neg()
	case opPowInt, opPow:
		return a.power(in.value)
	case opSqrt:
		return a.power(half)
	case opExp:
		return a.through(exact.Number.Exp, interval.Interval.Exp, interval.Interval.Exp)
	case opLog:
		return a.log()
	case opSin:
		return a.through(exact.Number.Sin, interval.Interval.Sin, interval.Interval.Cos)
	case opCos:
		return a.through(exact.Number.Cos, interval.Interval.Cos, func(x interval.Interval) interval.Interval { return x.Sin().Neg() })
	default:
		return a.bySign(in.op)
	}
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
	return Germ{Constant: g.Constant.Mul(other.Constant), reach: g.reach}.
		plusTerm(g.Power, g.Factor.Mul(other.Constant.Enclosure())).
		plusTerm(other.Power, other.Factor.Mul(g.Constant.Enclosure())).
		plusTerm(g.Power.Add(other.Power), g.Factor.Mul(other.Factor))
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

func (g Germ) log() Germ {
	if g.Constant.IsZero() && !g.Power.IsZero() {
		return Germ{Power: logPower.Neg(), Factor: logRange.Mul(g.Power.Enclosure()), reach: g.reach}.plusTerm(exact.Number{}, g.Factor.Log())
	}
	return g.through(exact.Number.Log, interval.Interval.Log, func(x interval.Interval) interval.Interval { return x.Log().Neg().Exp() })
}

// bySign applies abs, sign or the derivative of sign.
func (g Germ) bySign(op operation) Germ {
	switch sign := g.Sign(); {
	case op == opKink && sign == 0:
		return Germ{Factor: interval.Undefined()}
	case op == opKink:
		return Germ{}
	case op == opSign && sign == 0:
		return Germ{Factor: interval.New(-1, 1)}
	case op == opSign:
		return Germ{Constant: exact.Int(int64(sign))}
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
