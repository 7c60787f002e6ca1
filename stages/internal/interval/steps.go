package interval

import "math"

// Sign contains the sign of x, which is 0 at 0.
func (x Interval) Sign() Interval { return Interval{sign(x.Lo), sign(x.Hi)} }

func sign(a float64) float64 {
	if a == 0 || a != a {
		return a + 0
	}
	return math.Copysign(1, a)
}

// Floor contains the largest integer that is at most x.
func (x Interval) Floor() Interval { return Interval{math.Floor(x.Lo) + 0, math.Floor(x.Hi) + 0} }

// Min contains the smaller of x and y.
func (x Interval) Min(y Interval) Interval { return Interval{min(x.Lo, y.Lo), min(x.Hi, y.Hi)} }

// ContainsInteger reports whether x may be an integer; an undefined x may.
func (x Interval) ContainsInteger() bool { return !(math.Ceil(x.Lo) > x.Hi) }
