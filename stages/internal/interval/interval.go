// Package interval is the stages' arithmetic: intervals by their ends, rounded outward. The result of
// each operation contains the exact result for all points of its arguments. The proofs are in
// docs/mathematics/stage-arithmetic.md.
package interval

import (
	"math"
	"math/big"
)

// Interval is the set of reals from Lo to Hi; an infinite end means that there is no bound on that side.
// NaN ends mean undefined: some point of an argument lay outside the domain of an operation.
type Interval struct{ Lo, Hi float64 }

// Pi contains π.
var Pi = Interval{math.Pi, Up(math.Pi)}

// Point is the interval that holds only a.
func Point(a float64) Interval { return Interval{a, a} }

// New is [lo, hi], or undefined unless lo ≤ hi.
func New(lo, hi float64) Interval {
	if lo <= hi {
		return Interval{lo, hi}
	}
	return Undefined()
}

// Undefined is the result of an operation outside its domain.
func Undefined() Interval { return Point(math.NaN()) }

// FromRat is the tightest interval that contains r.
func FromRat(r *big.Rat) Interval {
	nearest, exact := r.Float64()
	switch {
	case exact:
		return Point(nearest)
	case nearest > math.MaxFloat64 || nearest >= -math.MaxFloat64 && new(big.Rat).SetFloat64(nearest).Cmp(r) > 0:
		return Interval{Down(nearest), nearest}
	}
	return Interval{nearest, Up(nearest)}
}

// Hull contains both a and b.
func Hull(a, b Interval) Interval { return Interval{min(a.Lo, b.Lo), max(a.Hi, b.Hi)} }

// Intersect returns a ∩ b, or an undefined interval and false if that is empty.
func Intersect(a, b Interval) (Interval, bool) {
	common := New(max(a.Lo, b.Lo), min(a.Hi, b.Hi))
	return common, common.Lo <= common.Hi
}

// Sum contains the sum of the terms, added in pairs to keep rounding small.
func Sum(terms []Interval) Interval {
	switch len(terms) {
	case 0:
		return Interval{}
	case 1:
		return terms[0]
	}
	return Sum(terms[:len(terms)/2]).Add(Sum(terms[len(terms)/2:]))
}

// IsFinite reports whether x is defined and bounded.
func (x Interval) IsFinite() bool { return x.Lo >= -math.MaxFloat64 && x.Hi <= math.MaxFloat64 }

// Contains reports whether a lies in x.
func (x Interval) Contains(a float64) bool { return x.Lo <= a && a <= x.Hi }

// ContainsZero reports whether x may be 0; an undefined x may.
func (x Interval) ContainsZero() bool { return !(x.Lo > 0 || x.Hi < 0) }

// Mid is a float in a finite x, near its centre.
func (x Interval) Mid() float64 {
	if mid := float64((x.Lo + x.Hi) / 2); math.Abs(mid) <= math.MaxFloat64 {
		return mid
	}
	return float64(x.Lo/2) + float64(x.Hi/2)
}

// Rad is at least the distance from Mid to either end.
func (x Interval) Rad() float64 {
	mid := x.Mid()
	return max(SubUp(x.Hi, mid), SubUp(mid, x.Lo))
}

// Width is at least Hi − Lo.
func (x Interval) Width() float64 { return SubUp(x.Hi, x.Lo) }

// Centre contains the exact midpoint of x.
func (x Interval) Centre() Interval { return Point(x.Lo).Shift(x.Hi).Scale(0.5) }

// Length contains the exact width of x.
func (x Interval) Length() Interval { return Point(x.Hi).Shift(-x.Lo) }

// Along is about the point at a share of the way from Lo to Hi.
func (x Interval) Along(share float64) float64 { return x.Lo + float64(share*x.Width()) }

// Halves splits x at Mid.
func (x Interval) Halves() (left, right Interval) {
	mid := x.Mid()
	return Interval{x.Lo, mid}, Interval{mid, x.Hi}
}

// Within cuts an enclosure down to bounds that are known to hold. If it is not finite, they alone remain.
func (x Interval) Within(bounds Interval) Interval {
	if !x.IsFinite() {
		return bounds
	}
	return Interval{max(x.Lo, bounds.Lo), min(x.Hi, bounds.Hi)}
}

// Mag is the largest |a| in x.
func (x Interval) Mag() float64 { return max(-x.Lo, x.Hi, 0) }

// Mig is the smallest |a| in x.
func (x Interval) Mig() float64 { return max(x.Lo, -x.Hi, 0) }

// Widen contains every point within r of x.
func (x Interval) Widen(r float64) Interval { return Interval{SubDown(x.Lo, r), AddUp(x.Hi, r)} }

// Neg is −x.
func (x Interval) Neg() Interval { return Interval{0 - x.Hi, 0 - x.Lo} }

// Abs is |x|.
func (x Interval) Abs() Interval { return Interval{x.Mig(), x.Mag()} }

// Add contains x + y.
func (x Interval) Add(y Interval) Interval { return Interval{AddDown(x.Lo, y.Lo), AddUp(x.Hi, y.Hi)} }

// Sub contains x − y.
func (x Interval) Sub(y Interval) Interval { return Interval{SubDown(x.Lo, y.Hi), SubUp(x.Hi, y.Lo)} }

// Shift contains x + a.
func (x Interval) Shift(a float64) Interval { return Interval{AddDown(x.Lo, a), AddUp(x.Hi, a)} }

// Scale contains a·x.
func (x Interval) Scale(a float64) Interval {
	if a < 0 {
		x.Lo, x.Hi = x.Hi, x.Lo
	}
	return Interval{MulDown(x.Lo, a), MulUp(x.Hi, a)}
}

// Mul contains x·y.
func (x Interval) Mul(y Interval) Interval {
	switch {
	case y.Lo >= 0:
	case x.Lo >= 0:
		x, y = y, x
	case y.Hi <= 0:
		x, y = x.Neg(), y.Neg()
	case x.Hi <= 0:
		x, y = y.Neg(), x.Neg()
	default:
		return Interval{min(MulDown(x.Lo, y.Hi), MulDown(x.Hi, y.Lo)), max(MulUp(x.Lo, y.Lo), MulUp(x.Hi, y.Hi))}
	}
	low, high := y.Lo, y.Hi // now y ≥ 0
	if x.Lo < 0 {
		low = y.Hi
	}
	if x.Hi < 0 {
		high = y.Lo
	}
	return Interval{MulDown(x.Lo, low), MulUp(x.Hi, high)}
}

// Div contains x/y. It is undefined if y contains 0.
func (x Interval) Div(y Interval) Interval {
	if y.ContainsZero() {
		return Undefined()
	}
	if y.Hi < 0 {
		x, y = x.Neg(), y.Neg()
	}
	low, high := y.Hi, y.Lo
	if x.Lo < 0 {
		low = y.Lo
	}
	if x.Hi < 0 {
		high = y.Hi
	}
	return Interval{DivDown(x.Lo, low), DivUp(x.Hi, high)}
}

// Sqr contains x².
func (x Interval) Sqr() Interval {
	size := x.Abs()
	return size.Mul(size)
}

// Sqrt contains √x. It is undefined unless x ≥ 0.
func (x Interval) Sqrt() Interval {
	if !(x.Lo >= 0) {
		return Undefined()
	}
	return Interval{sqrtDown(x.Lo), SqrtUp(x.Hi)}
}

// PowInt contains xⁿ, with x⁰ = 1. It is undefined if n < 0 and x contains 0.
func (x Interval) PowInt(n int) Interval {
	switch {
	case x.Lo != x.Lo:
		return x
	case n < 0:
		return Point(1).Div(x).PowInt(-n)
	case n%2 == 0:
		x = x.Abs()
	case x.Lo < 0 && x.Hi > 0:
		return Hull(Point(x.Lo).PowInt(n), Point(x.Hi).PowInt(n))
	}
	result := Point(1)
	for ; n > 0; n /= 2 {
		if n%2 == 1 {
			result = result.Mul(x)
		}
		if n > 1 {
			x = x.Sqr()
		}
	}
	return result
}
