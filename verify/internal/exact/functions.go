package exact

import (
	"math"
	"math/big"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
)

// Half is 1/2.
var Half = FromRat(big.NewRat(1, 2))

// Pow returns a^b. An integer b allows any a, but not 0 if b < 0. Any other b
// needs a > 0, or a = 0 and b > 0.
func (a Number) Pow(b Number) Number {
	if !a.Defined() || !b.Defined() {
		return Number{}
	}
	if r, ok := b.Rat(); ok && r.IsInt() {
		if n, small := b.SmallInt(); small {
			return a.powInt(n).within(a.enclosure.PowInt(n))
		}
		if sign, _ := a.Sign(); sign < 0 {
			return a.Neg().Pow(b).Mul(minusOne.powInt(int(r.Num().Bit(0))))
		}
	}
	if sign, _ := b.Sign(); a.IsZero() && sign > 0 {
		return a
	}
	factors, positive := a.positiveFactors()
	if !positive {
		return Number{}
	}
	if power := raise(big.NewRat(1, 1), factors, b); power.Defined() {
		return power.within(a.enclosure.Pow(b.enclosure))
	}
	return Unknown(a.enclosure.Pow(b.enclosure)) // a factor is too large for a float
}

// raise returns coefficient·(Π factors)^p.
func raise(coefficient *big.Rat, factors []factor, p Number) Number {
	raised := make([]factor, len(factors))
	for i, f := range factors {
		raised[i] = factor{f.base, f.exponent.Mul(p)}
	}
	return sum(product(coefficient, raised))
}

func (a Number) powInt(n int) Number {
	if n < 0 {
		a, n = a.reciprocal(), -n
	}
	power := one
	for ; n > 0; n /= 2 {
		if n%2 == 1 {
			power = power.Mul(a)
		}
		if n > 1 {
			a = a.Mul(a)
		}
	}
	return power
}

func (a Number) reciprocal() Number {
	if sign, _ := a.Sign(); sign == 0 {
		return Number{}
	}
	t := a.terms[0]
	if len(a.terms) == 2 {
		// 1/(s + t) = (s − t)/(s² − t²), which helps if the squares are rational.
		conjugate := sum(a.terms[:1]).Sub(sum(a.terms[1:]))
		if norm, ok := a.Mul(conjugate).Rat(); ok && norm.Sign() != 0 {
			return conjugate.Mul(FromRat(new(big.Rat).Inv(norm)))
		}
	}
	if len(a.terms) > 1 {
		t = a.grouped()
	}
	return raise(new(big.Rat).Inv(t.coefficient), t.factors, minusOne)
}

// Abs returns |a|.
func (a Number) Abs() Number {
	if sign, decided := a.Sign(); decided {
		return a.Mul(Int(int64(sign)))
	}
	return valueOf("abs", a, a.Ball().Abs())
}

// Exp returns exp(a).
func (a Number) Exp() Number {
	if !a.Defined() {
		return Number{}
	}
	result := one
	for _, t := range a.terms {
		i := slices.IndexFunc(t.factors, func(f factor) bool { return f.base.function == "log" && f.exponent.text == "1" })
		if i < 0 {
			result = result.Mul(sum(product(big.NewRat(1, 1), []factor{{euler, sum([]term{t})}})))
			continue
		}
		rest := sum(product(t.coefficient, slices.Concat(t.factors[:i], t.factors[i+1:])))
		result = result.Mul(t.factors[i].base.value.Pow(rest))
	}
	if !result.Defined() { // a single factor overflowed
		return Unknown(a.enclosure.Exp())
	}
	return result.within(a.enclosure.Exp())
}

// Log returns log(a), which is undefined unless a is proved positive.
func (a Number) Log() Number {
	factors, positive := a.positiveFactors()
	if !positive {
		return Number{}
	}
	result := Int(0)
	for _, f := range factors {
		log := one
		if f.base != euler {
			value := sum(product(big.NewRat(1, 1), []factor{{f.base, one}}))
			log = (&atom{"log(" + f.base.text + ")", f.base.enclosure.Log(), opaque, &value, "log"}).number()
		}
		result = result.Add(log.Mul(f.exponent))
	}
	return result.within(a.enclosure.Log())
}

// Sin returns sin(a).
func (a Number) Sin() Number {
	if value, ok := tabledSine(a, 0); ok {
		return value
	}
	return valueOf("sin", a, a.Ball().Sin())
}

// Cos returns cos(a).
func (a Number) Cos() Number {
	if value, ok := tabledSine(a, 6); ok {
		return value
	}
	return valueOf("cos", a, a.Ball().Cos())
}

var twelveOverPi = Int(12).Div(Pi)

// tabledSine returns sin(a + shift·π/12), if a is a multiple of π/6 or π/4.
func tabledSine(a Number, shift int64) (Number, bool) {
	if near := a.Ball().Mul(ball.Exact(12)).Div(ball.Pi); math.Floor(near.Hi()) < near.Lo() {
		return Number{}, false
	}
	twelfths, ok := a.Mul(twelveOverPi).Rat()
	if !ok || !twelfths.IsInt() {
		return Number{}, false
	}
	k := (new(big.Int).Mod(twelfths.Num(), big.NewInt(24)).Int64() + shift) % 24
	// The sines of 0, π/6, π/4, π/3 and π/2 are √n/2 for n from 0 to 4.
	n := slices.Index([]int64{0, 2, 3, 4, 6}, min(k%12, 12-k%12))
	if n < 0 {
		return Number{}, false
	}
	return Int(int64(n)).Pow(Half).Mul(Half).Mul(Int(1 - 2*(k/12))), true
}
