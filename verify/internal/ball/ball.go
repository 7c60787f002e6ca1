// Package ball is the verifier's arithmetic: real numbers by a midpoint and a radius. The result of each
// operation contains the exact result for all points of its arguments. The proofs are in
// docs/mathematics/verifier-arithmetic.md.
package ball

import (
	"math"
	"math/big"

	"github.com/ergocert/ergocert/verify/internal/fused"
)

// Ball is the set of reals within Rad of Mid. If either is not finite it is undefined, and so is every
// result computed from it. An argument that leaves the domain of an operation makes the result undefined.
type Ball struct{ Mid, Rad float64 }

const (
	// inflate lifts a radius computed with at most six roundings above the exact one (Lemma B1).
	inflate = 1 + 0x1p-50
	// tiny is a size beside which underflow does not count.
	tiny = 0x1p-900
)

// Pi contains π.
var Pi = Ball{math.Pi, 0x1.1a7p-53}

// Exact is the ball that holds f alone.
func Exact(f float64) Ball { return Ball{Mid: float64(f)} } // the conversion keeps a caller's product from fusing

// Undefined is the result of an operation outside its domain.
func Undefined() Ball { return Ball{math.NaN(), math.NaN()} }

// Between contains a quantity with these bounds. It is undefined if they cross.
func Between(lo Lower, hi Upper) Ball { return Closed(lo.below, hi.above) }

// UpTo contains a quantity that is not negative.
func UpTo(hi Upper) Ball { return Closed(0, hi.above) }

// Closed contains the interval between two exact floats. It is undefined unless lo ≤ hi.
func Closed(lo, hi float64) Ball {
	if !(lo <= hi) {
		return Undefined()
	}
	mid := float64(lo/2) + float64(hi/2)
	return Ball{mid, max(sumUp(hi, -mid), sumUp(mid, -lo))}
}

// FromRat contains r.
func FromRat(r *big.Rat) Ball {
	mid, exact := r.Float64()
	if exact {
		return Exact(mid)
	}
	size := math.Abs(mid)
	return Ball{mid, max((math.Nextafter(size, math.Inf(1))-size)/2, math.SmallestNonzeroFloat64)}
}

// Hull contains a and b.
func Hull(a, b Ball) Ball { return Between(a.Lo().Min(b.Lo()), a.Hi().Max(b.Hi())) }

// Sum contains the sum of the terms, which it adds in pairs.
func Sum(terms []Ball) Ball {
	switch half := len(terms) / 2; len(terms) {
	case 0:
		return Exact(0)
	case 1:
		return terms[0]
	default:
		return Sum(terms[:half]).Add(Sum(terms[half:]))
	}
}

// twoSum returns the rounded a + b, and exactly what that lacks (Knuth).
func twoSum(a, b float64) (sum, lack float64) {
	sum = a + b
	fromB := sum - a
	return sum, (a - (sum - fromB)) + (b - fromB)
}

// sumUp is at least a + b.
func sumUp(a, b float64) float64 {
	sum, lack := twoSum(a, b)
	if lack <= 0 {
		return sum
	}
	return math.Nextafter(sum, math.Inf(1))
}

// IsFinite reports whether a is defined.
func (a Ball) IsFinite() bool { return math.Abs(a.Mid)+a.Rad <= math.MaxFloat64 }

// Hi is at least every number in a. It is NaN if a is undefined.
func (a Ball) Hi() Upper {
	if !a.IsFinite() {
		return Upper{math.NaN()}
	}
	return Upper{sumUp(a.Mid, a.Rad)}
}

// Lo is at most every number in a. It is NaN if a is undefined.
func (a Ball) Lo() Lower { return a.Neg().Hi().Neg() }

// Ends returns floats lo ≤ hi between which a lies. They are NaN if a is undefined.
func (a Ball) Ends() (lo, hi float64) { return a.Lo().below, a.Hi().above }

// Mag is at least the size of every number in a.
func (a Ball) Mag() Upper { return Ball{math.Abs(a.Mid), a.Rad}.Hi() }

// Mig is at most the size of every number in a, and not negative.
func (a Ball) Mig() Lower { return Ball{math.Abs(a.Mid), a.Rad}.Lo().Max(Lower{}) }

// Radius is at least the distance of every number in a from its midpoint. It is NaN if a is undefined.
func (a Ball) Radius() Upper {
	if !a.IsFinite() {
		return Upper{math.NaN()}
	}
	return Upper{a.Rad}
}

// HasZero reports whether a may be 0; an undefined ball may.
func (a Ball) HasZero() bool { return !(math.Abs(a.Mid) > a.Rad && a.IsFinite()) }

// Sign returns the strict sign of all the numbers in a, or 0 if there is none.
func (a Ball) Sign() int {
	switch {
	case a.HasZero():
		return 0
	case a.Mid > 0:
		return 1
	}
	return -1
}

// Widen contains every number within r ≥ 0 of a.
func (a Ball) Widen(r Upper) Ball { return Ball{a.Mid, sumUp(a.Rad, r.above)} }

// Neg is −a.
func (a Ball) Neg() Ball { return Ball{-a.Mid, a.Rad} }

// Abs contains |a|.
func (a Ball) Abs() Ball {
	if a.HasZero() {
		return UpTo(a.Mag())
	}
	return Ball{math.Abs(a.Mid), a.Rad}
}

// Add contains a + b.
func (a Ball) Add(b Ball) Ball {
	sum, lack := twoSum(a.Mid, b.Mid)
	return Ball{sum, float64((a.Rad + b.Rad + math.Abs(lack)) * inflate)}
}

// Sub contains a − b.
func (a Ball) Sub(b Ball) Ball { return a.Add(b.Neg()) }

// Mul contains a·b.
func (a Ball) Mul(b Ball) Ball {
	product, cross := float64(a.Mid*b.Mid), float64(a.Rad*b.Rad)
	lack := math.Abs(fused.MulAdd(a.Mid, b.Mid, -product))
	rad := float64(math.Abs(a.Mid)*b.Rad) + float64(math.Abs(b.Mid)*a.Rad) + cross + lack
	switch {
	case cross > 0x1p-20*math.Abs(product): // two wide balls: the midpoints would give too much
		return b.atEnds(func(end Ball) Ball { return a.atEnds(end.Mul) })
	case !(rad < tiny):
		return Ball{product, float64(rad * inflate)}
	case a == Ball{} || b == Ball{} || a.Rad == 0 && b.Rad == 0 && math.Abs(product) >= tiny:
		return Ball{product, lack}
	}
	return Ball{product, 2 * tiny}
}

// atEnds contains the values on a of a monotone function, which f encloses.
func (a Ball) atEnds(f func(Ball) Ball) Ball {
	lo, hi := a.Ends()
	return Hull(f(Exact(lo)), f(Exact(hi)))
}

// wide reports whether a is so wide beside its midpoint that a function is better taken at its ends.
func (a Ball) wide() bool { return a.Rad > 0x1p-12*math.Abs(a.Mid) }

// Div contains a/b. It is undefined if b may be 0.
func (a Ball) Div(b Ball) Ball {
	switch {
	case b.HasZero():
		return Undefined()
	case b.wide():
		return b.atEnds(a.Div)
	case a == Ball{}:
		return a
	}
	// With q the rounded quotient, |a/b − q| = |a − q·b|/|b|.
	q := a.Mid / b.Mid
	excess := math.Abs(fused.MulAdd(-q, b.Mid, a.Mid)) + a.Rad + float64(math.Abs(q)*b.Rad)
	if excess == 0 && b.Rad == 0 && math.Abs(a.Mid) >= tiny {
		return Exact(q)
	}
	return Ball{q, max(float64(max(excess, tiny)/(math.Abs(b.Mid)-b.Rad)*inflate), tiny)}
}

// Sqr contains a².
func (a Ball) Sqr() Ball { return a.PowInt(2) }

// PowInt contains aⁿ, with a⁰ = 1. It is undefined if n < 0 and a may be 0.
func (a Ball) PowInt(n int) Ball {
	switch {
	case !a.IsFinite():
		return Undefined()
	case n < 0:
		return Exact(1).Div(a).PowInt(-n)
	case a.wide():
		if n%2 == 0 {
			a = a.Abs()
		}
		return a.atEnds(func(end Ball) Ball { return end.PowInt(n) })
	case n == 0:
		return Exact(1)
	case n == 1:
		return a
	case n%2 == 1:
		return a.PowInt(n - 1).Mul(a)
	}
	return a.Mul(a).PowInt(n / 2)
}
