package ball

import "math/big"

// References by math/big, good to some 250 bits.
const bits = 320

func long(x float64) *big.Float { return big.NewFloat(x).SetPrec(bits) }

// powerSeries sums term·Π ratio(1)…ratio(n) over n, until the terms vanish beside 2⁻³⁰⁰.
func powerSeries(term *big.Float, ratio func(n float64) *big.Float) *big.Float {
	sum, term := long(0), long(0).Set(term)
	for n := 1.0; term.Sign() != 0 && (n == 1 || term.MantExp(nil) > sum.MantExp(nil)-300); n++ {
		sum.Add(sum, term)
		term.Mul(term, ratio(n))
	}
	return sum
}

func longExp(x *big.Float) *big.Float {
	if x.Sign() != 0 && x.MantExp(nil) > -4 {
		root := longExp(long(0).Quo(x, long(2)))
		return root.Mul(root, root)
	}
	return powerSeries(long(1), func(n float64) *big.Float { return long(0).Quo(x, long(n)) })
}

// inverseTangent is artanh z for sign 1, and arctan z for sign −1.
func inverseTangent(z *big.Float, sign float64) *big.Float {
	return powerSeries(z, func(n float64) *big.Float {
		ratio := long(0).Mul(z, z)
		return ratio.Quo(ratio.Mul(ratio, long(sign*(2*n-1))), long(2*n+1))
	})
}

func longLog(x *big.Float) *big.Float {
	halvings := 0
	for x = long(0).Set(x); x.Cmp(long(1.1)) > 0 || x.Cmp(long(0.9)) < 0; halvings++ {
		x.Sqrt(x)
	}
	z := inverseTangent(long(0).Quo(long(0).Sub(x, long(1)), long(0).Add(x, long(1))), 1)
	return z.SetMantExp(z, halvings+1)
}

// longPi is Machin's formula.
var longPi = func() *big.Float {
	a, b := inverseTangent(long(0).Quo(long(1), long(5)), -1), inverseTangent(long(0).Quo(long(1), long(239)), -1)
	return a.Sub(a.Mul(a, long(16)), b.Mul(b, long(4)))
}()

func longSin(x *big.Float) *big.Float {
	turn := long(0).Mul(longPi, long(2))
	turns, _ := long(0).Quo(x, turn).Int(nil)
	r := long(0).Sub(x, turn.Mul(turn, long(0).SetInt(turns)))
	return powerSeries(r, func(n float64) *big.Float { return long(0).Quo(long(0).Mul(r, r), long(-2*n*(2*n+1))) })
}

func longCos(x *big.Float) *big.Float { return longSin(long(0).Add(x, long(0).Quo(longPi, long(2)))) }
