package exact

import (
	"math/big"
	"slices"
)

// Lemma G7. The rules for a function go by the form of its argument, so common factors are cancelled first, and whole powers
// are recognised. Both are guesses by long division, and count only once they have been multiplied back.

// reduced returns a, without each denominator that divides its numerator.
func (a Number) reduced() Number {
	var tried []string
	for range maxRewrites {
		f := a.outermost(func(f factor) bool {
			return f.base.kind == group && f.isReducible() && !slices.Contains(tried, f.base.text)
		})
		if f == nil || len(a.text) > maxSettledText {
			break
		}
		tried = append(tried, f.base.text)
		result, k := a.cleared(f.base)
		if k > 0 {
			result = quotient(result, one.timesPower(*f.base.value, k))
		}
		if result.Defined() && !result.lost(a) {
			a = result.within(a.enclosure)
		}
	}
	return a
}

// quotient returns n/d for d ≠ 0, if the division leaves no remainder. Otherwise it is undefined.
func quotient(n, d Number) Number {
	q := solve(n, Int(0), d.leading(), func(q Number) Number { return q.timesPower(d, 1) })
	if f := d.outermost(func(f factor) bool { return f.base.kind == group && f.wholeTimes() < 0 }); f != nil && !q.Defined() {
		cleared, k := d.cleared(f.base)
		n, j := n.cleared(f.base)
		if j <= k { // both are to be multiplied by the same power
			return quotient(n.timesPower(*f.base.value, k-j), cleared)
		}
	}
	return q
}

// root returns the positive r with r^q = a, for a > 0, if a is the power of a sum multiplied out. Otherwise it is undefined.
func (a Number) root(q *big.Int) Number {
	if q.Cmp(big.NewInt(int64(min(len(a.terms)-1, maxPower)))) > 0 {
		return Number{}
	}
	n := int(q.Int64())
	sign, _ := a.leading().Sign()
	first := a.leading().Abs().Pow(FromRat(big.NewRat(1, int64(n)))).mul(Int(int64(sign)))
	r := solve(a, first, Int(int64(n)).timesPower(first, n-1), func(r Number) Number { return one.timesPower(r, n) })
	if sign, _ = r.Sign(); sign == 0 {
		return Number{}
	}
	return r.mul(Int(int64(sign)))
}

// solve returns an r with image(r) = target, or an undefined number. It adds to a first guess one term at a time, by Newton's
// method with a constant slope.
func solve(target, r, slope Number, image func(Number) Number) Number {
	step := slope.reciprocal()
	for range len(target.terms) + 2 {
		rest := target.add(image(r).Neg())
		if rest.IsZero() {
			return r
		}
		r = r.add(rest.leading().mul(step))
	}
	return Number{}
}

// leading returns the term of a whose monomial is largest. Products keep that order, which is all that long division needs.
func (a Number) leading() Number {
	var lead Number
	largest := -1.0
	for _, t := range a.terms {
		if size := (term{big.NewRat(1, 1), t.factors, ""}).ball().Mag(); size.Float() > largest {
			lead, largest = sum([]term{t}), size.Float()
		}
	}
	return lead
}
