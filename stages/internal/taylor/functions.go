package taylor

import (
	"math"

	"github.com/ergocert/ergocert/stages/internal/interval"
)

// Lemma A7. Write a model as c + h, with c its constant term and |h| ≤ ρ. Then
//
//	f(c + h) = Σ_(k<n) f_k(c)·hᵏ ± sup|f_n|·ρⁿ,
//
// where f_k = f⁽ᵏ⁾/k! and the supremum is over c ± ρ. For powers and the logarithm the series is taken in
// h/c, about 1.

const (
	maxTerms   = 20
	negligible = 0x1p-57 // a remainder that rounding would hide, for a function of size 1
)

// offset returns h = m − C[0], and ρ.
func (m Model) offset() (Model, float64) {
	m.C[0] = 0
	return m, roundUp(m.spread() + m.Rem)
}

// relative returns h/c and its ρ, and false unless that ρ is below 1, so that the model is free of 0.
func (m Model) relative() (Model, float64, bool) {
	h, _ := m.offset()
	h, rho := h.Scale(interval.Point(1).Div(interval.Point(m.C[0]))).offset()
	return h, rho, rho < 1 && m.IsFinite()
}

// series is Σ_(k≥1) coefficient(k)·hᵏ with its remainder, given that the remainder after the term n − 1
// is at most bound·|coefficient(n)|·ratioⁿ. It asks for the coefficients in order. The remainder must
// hold for every n, as it does when the bound uses the size of the coefficient.
func series(h Model, ratio, bound float64, coefficient func(k int) (value interval.Interval, size float64)) Model {
	var terms [maxTerms + 1]interval.Interval
	n, power, remainder := 0, bound, math.Inf(1)
	for n < maxTerms && !(remainder <= negligible) {
		n++
		var size float64
		terms[n], size = coefficient(n)
		power = interval.MulUp(power, ratio)
		remainder = interval.MulUp(power, size)
	}
	f := prepare(&h)
	var sum Model
	for k := n - 1; k >= 1; k-- {
		sum.shift(terms[k])
		sum = f.times(&sum)
	}
	sum.Rem = interval.AddUp(sum.Rem, remainder)
	return sum
}

// affine is base + slope·m.
func (m Model) affine(base, slope interval.Interval) Model { return m.Scale(slope).Shift(base) }

// Exp is e^m.
func (m Model) Exp() Model {
	if values := m.Range(); values.Hi < -400 { // below the least remainder, however m varies
		return Constant(values.Exp())
	}
	h, rho := m.offset()
	term := interval.Point(1)
	value := interval.Point(m.C[0]).Exp()
	return series(h, rho, interval.Point(rho).Exp().Hi, func(k int) (interval.Interval, float64) {
		term = term.Div(interval.Point(float64(k)))
		return term, term.Hi
	}).affine(value, value)
}

// Log is log m, for m > 0.
func (m Model) Log() Model {
	h, rho, ok := m.relative()
	if !ok {
		return undefined()
	}
	return series(h, interval.DivUp(rho, interval.SubDown(1, rho)), 1, func(k int) (interval.Interval, float64) {
		term := interval.Point(float64(k%2*2 - 1)).Div(interval.Point(float64(k)))
		return term, term.Mag()
	}).Shift(interval.Point(m.C[0]).Log())
}

// binomial is value·(1 + h/c)^p, for a model that is free of 0.
func (m Model) binomial(p, value interval.Interval) Model {
	h, rho, ok := m.relative()
	if !ok {
		return undefined()
	}
	// (1 + ξ)^(p−n) ≤ sup (1 + ξ)^p/(1 − ρ)ⁿ; a larger ρ serves as well and saves a power.
	growth := 2.0
	if rho*p.Mag() > 0.25 || rho > 0.25 {
		growth = interval.Point(1).Widen(rho).Pow(p).Hi
	}
	term := interval.Point(1)
	return series(h, interval.DivUp(rho, interval.SubDown(1, rho)), growth, func(k int) (interval.Interval, float64) {
		term = term.Mul(p.Shift(float64(1 - k))).Div(interval.Point(float64(k)))
		return term, term.Mag()
	}).affine(value, value)
}

// Pow is m^p, for m > 0.
func (m Model) Pow(p interval.Interval) Model { return m.binomial(p, interval.Point(m.C[0]).Pow(p)) }

// Sqrt is √m, for m > 0.
func (m Model) Sqrt() Model { return m.binomial(interval.Point(0.5), interval.Point(m.C[0]).Sqrt()) }

// Div is m/other, for other free of 0.
func (m Model) Div(other Model) Model {
	if other.top() == 0 {
		return m.Scale(interval.Point(1).Div(interval.Point(other.C[0]).Widen(other.Rem)))
	}
	return m.Mul(other.binomial(interval.Point(-1), interval.Point(1).Div(interval.Point(other.C[0]))))
}

// PowInt is mⁿ; for n < 0 the model must be free of 0.
func (m Model) PowInt(n int) Model {
	switch {
	case !m.IsFinite():
		return undefined()
	case n < 0:
		return m.binomial(interval.Point(float64(n)), interval.Point(m.C[0]).PowInt(n))
	case n == 0:
		return Constant(interval.Point(1))
	case n == 1:
		return m
	case n%2 == 1:
		return m.PowInt(n - 1).Mul(m)
	}
	return m.Mul(m).PowInt(n / 2)
}

// Sin is sin m.
func (m Model) Sin() Model {
	c := interval.Point(m.C[0])
	return m.wave(c.Sin(), c.Cos())
}

// Cos is cos m.
func (m Model) Cos() Model {
	c := interval.Point(m.C[0])
	return m.wave(c.Cos(), c.Sin().Neg())
}

// wave is f(m) for f″ = −f, |f| ≤ 1, from f and f′ at the constant term.
func (m Model) wave(value, slope interval.Interval) Model {
	h, rho := m.offset()
	derivatives := [4]interval.Interval{value, slope, value.Neg(), slope.Neg()}
	inverseFactorial := interval.Point(1)
	return series(h, rho, 1, func(k int) (interval.Interval, float64) {
		inverseFactorial = inverseFactorial.Div(interval.Point(float64(k)))
		return derivatives[k%4].Mul(inverseFactorial), inverseFactorial.Hi
	}).Shift(value)
}

// Sign is the sign of m, for m free of 0.
func (m Model) Sign() Model {
	if m.Range().ContainsZero() {
		return undefined()
	}
	return Constant(interval.Point(math.Copysign(1, m.C[0])))
}

// Abs is |m|, for m free of 0.
func (m Model) Abs() Model {
	switch {
	case m.Range().ContainsZero():
		return undefined()
	case m.C[0] < 0:
		return m.Neg()
	}
	return m
}

// Atan is the arctangent of m. Its coefficient of order k at c is the imaginary part of −(i − c)⁻ᵏ/k.
func (m Model) Atan() Model {
	h, rho := m.offset()
	c := interval.Point(m.C[0])
	radius := interval.Point(c.Widen(rho).Mig()).Sqr().Shift(1).Sqrt().Lo
	stepIm := interval.Point(-1).Div(c.Sqr().Shift(1))
	stepRe := stepIm.Mul(c)
	re, im := interval.Point(-1), interval.Point(0)
	return series(h, interval.DivUp(rho, radius), 1, func(k int) (interval.Interval, float64) {
		re, im = re.Mul(stepRe).Sub(im.Mul(stepIm)), re.Mul(stepIm).Add(im.Mul(stepRe))
		return im.Div(interval.Point(float64(k))), interval.DivUp(1, float64(k))
	}).Shift(c.Atan())
}

// Tanh is the hyperbolic tangent of m.
func (m Model) Tanh() Model {
	if m.C[0] < 0 {
		return m.Neg().Tanh().Neg()
	}
	one, decay := interval.Point(1), m.Scale(interval.Point(-2)).Exp()
	return decay.Neg().Shift(one).Div(decay.Shift(one))
}

// Floor is the integer below m, for m free of integers.
func (m Model) Floor() Model {
	if m.Range().ContainsInteger() {
		return undefined()
	}
	return Constant(m.Range().Floor())
}

// Min is the smaller of two models that do not meet.
func (m Model) Min(other Model) Model {
	switch gap := m.Sub(other).Range(); {
	case gap.Hi < 0:
		return m
	case gap.Lo > 0:
		return other
	}
	return undefined()
}
