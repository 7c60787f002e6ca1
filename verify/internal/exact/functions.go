package exact

import (
	"math/big"
	"slices"
	"strings"
)

// Half is 1/2.
var Half = FromRat(big.NewRat(1, 2))

// Pow returns a^b. An integer b allows any a, but not 0 if b < 0. Any other b
// needs a > 0, or a = 0 and b > 0.
func (a Number) Pow(b Number) Number {
	if a.Ball().Lo().Above(0) && strings.Contains(b.text, "log(") {
		return b.Mul(a.Log()).Exp().within(a.enclosure.Pow(b.enclosure)) // the logarithms may cancel
	}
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
	enclosure := a.enclosure.Pow(b.enclosure)
	if r, rational := b.Rat(); rational && !r.IsInt() && len(a.terms) > 1 {
		if root := a.reduced().root(r.Denom()); root.Defined() {
			return root.Pow(FromRat(new(big.Rat).SetInt(r.Num()))).within(enclosure)
		}
	}
	if power := monomial(big.NewRat(1, 1), raised(factors, b)...); power.Defined() {
		return power.within(enclosure)
	}
	return Unknown(enclosure) // a factor is too large for a float
}

// raised returns factors whose product is (Π factors)^p.
func raised(factors []factor, p Number) []factor {
	powers := make([]factor, len(factors))
	for i, f := range factors {
		powers[i] = factor{f.base, f.exponent.Mul(p).reduced()}
	}
	return powers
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
	return monomial(new(big.Rat).Inv(t.coefficient), raised(t.factors, minusOne)...)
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
	var factors []factor
	for _, t := range a.reduced().terms {
		base, exponent := []factor{{euler, one}}, sum([]term{t})
		if i := slices.IndexFunc(t.factors, func(f factor) bool { return f.isValueOf("log") }); i >= 0 {
			if inner, positive := t.factors[i].base.value.positiveFactors(); positive {
				base, exponent = inner, t.without(i)
			}
		}
		factors = append(factors, raised(base, exponent)...)
	}
	result := monomial(big.NewRat(1, 1), factors...)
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
			value := f.base.to(one)
			log = (&atom{"log(" + f.base.text + ")", f.base.enclosure.Log(), opaque, &value, "log"}).number()
		}
		result = result.Add(log.Mul(f.exponent))
	}
	return result.within(a.enclosure.Log())
}
