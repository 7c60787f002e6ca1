package multi

import (
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
)

// A function of a model is a guess, whose error is bounded by how nearly it solves the function's equation (Lemma X5).
// The constant term goes through the function's series (Lemma X4).

// Div holds a/b. It is undefined if b may be 0.
func (a Model) Div(b Model) Model {
	least := b.Mig()
	if !a.Defined() || !least.Above(0) {
		return Model{}
	}
	y := guessQuotient(a, b).Mid()
	return y.Widen(quotient(a.Sub(y.Mul(b)).Mag(), least))
}

// quotient is Upper.Div by Lemma X1, which reaches down to smaller numbers.
func quotient(size ball.Upper, least ball.Lower) ball.Upper {
	return ball.AtMost(up(size.Float() / least.Float()))
}

// PowInt holds aⁿ, with a⁰ = 1. It is undefined if n < 0 and a may be 0.
func (a Model) PowInt(n int) Model {
	switch {
	case !a.Defined() || n == 1:
		return a
	case n < 0:
		return a.precision.Int(1).Div(a).PowInt(-n)
	case n == 0:
		return a.precision.Int(1)
	case n%2 == 1:
		return a.PowInt(n - 1).Mul(a)
	}
	return a.Mul(a).PowInt(n / 2)
}

// Pow holds aᵖ. It is undefined unless a > 0.
func (a Model) Pow(p Model) Model { return a.Log().Mul(p).Exp() }

// reduce writes the constant term of a as n·step + rest.
func (a Model) reduce() (n int, rest Model) {
	whole := math.Round(a.near[0] / step)
	return int(whole), a.Term(0).Sub(a.precision.Float(whole * step))
}

// wide is the swing past which a function is enclosed by its range alone.
const wide = 8

// Exp holds eᵃ.
func (a Model) Exp() Model {
	if !a.Defined() {
		return a
	}
	swing, t := a.swing(), a.precision.tables()
	if swing > wide || math.Abs(a.near[0]) > 700 {
		return a.precision.Int(0).Widen(a.Range().Hi().Max(ball.AtMost(-700)).Exp())
	}
	n, rest := a.reduce()
	value := t.exp.within(rest).Mul(t.growth.at(n))
	if a.Terms() == 1 {
		return value.widen(up(value.size() * a.rad * growth(swing)))
	}
	slope := a.Slope()
	y := guessExp(slope, a.rad).Mid()
	if !y.Defined() || Compare(y, t.one) != 0 {
		return Model{}
	}
	miss := y.Slope().Sub(y.mulAdd(&slope, &Model{}, 0, a.rad/8)).size()
	return y.widen(up((miss + a.rad) * growth(2*swing))).Mul(value)
}

// growth is at least eˣ, for x ≥ 0.
func growth(x float64) float64 {
	if x <= 0.5 {
		return up(1 / (1 - x))
	}
	return ball.AtMost(x).Exp().Float()
}

// Log holds log a. It is undefined unless a > 0.
func (a Model) Log() Model {
	if a.Sign() <= 0 {
		return Model{}
	}
	p, t, n := a.precision, a.precision.tables(), guessLog(a.near[0])
	value := t.log.within(new(a.Term(0)).mulAdd(new(t.growth.at(-n)), &t.minusOne, 0, 0)).Add(p.Float(float64(n) * step))
	if a.Terms() > 1 {
		value = value.Add(a.Slope().widen(a.rad).Div(a.Mid()).integral())
	}
	return value.Widen(quotient(a.Radius(), a.Mig()))
}

// SinCos holds sin a and cos a.
func (a Model) SinCos() (sin, cos Model) {
	if !a.Defined() {
		return a, a
	}
	p, t := a.precision, a.precision.tables()
	if a.swing() > wide || math.Abs(a.near[0]) > 0x1p20 {
		return p.Int(0).widen(1), p.Int(0).widen(1)
	}
	n, rest := a.reduce()
	value := phase{t.cosine.within(rest), t.sine.within(rest)}.times(t.turns.at(n))
	if a.Terms() == 1 {
		return value.sin.widen(a.rad), value.cos.widen(a.rad)
	}
	slope := a.Slope()
	y := guessPhase(slope, a.rad)
	if y = (phase{y.cos.Mid(), y.sin.Mid()}); Compare(y.cos, t.one) != 0 || Compare(y.sin, p.Int(0)) != 0 {
		return Model{}, Model{}
	}
	miss := y.cos.Slope().Add(y.sin.Mul(slope)).size() + y.sin.Slope().Sub(y.cos.Mul(slope)).size()
	value = phase{y.cos.widen(up(miss + a.rad)), y.sin.widen(up(miss + a.rad))}.times(value)
	return value.sin, value.cos
}

// Atan holds the arc tangent of a.
func (a Model) Atan() Model {
	if !a.Defined() {
		return a
	}
	p, t, n := a.precision, a.precision.tables(), guessAtan(a.near[0])
	turned := phase{p.Int(1), a.Term(0)}.times(t.turns.at(-n))
	if turned.cos.Sign() <= 0 || math.Abs(float64(n)*step) > 2 {
		return Model{}
	}
	value := t.atan.within(turned.sin.Div(turned.cos)).Add(p.Float(float64(n) * step))
	if a.Terms() > 1 {
		value = value.Add(a.Slope().widen(a.rad).Div(a.Mid().Mul(a.Mid()).Add(p.Int(1))).integral())
	}
	return value.widen(a.rad)
}

// Tanh holds the hyperbolic tangent of a.
func (a Model) Tanh() Model {
	if !a.Defined() {
		return a
	}
	if a.near[0] < 0 {
		return a.Neg().Tanh().Neg()
	}
	one, decay := a.precision.Int(1), a.Ldexp(1).Neg().Exp()
	return one.Sub(decay).Div(one.Add(decay))
}

// Pi holds π.
func (p *Precision) Pi() Model { return p.Int(1).Atan().Ldexp(2) }
