package multi

import "math/bits"

// Products of polynomials (Lemma X2). The tests hold them to plain products of rationals.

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

// measure finds those lengths, for the first terms.
func (z *poly) measure(used *[maxRows]int16, terms int) {
	for r := range z.rows {
		row := z.digits[r*z.terms:][:min(terms, z.terms)]
		for len(row) > 0 && row[len(row)-1] == 0 {
			row = row[:len(row)-1]
		}
		used[r] = int16(len(row))
	}
}

func newRagged(z *poly) (g ragged) {
	g.poly = z
	z.measure(&g.used, z.terms)
	return g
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

// pairing says which terms of two polynomials are multiplied.
type pairing bool

const (
	convolution pairing = false // the term k is Σ a_i·b_(k−i)
	termByTerm  pairing = true  // it is a_k·b_k
)

// setProducts sets every term of a new z, as setConvolution or setProduct would. It takes one place at a time, so that its
// loops run along the rows.
func (z *poly) setProducts(a, b *poly, how pairing) {
	var few [16]sum
	sums := few[:min(z.terms, len(few))]
	if z.terms > len(few) {
		var many [MaxTerms]sum
		sums = many[:z.terms]
	}
	var first, second [maxRows]int16
	a.measure(&first, z.terms)
	b.measure(&second, z.terms)
	reached := 0 // the sums from here on are 0
	for out := -1; out < z.rows; out++ {
		diagonal := z.low + out - a.low - b.low
		for r := max(0, diagonal-b.rows+1); r <= diagonal && r < a.rows; r++ {
			x, y := a.digits[r*a.terms:][:first[r]], b.digits[(diagonal-r)*b.terms:][:second[diagonal-r]]
			if len(x) < len(y) {
				x, y = y, x
			}
			switch {
			case len(y) == 0:
			case how == termByTerm:
				reached = max(reached, len(y))
				addTermByTerm(sums[:len(y)], x, y)
			default:
				count := min(len(x)+len(y)-1, len(sums))
				reached = max(reached, count)
				addConvolution(sums[:count], x, y)
			}
		}
		row := z.digits[max(out, 0)*z.terms:][:reached] // the digits below z.low are written over
		for k := range row {
			row[k], sums[k] = sums[k].split()
		}
		for reached > 0 && sums[reached-1] == (sum{}) && out >= 0 {
			reached--
		}
	}
}

func addTermByTerm(sums []sum, x, y []int64) {
	x, y = x[:len(sums)], y[:len(sums)]
	for k := range sums {
		sums[k] = sums[k].plus(x[k], y[k])
	}
}

// addConvolution takes the digits of y two at a time, with both in registers.
func addConvolution(sums []sum, x, y []int64) {
	for ; len(y) >= 2 && len(sums) >= 2; sums, y = sums[2:], y[2:] {
		addPair(sums, x[:min(len(x), len(sums))], y[0], y[1])
	}
	if len(y) > 0 {
		for k, digit := range x[:min(len(x), len(sums))] {
			sums[k] = sums[k].plus(digit, y[0])
		}
	}
}

// addPair adds x·(first + second·s).
func addPair(sums []sum, x []int64, first, second int64) {
	var before int64
	for k, digit := range x {
		sums[k], before = sums[k].plus(digit, first).plus(before, second), digit
	}
	if len(x) < len(sums) {
		sums[len(x)] = sums[len(x)].plus(before, second)
	}
}
