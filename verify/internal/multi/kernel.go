package multi

import (
	"math"
	"math/bits"
)

// Products of polynomials (Lemma X2). Numbers, short polynomials and long ones each have the order of work that suits
// them, and all three give the same digits. The tests hold them to plain products of rationals.

// sum is a signed integer of 128 bits.
type sum struct{ hi, lo uint64 }

// plus adds a·b. The unsigned product is too large by 2⁶⁴·b if a < 0, and by 2⁶⁴·a if b < 0.
func (s sum) plus(a, b int64) sum {
	hi, lo := bits.Mul64(uint64(a), uint64(b))
	s.lo, lo = bits.Add64(s.lo, lo, 0)
	s.hi, _ = bits.Add64(s.hi, hi-uint64(a>>63&b+b>>63&a), lo)
	return s
}

// add adds a.
func (s sum) add(a int64) sum {
	lo, carry := bits.Add64(s.lo, uint64(a), 0)
	hi, _ := bits.Add64(s.hi, uint64(a>>63), carry)
	return sum{hi, lo}
}

func (s sum) split() (digit int64, carry sum) {
	lo, c := bits.Add64(s.lo, half, 0)
	hi := s.hi + c
	return int64(s.lo<<(64-width)) >> (64 - width), sum{uint64(int64(hi) >> width), hi<<(64-width) | lo>>width}
}

// productError bounds the error, in all, of the terms of z that hold count products of a term of a and one of b.
func (z *poly) productError(count int, a, b *poly) float64 {
	if a.low+b.low >= z.low {
		return 0
	}
	return float64(count*(min(a.rows, b.rows)+2)) * unit(z.low) / 3
}

// setProduct sets the number z to the product of two others.
func (z *poly) setProduct(a, b *poly) {
	var s sum
	var digit int64
	x, y, diagonal := a.digits, b.digits, z.low-1-a.low-b.low
	for out := -1; out < len(z.digits); out, diagonal = out+1, diagonal+1 {
		for i := min(diagonal, len(x)-1); i >= 0 && uint(diagonal-i) < uint(len(y)); i-- {
			s = s.plus(x[i], y[diagonal-i])
		}
		if digit, s = s.split(); out >= 0 {
			z.digits[out] = digit
		}
	}
}

// lengths holds the lengths of the rows of a polynomial, less their last zeros.
type lengths [maxRows]int16

// measure finds them, for the first terms of z.
func (used *lengths) measure(z *poly, terms int) {
	for r := range z.rows {
		row := z.digits[r*z.terms:][:min(terms, z.terms)]
		for len(row) > 0 && row[len(row)-1] == 0 {
			row = row[:len(row)-1]
		}
		used[r] = int16(len(row))
	}
}

// setByRows sets a new z to the first terms of a·b. It takes one place at a time, so that its loops run along the rows.
func (z *poly) setByRows(a, b *poly) {
	var few [16]sum
	sums := few[:min(z.terms, len(few))]
	if z.terms > len(few) {
		var many [MaxTerms]sum
		sums = many[:z.terms]
	}
	var first, second lengths
	first.measure(a, z.terms)
	second.measure(b, z.terms)
	reached := 0 // the sums from here on are 0
	for out := -1; out < z.rows; out++ {
		diagonal := z.low + out - a.low - b.low
		for r := max(0, diagonal-b.rows+1); r <= diagonal && r < a.rows; r++ {
			x, y := a.digits[r*a.terms:][:first[r]], b.digits[(diagonal-r)*b.terms:][:second[diagonal-r]]
			if len(x) < len(y) {
				x, y = y, x
			}
			if len(y) > 0 {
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

// lifted is a polynomial that is laid out for long sums of products. The top bit of each digit is flipped, so that as
// an unsigned number it is 2⁶³ more: the processor multiplies those faster.
type lifted struct {
	poly
	used lengths
}

const topBit = math.MinInt64

// direction says whether the terms of a lifted polynomial lie in their order.
type direction bool

const forward, backward direction = false, true

func lift(z *poly, order direction) (l lifted) {
	l.poly = newPoly(z.terms, z.low, z.top())
	l.used.measure(z, z.terms)
	for r := range z.rows {
		row := l.row(r)
		for j, digit := range z.row(r)[:l.used[r]] {
			if order == backward {
				j = len(row) - 1 - j
			}
			row[j] = digit ^ topBit
		}
	}
	return l
}

// setConvolution sets the term k to Σ a_i·b_(m−i), for an a that lies forward and a b that lies backward.
func (z *poly) setConvolution(k int, a, b *lifted, m int) {
	var s sum
	var digit int64
	for out := -1; out < z.rows; out++ {
		diagonal := z.low + out - a.low - b.low
		for r := max(0, diagonal-b.rows+1); r <= diagonal && r < a.rows; r++ {
			if from, to := max(0, m+1-int(b.used[diagonal-r])), min(m+1, int(a.used[r])); from < to {
				x, y := r*a.terms, (diagonal-r+1)*b.terms-1-m
				s = s.dot(a.digits[x+from:x+to], b.digits[y+from:y+to])
			}
		}
		if digit, s = s.split(); out >= 0 {
			z.digits[out*z.terms+k] = digit
		}
	}
}

// dot adds Σ x_i·y_i, given the lifted digits. Their products sum to that, plus 2⁶³·Σ(x_i + y_i), plus 2¹²⁶ for each. The
// sum that is wanted is below 2¹²² in size, so its lowest 126 bits tell it, and for those Σ(x_i + y_i) is needed only
// modulo 2⁶³.
func (s sum) dot(x, y []int64) sum {
	var hi, lo, linear, carry uint64
	y = y[:len(x)]
	for i := range x {
		upper, lower := bits.Mul64(uint64(x[i]), uint64(y[i]))
		lo, carry = bits.Add64(lo, lower, 0)
		hi, _ = bits.Add64(hi, upper, carry)
		linear += uint64(x[i] + y[i])
	}
	lo, carry = bits.Sub64(lo, linear<<63, 0)
	hi, _ = bits.Sub64(hi, linear>>1, carry)
	s.lo, carry = bits.Add64(s.lo, lo, 0)
	s.hi, _ = bits.Add64(s.hi, uint64(int64(hi<<2)>>2), carry)
	return s
}

// setProducts sets a new z to the first terms of a·b.
func (z *poly) setProducts(a, b *poly) {
	switch {
	case a.terms == 1 && b.terms == 1:
		z.setProduct(a, b)
	case isShort(min(a.terms, b.terms, z.terms)):
		z.setByRows(a, b)
	default:
		x, y := lift(a, forward), lift(b, backward)
		for k := range z.terms {
			z.setConvolution(k, &x, &y, k)
		}
	}
}
