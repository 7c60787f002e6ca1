package exact

import (
	"math/big"
	"slices"
)

// Long division and roots of sums, of Lemma G7. A result counts only once it has been multiplied back.

// cancel divides out each denominator of n that leaves no remainder, so that a function can recognise its argument.
func (n Number) cancel() Number {
	var seen []string
	for len(seen) < mostRounds {
		f, found := n.find(func(f factor) bool { return f.function == bracket && f.excess() != 0 && !slices.Contains(seen, f.name) })
		if !found || n.tooLong() {
			break
		}
		seen = append(seen, f.name)
		numerator, power := n.expand(f)
		if quotient, ok := numerator.divide(Int(1).timesPower(f.content(), power)); ok {
			n = quotient.within(n.enclosure)
		}
	}
	return n
}

// divide is n/d for d ≠ 0, if there is no remainder. If there is, it tries again without the denominators of d.
func (n Number) divide(d Number) (Number, bool) {
	if quotient, ok := n.extract(Number{}, d.largest(), d.times); ok {
		return quotient, true
	}
	f, found := d.find(func(f factor) bool { return f.function == bracket && f.excess() < 0 })
	if !found {
		return n, false
	}
	n, above := n.expand(f)
	d, below := d.expand(f)
	if above > below {
		return n, false
	}
	return n.timesPower(f.content(), below-above).divide(d)
}

// perfectRoot is the positive root of n > 0 of this order, if n is that power of a sum.
func (n Number) perfectRoot(order *big.Int) (Number, bool) {
	if order.Cmp(big.NewInt(int64(min(len(n.terms)-1, highestPower)))) > 0 {
		return n, false
	}
	k := int(order.Int64())
	start := n.largest().Abs().Pow(FromRat(big.NewRat(1, int64(k)))).times(n.largest().Sign())
	root, ok := n.extract(start, Int(int64(k)).timesPower(start, k-1), func(r Number) Number { return Int(1).timesPower(r, k) })
	return root.Abs(), ok
}

// extract looks for an r with f(r) = n. From a start it adds the largest term of the remainder, over the slope of f.
func (n Number) extract(r, slope Number, f func(Number) Number) (Number, bool) {
	for range len(n.terms) + 2 {
		remainder := n.plus(f(r).Neg())
		if remainder.IsZero() || remainder.inexact {
			return r, !remainder.inexact
		}
		r = r.plus(remainder.largest().times(slope.inverse()))
	}
	return r, false
}

// largest is the term whose product of factors is largest. That order is kept when terms are multiplied.
func (n Number) largest() Number {
	var best Number
	most := -1.0
	for _, t := range n.terms {
		if size := (term{coefficient: unit, factors: t.factors}).enclosure().Mag(); size > most {
			best, most = single(t), size
		}
	}
	return best
}
