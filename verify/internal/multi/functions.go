package multi

import (
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
)

// A function of a model comes from a recurrence, and its error is bounded by how nearly it solves the function's equation
// (Lemma X5). The constant term goes through the function's series (Lemma X4).

// Div holds a/b. It is undefined if b may be 0.
func (a Model) Div(b Model) Model {
	least := b.Mig()
	if !least.Above(0) {
		return Model{}
	}
	scale := guessInverse(b.Term(0)).Mid()
	return a.Mul(scale).over(b.Mul(scale.Neg()), least.Float()*scale.Mig().Float())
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

// wide is the distance from its constant term that an operand may move; past it, a function is enclosed by its range alone.
const wide = 8

// Exp holds eᵃ.
func (a Model) Exp() Model {
	if !a.Defined() {
		return a
	}
	p, swing := a.precision, a.swing()
	if swing > wide || math.Abs(a.near[0]) > 700 {
		return p.Int(0).Widen(a.Range().Hi().Max(ball.AtMost(-700)).Exp())
	}
	value := a.expOfConstant()
	inherited := up(value.size() * a.rad * growth(swing))
	if a.Terms() == 1 {
		return value.widen(inherited)
	}
	goal := p.recurrenceGoal(value.norm, value.norm*a.rad)
	y := newFlow(value, a.Slope(), value.norm*growth(swing), goal)
	return y.model(y, up(float64(solve(goal, y)*growth(2*swing))+inherited), goal)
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
	value := a.logOfConstant(guessLog(a.near[0]))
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
	n := math.Round(a.near[0] / step)
	rest := a.Term(0).Sub(p.Float(n * step))
	value := phase{p.at(&t.cosine, rest), p.at(&t.sine, rest)}.times(*t.turns.at(int(n)))
	if a.Terms() == 1 {
		return value.sin.widen(a.rad), value.cos.widen(a.rad)
	}
	slope := a.Slope()
	goal, size := p.recurrenceGoal(1, a.rad), 2*growth(a.swing())
	u, v := newFlow(value.cos, slope.Neg(), size, goal), newFlow(value.sin, slope, size, goal)
	rad := up(solve(goal, u, v) + a.rad)
	return v.model(u, rad, goal), u.model(v, rad, goal)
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
	turned := phase{p.Int(1), a.Term(0)}.times(*t.turns.at(-n))
	if turned.cos.Sign() <= 0 || math.Abs(float64(n)*step) > 2 {
		return Model{}
	}
	value := p.at(&t.atan, turned.sin.Div(turned.cos)).Add(p.Float(float64(n) * step))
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
