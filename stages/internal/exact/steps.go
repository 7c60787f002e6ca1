package exact

import "math"

// Abs is |n|.
func (n Number) Abs() Number {
	switch sign, decided := n.sign(); {
	case !decided:
		return apply("abs", n.enclosure.Abs(), n)
	case sign < 0:
		return n.Neg()
	}
	return n
}

// Sign is the sign of n, which is 0 at 0.
func (n Number) Sign() Number {
	if sign, decided := n.sign(); decided {
		return Int(int64(sign))
	}
	return Within(n.enclosure.Sign())
}

// Floor is the largest integer that is at most n.
func (n Number) Floor() Number {
	if n.enclosure.Width() < 0.25 {
		nearest := FromFloat(math.Round(n.enclosure.Mid()))
		if AtLeast(n, nearest) {
			return nearest
		}
		if sign, _ := Compare(n, nearest); sign < 0 {
			return nearest.Sub(Int(1))
		}
	}
	return Within(n.enclosure.Floor())
}

// Min is the smaller of n and m.
func (n Number) Min(m Number) Number {
	switch sign, decided := Compare(n, m); {
	case !decided:
		return Within(n.enclosure.Min(m.enclosure))
	case sign > 0:
		return m
	}
	return n
}
