package fine

import "math"

// pair is the number hi + lo, with |lo| ≤ 2⁻⁵³·|hi|. Lemma C1 bounds the errors of its operations.
type pair struct{ hi, lo float64 }

// sum is a + b, exactly.
func sum(a, b float64) pair {
	hi := a + b
	part := hi - a
	return pair{hi, (a - (hi - part)) + (b - part)}
}

func (a pair) neg() pair { return pair{-a.hi, -a.lo} }

// shift is within 2⁻¹⁰⁴ of a + b, if both lie in [−1,1].
func (a pair) shift(b float64) pair {
	head := sum(a.hi, b)
	return sum(head.hi, head.lo+a.lo)
}

// times has a relative error below 2⁻¹⁰².
func (a pair) times(b pair) pair {
	head := float64(a.hi * b.hi)
	tail := math.FMA(a.hi, b.hi, -head) + (float64(a.hi*b.lo) + float64(a.lo*b.hi))
	hi := head + tail
	return pair{hi, tail - (hi - head)}
}

// power is aⁿ, for n ≥ 1.
func (a pair) power(n int) pair {
	switch {
	case n == 1:
		return a
	case n%2 == 1:
		return a.power(n - 1).times(a)
	}
	return a.times(a).power(n / 2)
}

// scaled is a·2ᵏ, for |k| ≤ 1022.
func (a pair) scaled(k int) pair {
	factor := math.Float64frombits(uint64(1023+k) << 52)
	return pair{float64(a.hi * factor), float64(a.lo * factor)}
}
