package multi

import (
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
		subtractFrom(z[:len(a)], fraction)
	}
}

// Powers returns Σ c_j·xʲ, for |x| ≤ 1.
func (s Series) Powers(x Real) Real {
	if x.nan {
		return x
	}
	size := fraction(&x, s.n)
	var sum fixed
	var product [maxLimbs + 1]uint64
	for j := s.Len() - 1; j >= 0; j-- {
		scale(product[:s.n+1], sum[:s.n], size[:s.n])
		copy(sum[:], s.term(j))
		if x.sign < 0 {
			subtractFrom(sum[:s.n], product[:])
		} else {
			addTo(sum[:s.n], product[:])
		}
	}
	return fromFixed(sum[:s.n])
}

// Chebyshev returns Σ c_j·T_j(x), for |x| ≤ 1, by Clenshaw's rule.
func (s Series) Chebyshev(x Real) Real {
	size := fraction(&x, s.n)
	var first, second fixed
	var product [maxLimbs + 1]uint64
	last, before := first[:s.n], second[:s.n]
	for j := s.Len() - 1; j >= 0; j-- {
		scale(product[:s.n+1], last, size[:s.n])
		if j > 0 {
			addTo(product[:s.n], product[:])
		}
		if x.sign < 0 {
			addTo(before, product[:])
		} else {
			subtractFrom(before, product[:])
		}
		var borrow uint64
		for i, c := s.n-1, s.term(j); i >= 0; i-- {
			before[i], borrow = bits.Sub64(c[i], before[i], borrow)
		}
		last, before = before, last
	}
	return fromFixed(last)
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
