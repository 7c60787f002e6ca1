package multi

import (
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
)

// Lemma X3. Each operation here computes its polynomial exactly, or counts what it leaves out in the radius.

// Add holds a + b. It is exact if a and b are.
func (a Model) Add(b Model) Model { return a.combine(1, &b) }

// Sub holds a − b. It is exact if a and b are.
func (a Model) Sub(b Model) Model { return a.combine(-1, &b) }

// Neg holds −a.
func (a Model) Neg() Model {
	return (&Model{precision: a.precision}).combine(-1, &a)
}

func (a *Model) combine(sign int64, b *Model) Model {
	if a.precision == nil || b.precision == nil {
		return Model{}
	}
	x, y := &a.mid, &b.mid
	z := newPoly(max(x.terms, y.terms), min(x.low, y.low), max(x.top(), y.top(), placeOf(4*(a.norm+b.norm))))
	for r := range x.rows {
		copy(z.row(x.low+r-z.low), x.row(r))
	}
	for r := range y.rows {
		out := z.row(y.low + r - z.low)
		for j, digit := range y.row(r) {
			out[j] += sign * digit
		}
	}
	z.carry()
	return a.precision.model(z, (a.rad+b.rad)*inflate)
}

// Ldexp holds a·2ᵏ. It is exact if a is, unless that needs bits below 2⁻⁹²⁸.
func (a Model) Ldexp(k int) Model {
	places := int(math.Floor(float64(k) / width))
	low, top, shift := a.mid.low+places, a.mid.top()+places+2, k-width*places
	if !a.Defined() || low < lowest || top > highest {
		return a.Mul(a.precision.Float(math.Ldexp(1, max(k, -1074)))) // Float makes 2⁻¹⁰⁷⁴ a radius round 0
	}
	z := newPoly(a.mid.terms, low, top)
	for i, digit := range a.mid.digits {
		upper := digit >> (width - shift)
		z.digits[i] += (digit - upper<<(width-shift)) << shift
		z.digits[i+z.terms] += upper
	}
	z.carry()
	if a.rad == 0 {
		return a.precision.model(z, 0)
	}
	return a.precision.model(z, up(math.Ldexp(a.rad, k)))
}

// Line is the function that runs evenly from the number lo at s = −1 to the number hi at s = 1.
func Line(lo, hi Model) Model {
	if lo.Terms() != 1 || hi.Terms() != 1 {
		return Model{}
	}
	return lo.Add(hi).Add(hi.Sub(lo).timesS()).Ldexp(-1)
}

// timesS holds s·a, for an a with room for another term.
func (a Model) timesS() Model {
	if !a.Defined() {
		return a
	}
	z := newPoly(a.mid.terms+1, a.mid.low, a.mid.top())
	for r := range z.rows {
		copy(z.row(r)[1:], a.mid.row(r))
	}
	return a.precision.model(z, a.rad)
}

// Ends holds the values of a at s = −1 and at s = 1.
func (a Model) Ends() (left, right Model) {
	if !a.Defined() {
		return a, a
	}
	at := func(s int64) Model {
		z, sign := newPoly(1, a.mid.low, max(placeOf(4*a.norm), a.mid.top())), int64(1)
		for j := range a.mid.terms {
			z.addTerm(0, sign, &a.mid, j)
			sign *= s
		}
		return a.precision.model(z, a.rad)
	}
	return at(-1), at(1)
}

// Mul holds a·b.
func (a Model) Mul(b Model) Model { return a.mulAdd(&b, &Model{}, 0, 0) }

// mulAdd holds a·b + the coefficient j of c. It makes no effort to keep its own error below slack.
func (a *Model) mulAdd(b, c *Model, j int, slack float64) Model {
	if a.precision == nil || b.precision == nil {
		return Model{}
	}
	x, y := &a.mid, &b.mid
	size, rad := float64(a.norm*b.norm)+math.Abs(c.Near(j)), float64(a.norm*b.rad)+float64(b.norm*a.rad)+float64(a.rad*b.rad)
	if !(size+rad+slack <= largest) {
		return Model{}
	}
	goal := max(a.precision.goal(size, rad), slack)
	terms := termsFor(a.near, b.near, goal)
	low := max(min(x.low+y.low, c.mid.low), nearestPlace(lowFor(goal, x.terms*y.terms)))
	z := newPoly(terms, low, topFor(up(size), low))
	z.setProducts(x, y)
	if c.mid.rows > 0 {
		if z.addTerm(0, 1, &c.mid, j); c.mid.low < low {
			rad += unit(low)
		}
	}
	return a.precision.model(z, up(rad+tail(a.near, b.near, terms)+z.productError(x.terms*y.terms, x, y)))
}

// tail is the sum of |a_i·b_j| over i + j ≥ terms, before up.
func tail(a, b []float64, terms int) (sum float64) {
	rest := sizeFrom(b, terms) // of |b_j| over j ≥ terms − i
	for i, c := range a {
		if j := terms - i; i > 0 && uint(j) < uint(len(b)) {
			rest += math.Abs(b[j])
		}
		sum += float64(math.Abs(c) * rest)
	}
	return sum
}

// Compose holds p(x), for the polynomial p of a, whose radius is not used. The values of x may lie anywhere.
// It makes no effort to keep its own error below slack.
func (a Model) Compose(x Model, slack float64) Model {
	if !a.Defined() || !x.Defined() {
		return Model{}
	}
	if x.mid.terms == 1 && x.Mag().AtMost(1) {
		return a.atNumber(&x)
	}
	slack = max(slack, a.precision.goal(a.norm, 0)) / float64(a.mid.terms)
	if bySquares(a.mid.terms, x.mid.terms) {
		return a.inSquare(&x, slack/4)
	}
	sum := a.Term(a.mid.terms - 1)
	for j := a.mid.terms - 2; j >= 0; j-- {
		sum = sum.mulAdd(&x, &a, j, slack)
	}
	return sum
}

// inSquare is Compose by Horner's rule in x², which has half as many long products.
func (a *Model) inSquare(x *Model, slack float64) Model {
	sum, square := a.precision.Int(0), x.Mul(*x)
	for j := (a.mid.terms - 1) &^ 1; j >= 0; j -= 2 {
		sum = sum.mulAdd(&square, a, j, slack).Add(new(a.Term(j+1)).mulAdd(x, &Model{}, 0, slack))
	}
	return sum
}

// atNumber is Compose for a ball in [−1,1]. Each step of Horner's rule shrinks the errors of the earlier ones, which can
// therefore be rounded more coarsely.
func (a *Model) atNumber(x *Model) Model {
	var digits [2][maxRows]int64
	var before, sum poly
	var size, slope, rounding float64 // by Horner's rule too: Σ|c_j|·reachʲ, its derivative, and the errors
	reach := x.size()
	goal := newStepGoal(a.precision.goal(a.norm, 0), reach, a.mid.terms)
	for j := a.mid.terms - 1; j >= 0; j-- {
		slope, size = float64(slope*reach)+size+tiny, float64(size*reach)+math.Abs(a.near[j])+tiny
		low := nearestPlace(goal.low(j))
		rows := max(low, placeOf(float64(5*(size+float64(rounding*reach)))+float64(0x1p21*unit(low)))) - low + 1
		before, sum = sum, poly{digits[j&1][:rows], 1, low, rows}
		sum.setProduct(&before, &x.mid)
		sum.addTerm(0, 1, &a.mid, j)
		rounding = float64(rounding*reach) + sum.productError(1, &before, &x.mid) + unit(low)
	}
	return a.precision.model(poly{append([]int64(nil), sum.digits...), 1, sum.low, sum.rows}, up(float64(slope*x.rad)+rounding))
}

// Slope holds the derivative of the polynomial of a, exactly.
func (a Model) Slope() Model {
	if !a.Defined() {
		return a
	}
	z := newPoly(max(a.mid.terms-1, 1), a.mid.low, a.mid.top()+1)
	for j := 1; j < a.mid.terms; j++ {
		var s sum
		for r := range z.rows {
			z.digits[r*z.terms+j-1], s = s.plus(a.mid.at(z.low+r, j), int64(j)).split()
		}
	}
	return a.precision.model(z, 0)
}

// integralOverS holds the integral of a from 0 to s, divided by s.
func (a Model) integralOverS() Model {
	if !a.Defined() {
		return a
	}
	low := nearestPlace(lowFor(a.precision.goal(a.norm, 0), 8*a.mid.terms))
	z := newPoly(a.mid.terms, low, topFor(a.norm, low))
	for j := range z.terms {
		z.setQuotient(j, &a.mid, j, j+1)
	}
	return a.precision.model(z, up(a.rad+float64(float64(z.terms)*unit(low))))
}

// integral holds the integral of a from 0 to s.
func (a Model) integral() Model {
	if a.Terms() == MaxTerms {
		a = a.precision.model(a.mid.slice(0, MaxTerms-1), up(a.rad+math.Abs(a.near[MaxTerms-1])))
	}
	return a.integralOverS().timesS()
}

// Mean holds the mean of a over [−1,1].
func (a Model) Mean() Model {
	left, right := a.integralOverS().Ends()
	return left.Add(right).Ldexp(-1)
}

// MeanAbs is at least the mean of |a| over [−1,1]: by the Cauchy-Schwarz inequality, the root of the mean of the square.
func (a Model) MeanAbs() ball.Upper {
	if a.norm <= a.Rad() {
		return a.Mag()
	}
	return a.Mag().Min(ball.AtMost(up(a.rootMeanSquare() + a.rad)))
}

// Sup is Mag for a polynomial whose terms cancel. One of n terms is at most n times the root of its mean square (Lemma L5).
func (a Model) Sup() ball.Upper {
	if a.norm <= a.Rad() {
		return a.Mag()
	}
	return a.Mag().Min(ball.AtMost(up(float64(float64(a.Terms())*a.rootMeanSquare()) + a.rad)))
}

// rootMeanSquare is that of the polynomial of a, or more, but for the rounding that up makes good.
func (a Model) rootMeanSquare() float64 {
	_, exponent := math.Frexp(a.norm)
	scaled := a.Mid().Ldexp(-exponent)
	return math.Ldexp(math.Sqrt(scaled.Mul(scaled).Mean().size()), exponent)
}

// Variation is at least the variation of the polynomial of a over [−1,1], where each power of s varies by 2.
func (a Model) Variation() ball.Upper { return a.Mid().Swing().Times(2) }
