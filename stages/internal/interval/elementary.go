package interval

import (
	"math"

	"github.com/ergocert/ergocert/stages/internal/kernel"
)

// Exp contains eˣ.
func (x Interval) Exp() Interval {
	result := exp(x.Lo, 0, 0)
	if x.Hi != x.Lo {
		result.Hi = exp(x.Hi, 0, 0).Hi
	}
	return result
}

// exp contains e^t for every t within err ≤ 2⁻⁴⁰ of hi + lo (Lemma A2).
func exp(hi, lo, err float64) Interval {
	switch {
	case hi > 750:
		return Interval{math.MaxFloat64, math.Inf(1)}
	case hi < -750:
		return Interval{0, math.SmallestNonzeroFloat64}
	case hi != hi:
		return Undefined()
	case hi == 0 && err == 0:
		return Point(1)
	}
	head, tail, exponent := kernel.Exp(hi, lo)
	reach := math.FMA(err, 4, 2*kernel.ExpError)
	// Both sums are positive normal floats, so a step of the bits undoes their rounding.
	low, high := math.Float64bits(head+(tail-reach))-1, math.Float64bits(head+(tail+reach))+1
	if math.Abs(hi) <= 700 {
		return Interval{math.Float64frombits(low + uint64(exponent)<<52), math.Float64frombits(high + uint64(exponent)<<52)}
	}
	return Interval{math.Float64frombits(low), math.Float64frombits(high)}.
		Scale(math.Ldexp(1, exponent/2)).Scale(math.Ldexp(1, exponent-exponent/2))
}

// Log contains log x. It is undefined unless x > 0.
func (x Interval) Log() Interval {
	if !(x.Lo > 0) {
		return Undefined()
	}
	result := log(x.Lo)
	if x.Hi != x.Lo {
		result.Hi = log(x.Hi).Hi
	}
	return result
}

// log contains log x, for x > 0: by Lemma A3 it is less than an ulp from the kernel's leading part.
func log(x float64) Interval {
	switch {
	case x == 1:
		return Interval{}
	case x > math.MaxFloat64:
		return Interval{709, x}
	}
	hi, _, _ := kernel.Log(x)
	return Interval{Down(hi), Up(hi)}
}

// Pow contains xʸ. It is undefined unless x > 0, or x ≥ 0 and y > 0.
func (x Interval) Pow(y Interval) Interval {
	if !(x.Lo > 0 && y.Lo <= y.Hi || x.Lo == 0 && y.Lo > 0) {
		return Undefined()
	}
	// The power is monotone in each argument, so its extremes are at corners.
	switch {
	case x.Lo == x.Hi && y.Lo == y.Hi:
		return pow(x.Lo, y.Lo)
	case y.Hi <= 0:
		x.Lo, x.Hi = x.Hi, x.Lo
	case y.Lo < 0:
		return Hull(x.Pow(Point(y.Lo)), x.Pow(Point(y.Hi)))
	}
	low, high := y.Lo, y.Hi
	if x.Lo < 1 {
		low = y.Hi
	}
	if x.Hi < 1 {
		high = y.Lo
	}
	return Interval{pow(x.Lo, low).Lo, pow(x.Hi, high).Hi}
}

// pow contains xʸ, or its limit where an argument is 0 or infinite (Lemma A4).
func pow(x, y float64) Interval {
	switch {
	case x == 1 || y == 0:
		return Point(1)
	case x > 0 && x <= math.MaxFloat64 && math.Abs(y) <= math.MaxFloat64:
		return exp(kernel.LogPower(x, y))
	case (x > 1) == (y > 0):
		return Interval{math.MaxFloat64, math.Inf(1)}
	}
	return Interval{}
}

// Sin contains sin x.
func (x Interval) Sin() Interval { return x.sine(0) }

// Cos contains cos x.
func (x Interval) Cos() Interval { return x.sine(1) }

// sine contains sin(x + quarters·π/2): the values at the ends (Lemma A5), and each extreme between them.
func (x Interval) sine(quarters int) Interval {
	if x.Lo != x.Lo {
		return x
	}
	if x.Mag() > kernel.TrigLimit || x.Hi-x.Lo > 7 {
		return Interval{-1, 1}
	}
	value, err := kernel.Sin(x.Lo, quarters)
	result := Point(value).Widen(err)
	if x.Hi != x.Lo {
		value, err = kernel.Sin(x.Hi, quarters)
		result = Hull(result, Point(value).Widen(err))
		turns := x.Scale(2).Div(Pi)
		for k := int(math.Ceil(turns.Lo)); float64(k) <= turns.Hi; k++ {
			switch (k + quarters) & 3 {
			case 1:
				result.Hi = 1
			case 3:
				result.Lo = -1
			}
		}
	}
	return Interval{max(result.Lo, -1), min(result.Hi, 1)}
}
