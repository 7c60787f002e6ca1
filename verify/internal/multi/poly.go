package multi

import (
	"math"
	"math/bits"
)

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
		sum += float64(z.digits[r*z.terms+j]) * unit(z.low+r)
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

// carry brings digits of a size below 2⁶² back into their range.
func (z *poly) carry() {
	for j := range z.terms {
		var carry int64
		for i := j; i < len(z.digits); i += z.terms {
			z.digits[i], carry = split(z.digits[i] + carry)
		}
	}
}

// addTerm adds sign·a_i to the term k, less the digits below z.low: with an error below unit(z.low).
func (z *poly) addTerm(k int, sign int64, a *poly, i int) {
	var carry int64
	for r := range z.rows {
		z.digits[r*z.terms+k], carry = split(z.digits[r*z.terms+k] + sign*a.at(z.low+r, i) + carry)
	}
}

// sum is a signed integer of 128 bits.
type sum struct{ hi, lo uint64 }

// plus adds a·b. The unsigned product is too large by 2⁶⁴·b if a < 0, and by 2⁶⁴·a if b < 0.
func (s sum) plus(a, b int64) sum {
	hi, lo := bits.Mul64(uint64(a), uint64(b))
	s.lo, lo = bits.Add64(s.lo, lo, 0)
	s.hi, _ = bits.Add64(s.hi, hi-uint64(a>>63&b+b>>63&a), lo)
	return s
}

func (s sum) split() (digit int64, carry sum) {
	lo, c := bits.Add64(s.lo, half, 0)
	hi := s.hi + c
	return int64(s.lo<<(64-width)) >> (64 - width), sum{uint64(int64(hi) >> width), hi<<(64-width) | lo>>width}
}

// setProduct sets the term k to a_i·b_j, within productError(1, …) (Lemma X2).
func (z *poly) setProduct(k int, a *poly, i int, b *poly, j int) {
	var s sum
	var digit int64
	x, y, xStep, yStep := a.digits, b.digits, a.terms, b.terms
	for out := -1; out < z.rows; out++ {
		diagonal := z.low + out - a.low - b.low
		first := max(0, diagonal-b.rows+1)
		end, q := min(diagonal+1, a.rows)*xStep, (diagonal-first)*yStep+j
		for p := first*xStep + i; p < end; p, q = p+xStep, q-yStep {
			s = s.plus(x[p], y[q])
		}
		if digit, s = s.split(); out >= 0 {
			z.digits[out*z.terms+k] = digit
		}
	}
}

// ragged is a polynomial with the lengths of its rows, less their last zeros.
type ragged struct {
	*poly
	used [maxRows]int16
}

func (g *ragged) measure(z *poly) {
	g.poly = z
	for r := range z.rows {
		row := z.row(r)
		for len(row) > 0 && row[len(row)-1] == 0 {
			row = row[:len(row)-1]
		}
		g.used[r] = int16(len(row))
	}
}

// setConvolution sets the term k to Σ a_i·b_(m−i), within productError(the number of those products, …) (Lemma X2).
func (z *poly) setConvolution(k int, a, b *ragged, m int) {
	var s sum
	var digit int64
	for out := -1; out < z.rows; out++ {
		diagonal := z.low + out - a.low - b.low
		for r := max(0, diagonal-b.rows+1); r <= diagonal && r < a.rows; r++ {
			if from, to := max(0, m+1-int(b.used[diagonal-r])), min(m+1, int(a.used[r])); from < to {
				x, y := r*a.terms, (diagonal-r)*b.terms+m+1
				s = s.dot(a.digits[x+from:x+to], b.digits[y-to:y-from])
			}
		}
		if digit, s = s.split(); out >= 0 {
			z.digits[out*z.terms+k] = digit
		}
	}
}

// dot adds the products of x with y reversed.
func (s sum) dot(x, y []int64) sum {
	for i, j := 0, len(y)-1; i < len(x) && j >= 0; i, j = i+1, j-1 {
		s = s.plus(x[i], y[j])
	}
	return s
}

// productError bounds the error, in all, of the terms of z that hold count products of a term of a and one of b.
func (z *poly) productError(count int, a, b *poly) float64 {
	if a.low+b.low >= z.low {
		return 0
	}
	return float64(count*(min(a.rows, b.rows)+2)) * unit(z.low) / 3
}
