package exact

import (
	"math/big"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/interval"
)

// PowInt is nᵏ, with n⁰ = 1 for every n that is defined.
func (n Number) PowInt(k int) Number {
	switch {
	case !(n.enclosure.Lo <= n.enclosure.Hi) || k == 1:
		return n
	case n.inexact && k != 0:
		return Within(n.enclosure.PowInt(k))
	case k < 0:
		return n.inverse().PowInt(-k)
	case k == 0:
		return Int(1)
	case k%2 == 1:
		return n.PowInt(k - 1).Mul(n)
	}
	return n.Mul(n).PowInt(k / 2)
}

// Pow is nᵖ: for any n if p is a small integer, and otherwise for n > 0, or n = 0 and p > 0.
func (n Number) Pow(p Number) Number {
	if k, ok := p.SmallInt(); ok {
		return n.PowInt(k)
	}
	known := n.enclosure.Pow(p.enclosure)
	if n.IsZero() || !known.IsFinite() || n.inexact {
		return Within(known)
	}
	if len(n.terms) != 1 || !n.terms[0].splits(p) {
		return apply("pow", known, n, p)
	}
	// A product of positive atoms is raised one atom at a time.
	t, one := n.terms[0], big.NewRat(1, 1)
	t.factors = t.atoms()
	product := term{coefficient: one}
	for _, part := range p.terms {
		factors := t.raised(part.coefficient)
		if part.key != "" { // an irrational part of p: the power of each atom is an atom of its own
			for i, f := range factors {
				unit := term{coefficient: one, factors: part.factors}
				factors[i] = factor{
					name: "raise(" + f.name + "," + part.key + ")", value: f.value.Pow(unit.enclosure()), power: f.power,
					function: "pow", arguments: []Number{f.atom(), single(unit)},
				}
			}
		}
		product = newTerm(product.coefficient, slices.Concat(product.factors, factors))
	}
	return sum([]term{product}, known)
}

// splits reports whether the term is a product of positive atoms that is small enough to raise to p.
func (t term) splits(p Number) bool {
	const largestBase, largestPower = 256, 64
	if p.inexact || t.coefficient.Sign() <= 0 || bitLen(t.coefficient) > largestBase {
		return false
	}
	for _, part := range p.terms {
		if interval.FromRat(part.coefficient).Mag() > largestPower {
			return false
		}
	}
	return !slices.ContainsFunc(t.factors, func(f factor) bool { return !(f.value.Lo > 0) })
}

// Sqrt is √n, for n ≥ 0.
func (n Number) Sqrt() Number { return n.Pow(FromRat(big.NewRat(1, 2))) }

// Exp is eⁿ, as a product over the terms r·m of n: of aʳ where m is log a, and otherwise of (eᵐ)ʳ.
func (n Number) Exp() Number {
	known := n.enclosure.Exp()
	if n.inexact || !known.IsFinite() {
		return Within(known)
	}
	product := Int(1)
	for _, t := range n.terms {
		if multiple, argument, ok := single(t).multipleOf("log"); ok {
			product = product.Mul(argument.Pow(FromRat(multiple)))
			continue
		}
		unit := single(newTerm(big.NewRat(1, 1), slices.Clone(t.factors)))
		atom := factor{name: "exp(" + unit.String() + ")", value: unit.enclosure.Exp(), power: t.coefficient, function: "exp", arguments: []Number{unit}}
		product = product.Mul(single(newTerm(big.NewRat(1, 1), []factor{atom})))
	}
	return product.within(known)
}

// Log is log n, for n > 0. A product of positive atoms becomes a sum of logarithms.
func (n Number) Log() Number {
	const largestFactored = 32 // bits
	known := n.enclosure.Log()
	if len(n.terms) != 1 || !n.terms[0].splits(Int(1)) || bitLen(n.terms[0].coefficient) > largestFactored {
		return apply("log", known, n)
	}
	var total Number
	for _, f := range n.terms[0].atoms() {
		logarithm := apply("log", f.value.Log(), f.atom())
		if f.function == "exp" {
			logarithm = f.arguments[0]
		}
		total = total.Add(logarithm.Mul(FromRat(f.power)))
	}
	return total.within(known)
}

// within is n, which is also known to lie in an interval. It is that interval if n has overflowed.
func (n Number) within(known interval.Interval) Number {
	tighter, ok := interval.Intersect(n.enclosure, known)
	if !ok || !n.enclosure.IsFinite() {
		return Within(known)
	}
	n.enclosure = tighter
	return n
}

// multipleOf returns r and a if n is r·function(a), with r rational.
func (n Number) multipleOf(function string) (*big.Rat, Number, bool) {
	if len(n.terms) == 1 && len(n.terms[0].factors) == 1 {
		if f := n.terms[0].factors[0]; f.function == function && f.power.Cmp(big.NewRat(1, 1)) == 0 {
			return n.terms[0].coefficient, f.arguments[0], true
		}
	}
	return nil, Number{}, false
}

// Sin is sin n.
func (n Number) Sin() Number { return n.sine("sin", 0, n.enclosure.Sin()) }

// Cos is cos n.
func (n Number) Cos() Number { return n.sine("cos", 6, n.enclosure.Cos()) }

// sine is sin(n + shift·π/12), in radicals at the multiples of π/6 and π/4.
func (n Number) sine(function string, shift int, known interval.Interval) Number {
	twelfths, ok := n.Mul(Int(12)).Div(Pi()).SmallInt()
	if !ok {
		return apply(function, known, n)
	}
	twelfths = ((twelfths+shift)%24 + 24) % 24
	// Four times the square of the sine, over a quarter turn.
	square, ok := map[int]int64{0: 0, 2: 1, 3: 2, 4: 3, 6: 4}[min(twelfths%12, 12-twelfths%12)]
	if !ok {
		return apply(function, known, n)
	}
	value := FromRat(big.NewRat(square, 4)).Sqrt()
	if twelfths >= 12 {
		return value.Neg()
	}
	return value
}
