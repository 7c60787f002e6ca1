package exact

import (
	"math"
	"math/big"
	"slices"
)

// The limits on clearing denominators.
const (
	mostDenominators = 3
	highestPower     = 3
	longestSettled   = 8 // terms
)

// settle returns the integer k if n − k is 0 once its denominators are cleared, and otherwise n.
func (n Number) settle() Number {
	if _, found := n.denominator(); !found || len(n.terms) > longestSettled || !n.enclosure.IsFinite() {
		return n
	}
	k := math.Round(n.enclosure.Mid())
	if !n.enclosure.Contains(k) {
		return n
	}
	excess := n.plus(FromFloat(-k))
	for range mostDenominators {
		if reciprocal, found := excess.denominator(); found {
			excess = excess.clear(reciprocal)
		}
	}
	if excess.IsZero() {
		return FromFloat(k)
	}
	return n
}

// isReciprocal reports whether f is a low whole power of the reciprocal of a sum.
func (f factor) isReciprocal() bool {
	return f.function == "inverse" && f.power.IsInt() && f.power.Num().CmpAbs(big.NewInt(highestPower)) <= 0
}

// denominator finds a reciprocal among the factors of n.
func (n Number) denominator() (factor, bool) {
	for _, t := range n.terms {
		if i := slices.IndexFunc(t.factors, factor.isReciprocal); i >= 0 {
			return t.factors[i], true
		}
	}
	return factor{}, false
}

// clear multiplies n by a power of the sum d ≠ 0 that cancels every power of the reciprocal 1/d.
func (n Number) clear(reciprocal factor) Number {
	matches := func(f factor) bool { return f.name == reciprocal.name && f.isReciprocal() }
	powerIn := func(t term) int64 {
		if i := slices.IndexFunc(t.factors, matches); i >= 0 {
			return t.factors[i].power.Num().Int64()
		}
		return 0
	}
	var highest int64
	for _, t := range n.terms {
		highest = max(highest, powerIn(t))
	}
	var cleared Number
	for _, t := range n.terms {
		rest := single(newTerm(t.coefficient, slices.DeleteFunc(slices.Clone(t.factors), matches)))
		for range highest - powerIn(t) {
			rest = rest.times(reciprocal.arguments[0])
		}
		cleared = cleared.plus(rest)
	}
	return cleared
}
