// Package multi is the verifier's arithmetic of any precision: Taylor models with coefficients of many words and one float
// radius. A model of one term is a ball. The proofs are in docs/mathematics/digits.md.
//
// Sums are exact. A product is rounded and cut short, and all that it drops goes into the radius. The radius of a
// quotient or an exponential comes from how nearly its polynomial solves its equation: p is near 1/b if 1 − p·b is
// small. So the precision only steers, and no proof depends on it.
package multi

import (
	"cmp"
	"math"
	"math/big"

	"github.com/ergocert/ergocert/verify/internal/ball"
)

// Model is the set of functions of s in [−1,1] that stay within a radius of a polynomial. It is immutable. The result of
// an operation holds the true result for all functions of its operands, and has the precision of the first. The zero
// value is undefined, and so is every result computed from it, or outside the domain of its operation, or past 2⁹²⁰.
type Model struct {
	precision *Precision
	mid       poly
	near      []float64 // the coefficients, by poly.near
	norm      float64   // at least the sum of their sizes
	rad       float64
}

const (
	// inflate lifts a bound that was computed with up to 2,000 roundings, and from near values, above the exact one.
	inflate = 1 + 0x1p-40
	// tiny covers the underflows of such a computation.
	tiny    = 0x1p-1000
	largest = 0x1p920
)

// up lifts a bound that was computed in plain floats, from numbers that are not negative, above its true value (Lemma X1).
func up(bound float64) float64 { return float64(bound*inflate) + tiny }

// model takes over mid. It is undefined unless the digits, places and terms are within the limits that Lemmas X1 and X2 assume,
// so that no guess can break those.
func (p *Precision) model(mid poly, rad float64) Model {
	isZero := func(row []int64) bool {
		for _, digit := range row {
			if digit != 0 {
				return false
			}
		}
		return true
	}
	for mid.rows > 0 && isZero(mid.row(mid.rows-1)) {
		mid.rows--
	}
	mid.digits = mid.digits[:mid.rows*mid.terms]
	for mid.rows > 0 && isZero(mid.row(0)) {
		mid.digits, mid.low, mid.rows = mid.digits[mid.terms:], mid.low+1, mid.rows-1
	}
	if mid.rows == 0 {
		mid.low = 0
	}
	if mid.low < lowest || mid.top() > highest || mid.terms < 1 || mid.terms > MaxTerms {
		return Model{}
	}
	near, norm, excess := make([]float64, mid.terms), 0.0, int64(0)
	for r := range mid.rows { // as poly.near does
		value := unit(mid.low + r)
		for j, digit := range mid.row(r)[:len(near)] {
			near[j] += float64(float64(digit) * value)
			excess |= (digit + half) >> width
		}
	}
	for _, c := range near {
		norm += math.Abs(c)
	}
	if excess != 0 || !(norm+rad <= largest && rad >= 0) {
		return Model{}
	}
	return Model{p, mid, near, norm * inflate, rad}
}

// Defined reports whether a holds any function.
func (a Model) Defined() bool { return a.precision != nil }

// Precision returns the precision of a model. That of an undefined one is nil, whose Int and Float are undefined too.
func (a Model) Precision() *Precision { return a.precision }

// Terms returns the number of coefficients.
func (a Model) Terms() int { return a.mid.terms }

// Near returns about the coefficient of sʲ, for guesses.
func (a Model) Near(j int) float64 {
	if j >= len(a.near) {
		return 0
	}
	return a.near[j]
}

// Rad returns the radius, which is +Inf if a is undefined.
func (a Model) Rad() float64 {
	if !a.Defined() {
		return math.Inf(1)
	}
	return a.rad
}

// Radius is Rad as a bound.
func (a Model) Radius() ball.Upper { return ball.AtMost(a.Rad()) }

// Mag is at least the size of every value of a.
func (a Model) Mag() ball.Upper { return ball.AtMost(a.size()) }

// Swing is at least the distance of every value of a from the constant term.
func (a Model) Swing() ball.Upper { return ball.AtMost(a.swing()) }

// size and swing are Mag and Swing, for the sums of Lemma X1.
func (a Model) size() float64 { return up(a.norm + a.Rad()) }

func (a Model) swing() float64 {
	swing := a.Rad()
	for j := 1; j < len(a.near); j++ {
		swing += math.Abs(a.near[j])
	}
	return up(swing)
}

// Mig is at most the size of every value of a, and not negative.
func (a Model) Mig() ball.Lower {
	return ball.AtLeast(max(math.Abs(a.Near(0))/inflate-a.swing(), 0) / inflate)
}

// Sign returns the strict sign of all the values of a, or 0 if none is proved.
func (a Model) Sign() int {
	if !a.Mig().Above(0) {
		return 0
	}
	return cmp.Compare(a.near[0], 0)
}

// Range contains every value of a.
func (a Model) Range() ball.Ball {
	if !a.Defined() {
		return ball.Undefined()
	}
	return ball.Exact(a.near[0]).Widen(ball.AtMost(up(a.swing() + float64(math.Abs(a.near[0])*0x1p-45))))
}

// Widen holds every function within r ≥ 0 of one of a.
func (a Model) Widen(r ball.Upper) Model { return a.widen(r.Float()) }

func (a Model) widen(r float64) Model {
	if a.rad = up(a.rad + r); !a.Defined() || !(r >= 0 && a.rad <= largest) {
		return Model{}
	}
	return a
}

// Mid is the polynomial of a alone.
func (a Model) Mid() Model {
	a.rad = 0
	return a
}

// Term is the coefficient of sʲ in the polynomial of a, exactly.
func (a Model) Term(j int) Model {
	if !a.Defined() || a.mid.terms == 1 && j == 0 {
		return a.Mid()
	}
	return a.precision.model(a.mid.slice(j, j+1), 0)
}

// Compare orders the constant terms of two defined models.
func Compare(a, b Model) int {
	for place := max(a.mid.top(), b.mid.top()); place >= min(a.mid.low, b.mid.low); place-- {
		if order := cmp.Compare(a.mid.at(place, 0), b.mid.at(place, 0)); order != 0 {
			return order
		}
	}
	return 0
}

// Int is the integer n.
func (p *Precision) Int(n int) Model {
	low, high := split(int64(n) % (1 << width))
	return p.model(poly{[]int64{low, high + int64(n)/(1<<width)}, 1, 0, 2}, 0)
}

// Float is the number, or the polynomial, with these coefficients: exactly, unless they have bits below 2⁻⁹⁸⁶.
func (p *Precision) Float(coefficients ...float64) Model {
	least, most := largest, 0.0
	for _, c := range coefficients {
		if c != 0 {
			least, most = min(least, math.Abs(c)), max(most, math.Abs(c))
		}
	}
	z, lost := newPoly(len(coefficients), placeOf(min(least, most)*0x1p-53), placeOf(4*most)), 0.0
	for j, c := range coefficients {
		for r := z.rows - 1; r >= 0 && c != 0; r-- {
			digit := math.Trunc(c / unit(z.low+r))
			z.digits[r*z.terms+j], c = int64(digit), c-float64(digit*unit(z.low+r)) // exact: it takes the upper bits off c
		}
		lost += math.Abs(c)
	}
	z.carry()
	return p.model(z, lost*inflate) // lost is NaN if a coefficient is not finite
}

// Ball holds the numbers of b.
func (p *Precision) Ball(b ball.Ball) Model {
	lo, hi := b.Ends()
	centre := float64(lo/2) + float64(hi/2)
	return p.Float(centre).Widen(b.Sub(ball.Exact(centre)).Mag())
}

// Polynomial is 2^exponent·Σ coefficients[j]·sʲ, exactly. It is undefined if exponent < −986.
func (p *Precision) Polynomial(coefficients []*big.Int, exponent int) Model {
	length := 0
	for _, c := range coefficients {
		length = max(length, c.BitLen())
	}
	if exponent < width*lowest {
		return Model{}
	}
	low := (exponent-width*lowest)/width + lowest
	shift := exponent - width*low
	z := newPoly(len(coefficients), low, low+(length+shift+2)/width)
	var rest, digit big.Int
	mask := big.NewInt(1<<width - 1)
	for j, c := range coefficients {
		rest.Lsh(rest.Abs(c), uint(shift))
		for r := 0; rest.Sign() > 0; r++ {
			z.digits[r*z.terms+j] = int64(c.Sign()) * digit.And(&rest, mask).Int64()
			rest.Rsh(&rest, width)
		}
	}
	z.carry()
	return p.model(z, 0)
}

// Rat holds r.
func (p *Precision) Rat(r *big.Rat) Model {
	return p.rats([]*big.Rat{r}, r.Num().BitLen()-r.Denom().BitLen())
}

// rats holds the polynomial with these coefficients, each rounded at the precision times 2^size.
func (p *Precision) rats(coefficients []*big.Rat, size int) Model {
	shift := min(max(p.bits+guard-size, 0)+width-1, -width*lowest) / width * width
	scaled, rounded := make([]*big.Int, len(coefficients)), 0
	for j, c := range coefficients {
		var rest big.Int
		if scaled[j], _ = new(big.Int).QuoRem(new(big.Int).Lsh(c.Num(), uint(shift)), c.Denom(), &rest); rest.Sign() != 0 {
			rounded++
		}
	}
	if rounded == 0 {
		return p.Polynomial(scaled, -shift)
	}
	return p.Polynomial(scaled, -shift).widen(math.Ldexp(float64(rounded), -shift))
}

// Coefficient returns the coefficient of sʲ, exactly.
func (a Model) Coefficient(j int) *big.Rat {
	n := new(big.Int)
	for r := a.mid.rows - 1; r >= 0 && j < a.mid.terms; r-- {
		n.Add(n.Lsh(n, width), big.NewInt(a.mid.row(r)[j]))
	}
	c := new(big.Rat).SetInt(n)
	return c.Mul(c, new(big.Rat).SetFloat64(unit(a.mid.low)))
}

// Bounds returns an interval that contains every value of a, or two nils if a is undefined.
func (a Model) Bounds() (lo, hi *big.Rat) {
	if !a.Defined() {
		return nil, nil
	}
	centre, swing := a.Coefficient(0), new(big.Rat).SetFloat64(a.swing())
	return new(big.Rat).Sub(centre, swing), centre.Add(centre, swing)
}
