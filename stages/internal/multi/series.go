package multi

import (
	"math"
	"math/bits"
)

// wholeBits is the room, with the sign, that a fixed-point number has before its point.
const wholeBits = 32

// Series holds the coefficients of a polynomial, in powers or in Chebyshev polynomials, as fixed-point numbers in
// two's complement. They and the polynomial's values must stay well below 2³¹.
type Series struct {
	words []uint64
	n     int
}

type fixed [maxLimbs]uint64

// Len returns the number of coefficients.
func (s Series) Len() int { return len(s.words) / s.n }

func (s Series) term(j int) []uint64 { return s.words[j*s.n : (j+1)*s.n] }

// Resized returns a copy with zeros added, or with its last terms left out.
func (s Series) Resized(terms int) Series {
	words := make([]uint64, terms*s.n)
	copy(words, s.words)
	return Series{words, s.n}
}

// addTo and subtractFrom change z, which is no longer than x.
func addTo(z, x []uint64) {
	var carry uint64
	for i := len(z) - 1; i >= 0; i-- {
		z[i], carry = bits.Add64(z[i], x[i], carry)
	}
}

func subtractFrom(z, x []uint64) {
	var borrow uint64
	for i := len(z) - 1; i >= 0; i-- {
		z[i], borrow = bits.Sub64(z[i], x[i], borrow)
	}
}

func fromFixed(words []uint64) Real {
	var size fixed
	a := Real{n: uint8(len(words)), sign: 1}
	if int64(words[0]) < 0 {
		subtractFrom(size[:a.n], words)
		words, a.sign = size[:a.n], -1
	}
	a.set(words, wholeBits)
	return a
}

// At returns a coefficient.
func (s Series) At(j int) Real { return fromFixed(s.term(j)) }

// Add adds a to a coefficient. It reports false, and changes nothing, if a is NaN or too large.
func (s Series) Add(j int, a Real) bool {
	if a.nan || a.sign != 0 && a.exponent > wholeBits-8 {
		return false
	}
	var size fixed
	if a.sign != 0 {
		a.shifted(size[:s.n], wholeBits-int(a.exponent))
	}
	if a.sign < 0 {
		subtractFrom(s.term(j), size[:])
	} else {
		addTo(s.term(j), size[:])
	}
	return true
}

// AddFloat is Add for a float.
func (s Series) AddFloat(j int, f float64) bool { return s.Add(j, fromFloat(f, 1)) }

// fraction returns |x|, brought below 1.
func fraction(x *Real, n int) (f fixed) {
	switch {
	case x.sign == 0:
	case x.exponent > 0:
		for i := range n {
			f[i] = ^uint64(0)
		}
	default:
		x.shifted(f[:n], -int(x.exponent))
	}
	return f
}

// scale sets the first words of z, which has one more than a, to the fixed-point number a times a fraction.
func scale(z, a, fraction []uint64) {
	upperProduct(z, a, fraction)
	if int64(a[0]) < 0 {
		var borrow uint64
		for i := min(len(a), len(fraction)) - 1; i >= 0; i-- {
			z[i], borrow = bits.Sub64(z[i], fraction[i], borrow)
		}
	}
}

// Powers returns Σ c_j·xʲ, for |x| ≤ 1. If x is small, the first steps of Horner's rule need fewer words.
func (s Series) Powers(x Real) Real {
	if x.nan {
		return x
	}
	size, gain := fraction(&x, s.n), max(-int(x.exponent), 0)
	var sum fixed
	var product [maxLimbs + 1]uint64
	for j := s.Len() - 1; j >= 0; j-- {
		n := max(s.n-max(j*gain-4, 0)/64, 1)
		scale(product[:n+1], sum[:n], size[:n])
		var carry uint64
		if c := s.term(j); x.sign < 0 {
			for i := n - 1; i >= 0; i-- {
				sum[i], carry = bits.Sub64(c[i], product[i], carry)
			}
		} else {
			for i := n - 1; i >= 0; i-- {
				sum[i], carry = bits.Add64(c[i], product[i], carry)
			}
		}
	}
	return fromFixed(sum[:s.n])
}

// Rough is a series, less the last terms and words that do not count.
type Rough struct {
	Series
	terms, limbs int
}

// Within returns the series for values that may err by tolerance.
func (s Series) Within(tolerance float64) Rough {
	_, exponent := math.Frexp(min(max(tolerance, 0x1p-1000), 1))
	const guard = 10 // bits, for the errors of Clenshaw's rule
	r := Rough{s, s.Len(), min((wholeBits+guard-exponent+63)/64, s.n)}
	for r.terms > 0 && isBelow(s.term(r.terms-1), wholeBits+3-exponent) {
		r.terms--
	}
	return r
}

// isBelow reports whether so many first bits of a fixed-point number only repeat its sign.
func isBelow(words []uint64, count int) bool {
	sign := uint64(int64(words[0]) >> 63)
	for i, word := range words {
		if word != sign {
			return 64*i+bits.LeadingZeros64(word^sign) >= count
		}
	}
	return true
}

// Chebyshev returns Σ c_j·T_j(x), for |x| ≤ 1.
func (s Series) Chebyshev(x Real) Real { return Rough{s, s.Len(), s.n}.Chebyshev(x) }

// Chebyshev is Clenshaw's rule.
func (r Rough) Chebyshev(x Real) Real {
	n, size := r.limbs, fraction(&x, r.limbs)
	factor := size[:n]
	for len(factor) > 1 && factor[len(factor)-1] == 0 {
		factor = factor[:len(factor)-1]
	}
	var first, second fixed
	var product [maxLimbs + 1]uint64
	last, before := first[:n], second[:n]
	for j := r.terms - 1; j >= 0; j-- {
		scale(product[:n+1], last, factor)
		step(before, r.term(j), product[:], min(uint(j), 1), x.sign < 0)
		last, before = before, last
	}
	value := fromFixed(last)
	value.n = uint8(r.n)
	return value
}

// step sets z to c − z ± product·2^shift, with a shift of 0 or 1.
func step(z, c, product []uint64, shift uint, negative bool) {
	var flip, carry, borrow, below uint64
	if negative {
		flip, carry = ^uint64(0), 1
	}
	c, product = c[:len(z)], product[:len(z)]
	for i := len(z) - 1; i >= 0; i-- {
		word := product[i]<<(shift&1) | below
		below = product[i] >> 63 & uint64(shift)
		word, carry = bits.Add64(word^flip, c[i], carry)
		z[i], borrow = bits.Sub64(word, z[i], borrow)
	}
}

// InPowers converts a Chebyshev series, exactly. It is Clenshaw's rule on polynomials.
func (s Series) InPowers() Series {
	empty := Series{n: s.n}
	last, before := empty.Resized(s.Len()), empty.Resized(s.Len())
	for j := s.Len() - 1; j >= 0; j-- {
		for k := range s.Len() - j {
			var next fixed
			if k == 0 {
				copy(next[:], s.term(j))
			} else if copy(next[:], last.term(k-1)); j > 0 {
				addTo(next[:s.n], next[:])
			}
			subtractFrom(next[:s.n], before.term(k))
			copy(before.term(k), next[:])
		}
		last, before = before, last
	}
	return last
}

// Minus returns s − t.
func (s Series) Minus(t Series) Series {
	difference := s.Resized(max(s.Len(), t.Len()))
	for j := range t.Len() {
		subtractFrom(difference.term(j), t.term(j))
	}
	return difference
}
