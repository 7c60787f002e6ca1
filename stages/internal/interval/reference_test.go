package interval

import (
	"math"
	"math/big"
)

// The references below are good to far more than 200 bits, and share nothing with the kernels.
const referenceBits = 400

func wide(x float64) *big.Float { return new(big.Float).SetPrec(referenceBits).SetFloat64(x) }

// taylorSum is Σ xⁿ/n! over n = first, first + stride, …; with stride 2 the signs alternate.
func taylorSum(x *big.Float, first, stride int) *big.Float {
	sum, term := wide(0), wide(1)
	for n := 0; n < 160; n++ {
		if n%stride == first {
			sum.Add(sum, term)
			if stride == 2 {
				term.Neg(term)
			}
		}
		term.Quo(term.Mul(term, x), wide(float64(n+1)))
	}
	return sum
}

func bigExp(x *big.Float) *big.Float {
	const halvings = 12
	result := taylorSum(wide(0).SetMantExp(x, -halvings), 0, 1)
	for range halvings {
		result.Mul(result, result)
	}
	return result
}

func bigLog(x float64) *big.Float {
	fraction, exponent := math.Frexp(x)
	y := wide(math.Log(fraction) + float64(exponent)*math.Ln2)
	for range 3 { // Newton's method
		y.Add(y, wide(0).Sub(wide(0).Quo(wide(x), bigExp(y)), wide(1)))
	}
	return y
}

var bigPi = func() *big.Float {
	pi := wide(math.Pi)
	for range 3 { // x + sin x converges cubically
		pi.Add(pi, taylorSum(pi, 1, 2))
	}
	return pi
}()

// bigWave is the sine for first = 1, and the cosine for first = 0.
func bigWave(x float64, first int) *big.Float {
	turns := wide(2 * math.Round(x/(2*math.Pi)))
	return taylorSum(wide(0).Sub(wide(x), turns.Mul(turns, bigPi)), first, 2)
}

// bigAtan solves sin y = x·cos y, by an iteration that converges cubically.
func bigAtan(x *big.Float) *big.Float {
	nearest, _ := x.Float64()
	y := wide(math.Atan(nearest))
	for range 2 {
		sine, cosine := taylorSum(y, 1, 2), taylorSum(y, 0, 2)
		miss := wide(0).Sub(wide(0).Mul(x, cosine), sine)
		y.Add(y, miss.Quo(miss, cosine.Add(cosine, sine.Mul(sine, x))))
	}
	return y
}

// References returns, at a point of (−1,1), the functions that formulas define from those of this package.
func References(x float64) map[string]*big.Float {
	half := func(a *big.Float) *big.Float { return wide(0).Quo(a, wide(2)) }
	cosine := wide(0).Sqrt(wide(0).Sub(wide(1), wide(0).Mul(wide(x), wide(x))))
	arcsine, up, down := bigAtan(wide(0).Quo(wide(x), cosine)), bigExp(wide(x)), bigExp(wide(-x))
	return map[string]*big.Float{
		"tan": wide(0).Quo(bigWave(x, 1), bigWave(x, 0)), "asin": arcsine, "acos": wide(0).Sub(half(bigPi), arcsine),
		"sinh": half(wide(0).Sub(up, down)), "cosh": half(wide(0).Add(up, down)),
	}
}
