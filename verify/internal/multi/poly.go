package multi

import "math"

// A coefficient is a sum of digits d·2^(58·place), with −2⁵⁷ ≤ d < 2⁵⁷. The digits of one place, over all the terms of a
// polynomial, make a row. Since digits have signs, a small coefficient of either sign has zeros in the upper rows; so
// those rows are short, and a product of two polynomials is a few short products of rows of single words.

const (
	width           = 58
	half            = 1 << (width - 1)
	lowest, highest = -17, 16 // the places
	maxRows         = highest - lowest + 1
	// MaxTerms is the most terms of a model. With maxRows it keeps a sum of products of digits below 2¹²⁷.
	MaxTerms = 224
)

// unit is the value of the digit 1 at a place from lowest to highest + 1.
func unit(place int) float64 { return math.Float64frombits(uint64(1023+width*place) << 52) }

// placeOf returns the highest place whose unit is at most x, or else lowest.
func placeOf(x float64) int {
	exponent := int(math.Float64bits(x)>>52&0x7ff) - 1023
	return max(exponent-width*lowest, 0)/width + lowest
}

// nearestPlace returns the place that is nearest to one that the effort has chosen.
func nearestPlace(choice int) int { return min(max(choice, lowest), highest) }

// poly is an exact polynomial. The digit of the term j at the place low + r is digits[r·terms + j].
type poly struct {
	digits           []int64
	terms, low, rows int
}

func newPoly(terms, low, top int) poly {
	rows := max(top-low+1, 0)
	return poly{make([]int64, terms*rows), terms, low, rows}
}

func (z *poly) top() int { return z.low + z.rows - 1 }

func (z *poly) row(r int) []int64 { return z.digits[r*z.terms : (r+1)*z.terms] }

// at returns any digit of a term.
func (z *poly) at(place, j int) int64 {
	if r := place - z.low; uint(r) < uint(z.rows) {
		return z.digits[r*z.terms+j]
	}
	return 0
}

// near returns a coefficient, with a relative error below 2⁻⁴⁶ (Lemma X1).
func (z *poly) near(j int) (sum float64) {
	for r := range z.rows {
		sum += float64(float64(z.digits[r*z.terms+j]) * unit(z.low+r))
	}
	return sum
}

// slice returns the terms from one number to before another, as a new polynomial. Those past the last are 0.
func (z *poly) slice(from, to int) poly {
	part := newPoly(to-from, z.low, z.top())
	for r := range z.rows {
		copy(part.row(r), z.row(r)[min(from, z.terms):])
	}
	return part
}

// split writes a number as digit + carry·2⁵⁸.
func split(n int64) (digit, carry int64) {
	carry = (n + half) >> width
	return n - carry<<width, carry
}

// The methods that set or change a term work modulo unit(top + 1). They are right if the result is less than a quarter
// of that in size.

// topFor returns the highest place that a result up to size needs, if it is rounded at the place low by Lemma X2.
func topFor(size float64, low int) int {
	return max(low, placeOf(float64(4*size)+float64(0x1p21*unit(low))))
}

// carry brings digits of a size below 2⁶² back into their range.
func (z *poly) carry() {
	for j := range z.terms {
		z.carryTerm(j)
	}
}

func (z *poly) carryTerm(j int) {
	var carry int64
	for digits := z.digits; j < len(digits); j += z.terms {
		digits[j], carry = split(digits[j] + carry)
	}
}

// setQuotient sets the term k to a_i/n, for n from 1 to MaxTerms, with an error below unit(z.low). It is long division, in
// which the rest times 2⁵⁸ would not fit in a word; so 2⁵⁸ is written as whole·n + part.
func (z *poly) setQuotient(k int, a *poly, i, n int) {
	divisor, rest := int64(n), int64(0)
	whole, part := 1<<width/divisor, 1<<width%divisor
	for r := max(z.top(), a.top()) - z.low; r >= 0; r-- {
		dividend := rest*part + a.at(z.low+r, i)
		if r < z.rows {
			z.digits[r*z.terms+k] = rest*whole + dividend/divisor
		}
		rest = dividend % divisor
	}
	z.carryTerm(k)
}

// addTerm adds sign·a_i to the term k, less the digits below z.low: with an error below unit(z.low).
func (z *poly) addTerm(k int, sign int64, a *poly, i int) {
	var carry int64
	for r := range z.rows {
		z.digits[r*z.terms+k], carry = split(z.digits[r*z.terms+k] + sign*a.at(z.low+r, i) + carry)
	}
}
