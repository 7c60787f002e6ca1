// Package multi is the stages' arithmetic of many digits, for searches and estimates. It truncates, keeps no bound on its
// errors, and gives the same bits on every machine.
package multi

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"
)

const maxLimbs = 15

// Real is a floating-point number. A result has as many limbs as the longer operand. The zero value is 0.
type Real struct {
	limbs    [maxLimbs]uint64 // of a fraction in [½,1), the highest first
	exponent int32
	n        uint8
	sign     int8 // −1, 0 or 1
	nan      bool
}

const maxExponent = 1 << 28

// NaN is the result of an operation outside its domain.
func NaN() Real { return Real{nan: true} }

// IsNaN reports whether a is no number.
func (a Real) IsNaN() bool { return a.nan }

// Sign returns −1, 0 or 1; it is 0 for NaN.
func (a Real) Sign() int { return int(a.sign) }

func fromFloat(f float64, n int) Real {
	if f == 0 || !(math.Abs(f) <= math.MaxFloat64) {
		return Real{n: uint8(n), nan: f != 0}
	}
	fraction, exponent := math.Frexp(f)
	a := Real{exponent: int32(exponent), n: uint8(n), sign: int8(cmp.Compare(f, 0))}
	a.limbs[0] = (math.Float64bits(fraction) | 1<<52) << 11
	return a
}

// Float returns a, truncated.
func (a Real) Float() float64 {
	if a.nan {
		return math.NaN()
	}
	return math.Ldexp(float64(int64(a.sign)*int64(a.limbs[0]>>11)), int(a.exponent)-53)
}

// Size is about |a|.
func (a Real) Size() float64 { return math.Abs(a.Float()) }

// Rat returns a number exactly.
func (a Real) Rat() *big.Rat {
	n := new(big.Int)
	for _, limb := range a.limbs[:a.n] {
		n.Add(n.Lsh(n, 64), new(big.Int).SetUint64(limb))
	}
	f := new(big.Float).SetInt(n.Mul(n, big.NewInt(int64(a.sign))))
	r, _ := f.SetMantExp(f, int(a.exponent)-64*int(a.n)).Rat(nil)
	return r
}

// set makes a the fraction in words, times 2^exponent. It keeps a.n and, unless that is 0, a.sign.
func (a *Real) set(words []uint64, exponent int) {
	for len(words) > 0 && words[0] == 0 {
		words, exponent = words[1:], exponent-64
	}
	if len(words) == 0 || exponent < -maxExponent || exponent > maxExponent {
		a.sign, a.nan = 0, len(words) > 0 && exponent > 0
		return
	}
	shift := uint(bits.LeadingZeros64(words[0]))
	a.exponent = int32(exponent - int(shift))
	for i := range min(int(a.n), len(words)) {
		if a.limbs[i] = words[i] << shift; i+1 < len(words) {
			a.limbs[i] |= words[i+1] >> (64 - shift)
		}
	}
}

// shifted writes the fraction of a, moved right by a number of bits, into words, which must be 0.
func (a *Real) shifted(words []uint64, by int) {
	whole, part := by/64, uint(by%64)
	for i := 0; i < int(a.n) && whole+i < len(words); i++ {
		if words[whole+i] |= a.limbs[i] >> part; whole+i+1 < len(words) {
			words[whole+i+1] = a.limbs[i] << (64 - part)
		}
	}
}

// Neg is −a.
func (a Real) Neg() Real {
	a.sign = -a.sign
	return a
}

// Abs is |a|.
func (a Real) Abs() Real {
	a.sign *= a.sign
	return a
}

// Ldexp is a·2ᵏ.
func (a Real) Ldexp(k int) Real {
	if a.sign != 0 {
		a.exponent += int32(k)
	}
	return a
}

// Compare orders two numbers.
func Compare(a, b *Real) int {
	if a.sign != b.sign || a.sign == 0 {
		return cmp.Compare(a.sign, b.sign)
	}
	return int(a.sign) * compareSizes(a, b)
}

func compareSizes(a, b *Real) int {
	order := cmp.Compare(a.exponent, b.exponent)
	for i := uint8(0); order == 0 && i < max(a.n, b.n); i++ {
		order = cmp.Compare(a.limbs[i], b.limbs[i])
	}
	return order
}

// Add is a + b.
func (a Real) Add(b Real) (sum Real) {
	sum.add(&a, &b)
	return sum
}

// Sub is a − b.
func (a Real) Sub(b Real) (difference Real) {
	b.sign = -b.sign
	difference.add(&a, &b)
	return difference
}

// add and mul set a zero Real.
func (a *Real) add(x, y *Real) {
	n := max(x.n, y.n)
	if x.nan || y.nan {
		a.nan = true
		return
	}
	if x.sign == 0 || y.sign != 0 && compareSizes(x, y) < 0 {
		x, y = y, x
	}
	if y.sign == 0 {
		*a = *x
		a.n = n
		return
	}
	var buffer [maxLimbs + 2]uint64 // a word for the carry, and one below the last limb
	words := buffer[:n+2]
	y.shifted(words[1:], int(x.exponent-y.exponent))
	var carry uint64
	if x.sign == y.sign {
		for i := n; i > 0; i-- {
			words[i], carry = bits.Add64(x.limbs[i-1], words[i], carry)
		}
		words[0] = carry
	} else {
		words[n+1], carry = bits.Sub64(0, words[n+1], 0)
		for i := n; i > 0; i-- {
			words[i], carry = bits.Sub64(x.limbs[i-1], words[i], carry)
		}
	}
	a.n, a.sign = n, x.sign
	a.set(words, int(x.exponent)+64)
}

// Mul is a·b.
func (a Real) Mul(b Real) (product Real) {
	product.mul(&a, &b)
	return product
}

// MulFloat is a·f.
func (a Real) MulFloat(f float64) (product Real) {
	product.mul(&a, new(fromFloat(f, 1)))
	return product
}

func (a *Real) mul(x, y *Real) {
	a.n, a.nan, a.sign = max(x.n, y.n), x.nan || y.nan, x.sign*y.sign
	if a.sign == 0 {
		return
	}
	var buffer [maxLimbs + 1]uint64
	upperProduct(buffer[:a.n+1], x.limbs[:x.n], y.limbs[:y.n])
	a.set(buffer[:a.n+1], int(x.exponent)+int(y.exponent))
}

// upperProduct sets z to the first words of the product of two fractions, less the carries from further down.
func upperProduct(z, x, y []uint64) {
	var low, middle, high uint64
	for column := len(z) - 2; column >= 0; column-- {
		for i := max(0, column-len(y)+1); i <= column && i < len(x); i++ {
			hi, lo := bits.Mul64(x[i], y[column-i])
			low, lo = bits.Add64(low, lo, 0)
			middle, lo = bits.Add64(middle, hi, lo)
			high, _ = bits.Add64(high, 0, lo)
		}
		z[column+1], low, middle, high = low, middle, high, 0
	}
	z[0] = low
}

// Div is a/b, by Newton's method for 1/b.
func (a Real) Div(b Real) Real {
	if b.sign == 0 {
		return NaN()
	}
	n, exponent := int(max(a.n, b.n)), int(b.exponent)
	b.exponent = 0
	inverse, two := fromFloat(1/b.Float(), n), fromFloat(2, 1)
	for good := 51; good < 64*n; good *= 2 {
		inverse = inverse.Mul(two.Sub(inverse.Mul(b)))
	}
	return a.Mul(inverse).Ldexp(-exponent)
}

// PowInt is aᵏ.
func (a Real) PowInt(k int) Real {
	switch {
	case k == 1 || a.nan:
		return a
	case k == 0:
		return fromFloat(1, int(max(a.n, 1)))
	case k < 0:
		return fromFloat(1, 1).Div(a).PowInt(-k)
	case k%2 == 1:
		return a.PowInt(k - 1).Mul(a)
	}
	return a.Mul(a).PowInt(k / 2)
}

// Vector holds numbers of one precision, in less room than a slice of them.
type Vector struct {
	words  []uint64
	stride int
}

// At returns a number.
func (v Vector) At(i int) (a Real) {
	words := v.words[i*v.stride : (i+1)*v.stride]
	a.exponent, a.sign, a.n = int32(words[0]>>32), int8(words[0]), uint8(v.stride-1)
	copy(a.limbs[:], words[1:])
	return a
}

// Append adds a number, with 0 for NaN.
func (v *Vector) Append(a Real) {
	v.words = append(append(v.words, uint64(a.exponent)<<32|uint64(uint8(a.sign))), a.limbs[:v.stride-1]...)
}
