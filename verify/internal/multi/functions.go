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
	if !least.Above(0) {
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

// wide is the distance from its constant term that an operand may move; past it, a function is enclosed by its range alone.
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
	return a.expOfChange(slope, guessExp(slope, a.rad)).Mul(value)
}

// expOfChange holds the exponential of a less its constant term, given the slope of a and any guess.
func (a Model) expOfChange(slope, guess Model) Model {
	y := guess.Mid()
	if Compare(y, a.precision.tables().one) != 0 {
		return Model{}
	}
	miss := y.Slope().Sub(y.mulAdd(&slope, &Model{}, 0, a.rad/8)).size()
	return y.widen(up((miss + a.rad) * growth(2*a.swing())))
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
	if a.Terms() > 1 { // here and in Atan, widening the slope only spares Div the digits that a lacks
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
	cos, sin = a.phaseOfChange(slope, guessPhase(slope, a.rad))
	value = phase{cos, sin}.times(value)
	return value.sin, value.cos
}

// phaseOfChange is expOfChange for the cosine and the sine.
func (a Model) phaseOfChange(slope Model, guess phase) (cos, sin Model) {
	y := phase{guess.cos.Mid(), guess.sin.Mid()}
	if Compare(y.cos, a.precision.tables().one) != 0 || Compare(y.sin, a.precision.Int(0)) != 0 {
		return Model{}, Model{}
	}
	miss := y.cos.Slope().Add(y.sin.Mul(slope)).size() + y.sin.Slope().Sub(y.cos.Mul(slope)).size()
	return y.cos.widen(up(miss + a.rad)), y.sin.widen(up(miss + a.rad))
}

// Atan holds the arc tangent of a.
func (a Model) Atan() Model {
	if !a.Defined() {
		return a
	}
	return a.atanNear(guessAtan(a.near[0]))
}

// atanNear is Atan, given any guess n·step at its constant term.
func (a Model) atanNear(n int) Model {
	p, t := a.precision, a.precision.tables()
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
