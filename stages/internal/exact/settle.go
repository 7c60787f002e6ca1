package exact

import (
	"math"
	"math/big"
	"slices"
)

// The test for 0, of Lemma G6.

// The limits on it.
const (
	mostRounds     = 16
	highestPower   = 16   // of a sum that is multiplied out
	longestSettled = 2048 // in bytes
)

// settle returns the integer k if n − k is proved to be 0, and otherwise n.
func (n Number) settle() Number {
	_, related := n.find(func(f factor) bool { return f.excess() != 0 || f.isRadical() })
	if k := math.Round(n.enclosure.Mid()); related && n.enclosure.IsFinite() && n.enclosure.Contains(k) && n.plus(FromFloat(-k)).provedZero() {
		return FromFloat(k)
	}
	return n
}

// provedZero removes whole powers, and then radicals. No round makes 0 of a number that was not 0.
func (n Number) provedZero() bool {
	for round := 0; round < mostRounds && n.enclosure.ContainsZero() && !n.tooLong(); round++ {
		if f, found := n.find(func(f factor) bool { return f.excess() != 0 }); found {
			n, _ = n.expand(f)
		} else if f, found := n.find(factor.isRadical); found {
			n = n.rationalise(f)
		} else {
			break
		}
	}
	return n.IsZero()
}

func (n Number) tooLong() bool { return len(n.String()) > longestSettled }

// find returns the factor with the longest name among those that are wanted. None of the others has it in an argument.
func (n Number) find(wanted func(factor) bool) (longest factor, found bool) {
	for _, t := range n.terms {
		for _, f := range t.factors {
			if len(f.name) > len(longest.name) && wanted(f) {
				longest, found = f, true
			}
		}
	}
	return longest, found
}

// period is the power of the atom that can be written without it: 1 for a bracket, 2 for a cosine, and otherwise 0.
func (f factor) period() int64 {
	switch f.function {
	case bracket:
		return 1
	case "cos":
		return 2
	}
	return 0
}

// content is that power of the atom, written without it.
func (f factor) content() Number {
	if f.function == bracket {
		return f.arguments[0]
	}
	return Int(1).plus(Int(-1).timesPower(f.arguments[0].Sin(), 2))
}

// excess is the number of whole periods in the power, rounded down, or 0 if they are too many.
func (f factor) excess() int {
	if f.period() == 0 {
		return 0
	}
	periods := roundDown(new(big.Rat).Quo(f.power, big.NewRat(f.period(), 1)))
	if periods.CmpAbs(big.NewInt(highestPower)) > 0 {
		return 0
	}
	return int(periods.Int64())
}

func (f factor) isRadical() bool {
	return f.function == bracket && !f.power.IsInt() && f.power.Denom().Cmp(big.NewInt(highestPower)) <= 0
}

// expand writes the content of an atom for each of its whole periods. To leave none in a denominator, it also multiplies
// n by the content to the power that it returns. If that is above 0, the content is not 0.
func (n Number) expand(atom factor) (expanded Number, power int) {
	if n.inexact { // it has no terms, but is not 0
		return n, 0
	}
	for _, t := range n.terms {
		power = max(power, -t.factor(atom).excess())
	}
	content := atom.content()
	for _, t := range n.terms {
		excess := t.factor(atom).excess()
		rest := newTerm(t.coefficient, append(slices.Clone(t.factors), atom.to(big.NewRat(-atom.period()*int64(excess), 1))))
		expanded = expanded.plus(single(rest).timesPower(content, excess+power))
	}
	return expanded, power
}

// timesPower is n·mᵏ for k ≥ 0, multiplied out.
func (n Number) timesPower(m Number, k int) Number {
	for range k {
		n = n.times(m)
	}
	return n
}

// rationalise takes the terms with the radical to one side of n = 0, and the rest to the other, and raises both sides to
// the order of the radical. That gains no solution if they have one sign; if that is not proved, the result is 1.
func (n Number) rationalise(radical factor) Number {
	var left, right Number
	for _, t := range n.terms {
		if t.factor(radical).power.Sign() != 0 {
			left = left.plus(single(t))
		} else {
			right = right.plus(single(t).Neg())
		}
	}
	switch order := int(radical.power.Denom().Int64()); {
	case right.IsZero(): // divide by the radical, which is positive
		return left.times(monomial(radical.to(new(big.Rat).Neg(radical.power))))
	case left.enclosure.Mul(right.enclosure).Lo > 0:
		return Int(1).timesPower(left, order).plus(Int(-1).timesPower(right, order))
	}
	return Int(1)
}
