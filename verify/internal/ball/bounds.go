package ball

import (
	"math"

	"github.com/ergocert/ergocert/verify/internal/fused"
)

// Upper and Lower are bounds on a quantity. They are types of their own, so that taking the wrong end of a ball does not
// compile: their arithmetic rounds outward (Lemma B10), and each has only the comparisons that prove something of its
// quantity. For example, x.Hi().Below(1) proves x < 1, and there is no x.Lo().Below.
//
// A bound that is not finite says nothing, and fails every comparison. NaN spreads through every operation but Or.
//
// The ways out of the types are Float, Point and Ball.Ends. Where a proof takes one, an auditor must check the direction.
type (
	// Upper is at least its quantity. The zero value is the bound 0.
	Upper struct{ above float64 }
	// Lower is at most its quantity.
	Lower struct{ below float64 }
)

// AtMost is the bound on a quantity that is known to be at most f.
func AtMost(f float64) Upper { return Upper{float64(f)} } // the conversion keeps a caller's product from fusing

// AtLeast is the bound on a quantity that is known to be at least f.
func AtLeast(f float64) Lower { return Lower{float64(f)} }

// Unbounded is the upper bound +Inf.
func Unbounded() Upper { return Upper{math.Inf(1)} }

// IsFinite reports whether u says anything.
func (u Upper) IsFinite() bool { return math.Abs(u.above) <= math.MaxFloat64 }

// Below reports whether the quantity is proved to be less than f.
func (u Upper) Below(f float64) bool { return u.above < f }

// AtMost reports whether the quantity is proved to be at most f.
func (u Upper) AtMost(f float64) bool { return u.above <= f }

// Under reports whether the quantity is proved to be at most that of l.
func (u Upper) Under(l Lower) bool { return u.above <= l.below }

// Beats reports whether u is less than another bound. That proves nothing, and serves to choose between them.
func (u Upper) Beats(v Upper) bool { return u.above < v.above }

// Neg bounds minus the quantity.
func (u Upper) Neg() Lower { return Lower{0 - u.above} }

// Add bounds the sum.
func (u Upper) Add(v Upper) Upper { return Upper{sumUp(u.above, v.above)} }

// Sub bounds the difference.
func (u Upper) Sub(l Lower) Upper { return u.Add(l.Neg()) }

// Complement bounds 1 minus the quantity.
func (u Upper) Complement() Lower { return AtLeast(1).Sub(u) }

// Mul bounds the product of two quantities that are not negative.
func (u Upper) Mul(v Upper) Upper {
	switch product := float64(u.above * v.above); {
	case !(u.above >= 0 && v.above >= 0):
		return Upper{math.NaN()}
	case u.above == 0 || v.above == 0:
		return Upper{product}
	case product < tiny:
		return Upper{tiny}
	case fused.MulAdd(u.above, v.above, -product) <= 0:
		return Upper{product}
	default:
		return Upper{math.Nextafter(product, math.Inf(1))}
	}
}

// Times is Mul by an exact factor.
func (u Upper) Times(factor float64) Upper { return u.Mul(AtMost(factor)) }

// Div bounds the quotient of a quantity that is not negative. It says nothing unless the divisor is proved positive.
func (u Upper) Div(l Lower) Upper {
	if !(u.above >= 0 && l.below > 0) {
		return Upper{math.NaN()}
	}
	return Exact(u.above).Div(Exact(l.below)).Hi()
}

// Sqrt bounds the root of a quantity that is not negative.
func (u Upper) Sqrt() Upper { return Exact(u.above).Sqrt().Hi() }

// Exp bounds the exponential.
func (u Upper) Exp() Upper { return Exact(u.above).Exp().Hi() }

// Pow bounds a positive power of a quantity that is not negative.
func (u Upper) Pow(p Ball) Upper { return Exact(u.above).Pow(p).Hi() }

// Max bounds the larger of the two quantities.
func (u Upper) Max(v Upper) Upper { return Upper{max(u.above, v.above)} }

// Min bounds the smaller of the two quantities. It is NaN if either bound is.
func (u Upper) Min(v Upper) Upper { return Upper{min(u.above, v.above)} }

// Or is the better of two bounds on one quantity, of which either may say nothing.
func (u Upper) Or(v Upper) Upper {
	if v.above < u.above || math.IsNaN(u.above) {
		return v
	}
	return u
}

// Float is the bound as a plain number: for the effort, for a message, or as the end of an interval.
func (u Upper) Float() float64 { return u.above }

// Point is the bound as a ball, for a formula that is monotone in it.
func (u Upper) Point() Ball { return Exact(u.above) }

// Above reports whether the quantity is proved to be more than f.
func (l Lower) Above(f float64) bool { return l.below > f }

// AtLeast reports whether the quantity is proved to be at least f.
func (l Lower) AtLeast(f float64) bool { return l.below >= f }

// Neg bounds minus the quantity.
func (l Lower) Neg() Upper { return Upper{0 - l.below} }

// Add bounds the sum.
func (l Lower) Add(m Lower) Lower { return l.Neg().Sub(m).Neg() }

// Sub bounds the difference.
func (l Lower) Sub(u Upper) Lower { return l.Add(u.Neg()) }

// Mul bounds the product of two quantities that are not negative. A negative bound counts as 0.
func (l Lower) Mul(m Lower) Lower { return Exact(max(l.below, 0)).Mul(Exact(max(m.below, 0))).Lo() }

// Sqrt bounds the root of a quantity that is not negative.
func (l Lower) Sqrt() Lower { return Exact(max(l.below, 0)).Sqrt().Lo() }

// Max bounds the larger of the two quantities. It is NaN if either bound is.
func (l Lower) Max(m Lower) Lower { return Lower{max(l.below, m.below)} }

// Min bounds the smaller of the two quantities.
func (l Lower) Min(m Lower) Lower { return Lower{min(l.below, m.below)} }

// Float is the bound as a plain number: for the effort, for a message, or as the end of an interval.
func (l Lower) Float() float64 { return l.below }

// Total bounds the sum of the quantities.
func Total(terms []Upper) (sum Upper) {
	for _, term := range terms {
		sum = sum.Add(term)
	}
	return sum
}
