package exact

import (
	"math/big"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/interval"
)

// largestPower limits the power to which a product is raised atom by atom.
const largestPower = 64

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
	atoms, positive := n.positiveAtoms()
	r, rational := p.Rat()
	switch {
	case !positive || p.inexact || rational && p.enclosure.Mag() > largestPower:
		return apply("pow", known, n, p)
	case !rational:
		return p.Mul(n.Log()).Exp().within(known)
	}
	if root, ok := n.cancel().perfectRoot(r.Denom()); ok {
		return root.Pow(FromRat(new(big.Rat).SetInt(r.Num()))).within(known)
	}
	return sum([]term{newTerm(unit, raised(atoms, r))}, known)
}

// positiveAtoms writes n as a product of powers of positive atoms, if it is proved positive.
func (n Number) positiveAtoms() ([]factor, bool) {
	if simpler := n.cancel(); len(n.terms) > 1 || len(simpler.terms) == 1 {
		n = simpler
	}
	if n.inexact || !(n.enclosure.Lo > 0) {
		return nil, false
	}
	for _, q := range []int64{2, 3} { // so that the logarithm of a power agrees with that of its root
		if root, ok := n.perfectRoot(big.NewInt(q)); ok {
			atoms, positive := root.positiveAtoms()
			return raised(atoms, big.NewRat(q, 1)), positive
		}
	}
	t := n.terms[0]
	if len(n.terms) > 1 || slices.ContainsFunc(t.factors, func(f factor) bool { return !(f.value.Lo > 0) }) {
		t = n.bracketed()
	}
	return slices.Concat(t.factors, bases(t.coefficient.Num(), unit), bases(t.coefficient.Denom(), big.NewRat(-1, 1))), true
}

// Sqrt is √n, for n ≥ 0.
func (n Number) Sqrt() Number { return n.Pow(FromRat(big.NewRat(1, 2))) }

// Exp is eⁿ, as a product over the terms r·m of n: of aʳ where m is log a, and otherwise of (eᵐ)ʳ.
func (n Number) Exp() Number {
	known := n.enclosure.Exp()
	if n.inexact || !known.IsFinite() {
		return Within(known)
	}
	var factors []factor
	for _, t := range n.cancel().terms {
		if multiple, argument, ok := single(t).multipleOf("log"); ok && enclose(multiple).Mag() <= largestPower {
			if atoms, positive := argument.positiveAtoms(); positive {
				factors = append(factors, raised(atoms, multiple)...)
				continue
			}
		}
		m := monomial(slices.Clone(t.factors)...)
		factors = append(factors, factor{name: "exp(" + m.String() + ")", value: m.enclosure.Exp(), power: t.coefficient, function: "exp", arguments: []Number{m}})
	}
	return monomial(factors...).within(known)
}

// Log is log n, for n > 0. A product of positive atoms becomes a sum of logarithms.
func (n Number) Log() Number {
	known := n.enclosure.Log()
	atoms, positive := n.positiveAtoms()
	if !positive {
		return Within(known)
	}
	var total Number
	for _, f := range atoms {
		logarithm := apply("log", f.value.Log(), monomial(f.to(unit)))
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
		if f := n.terms[0].factors[0]; f.function == function && f.power.Cmp(unit) == 0 {
			return n.terms[0].coefficient, f.arguments[0], true
		}
	}
	return nil, Number{}, false
}

// Tanh is the hyperbolic tangent of n.
func (n Number) Tanh() Number {
	if n.enclosure.Hi < 0 {
		return n.Neg().Tanh().Neg()
	}
	return Int(2).Div(n.times(Int(-2)).Exp().Add(Int(1))).Sub(Int(1)).within(n.enclosure.Tanh())
}
