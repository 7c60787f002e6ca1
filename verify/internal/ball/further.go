package ball

import "math"

// The functions that format 2 adds (Lemma B7). Each is monotone, and is taken at the ends of a ball.

// Atan contains arctan a.
func (a Ball) Atan() Ball {
	switch {
	case a.Rad > 0:
		return a.atEnds(Ball.Atan)
	case a.Mid < 0:
		return a.Neg().Atan().Neg()
	case a.Mid > 1:
		return Pi.Mul(Exact(0.5)).Sub(atanUpToOne(Exact(1).Div(a)))
	}
	return atanUpToOne(a)
}

// atanUpToOne halves the angle once, and sums the series t·(1 − t²·(1/3 − t²·(1/5 − …))).
func atanUpToOne(x Ball) Ball {
	one := Exact(1)
	t := x.Div(one.Add(one.Add(x.Mul(x)).Sqrt()))
	square, sum := t.Mul(t), Closed(0, 1) // the tail, which alternates and falls
	for j := 45; j >= 1; j -= 2 {
		sum = one.Div(Exact(float64(j))).Sub(square.Mul(sum))
	}
	return Exact(2).Mul(t).Mul(sum)
}

// Tanh contains tanh a.
func (a Ball) Tanh() Ball {
	switch {
	case a.Rad > 0:
		return a.atEnds(Ball.Tanh)
	case a.Mid < 0:
		return a.Neg().Tanh().Neg()
	}
	small := a.Neg().Exp().Sqr()
	return Exact(1).Sub(small).Div(Exact(1).Add(small))
}

// Floor contains the greatest integer that is at most a.
func (a Ball) Floor() Ball {
	lo, hi := a.Ends()
	return Closed(math.Floor(lo), math.Floor(hi))
}

// MissesIntegers reports whether a is proved to hold no integer.
func (a Ball) MissesIntegers() bool { return a.Lo().Above(math.Floor(a.Hi().above)) }

// Max contains the larger of a and b.
func (a Ball) Max(b Ball) Ball { return Between(a.Lo().Max(b.Lo()), a.Hi().Max(b.Hi())) }
