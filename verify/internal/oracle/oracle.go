// Package oracle gives the tests of the verifier their true values, by math/big. No proof links it.
//
// Sums and products of a few floats are exact. Quotients and functions are good to about 2⁻²⁰⁰, relatively.
package oracle

import (
	"math"
	"math/big"
)

const (
	exactBits  = 6400 // holds a sum of products of three floats
	seriesBits = 320
)

// Real is a number. No function here changes its arguments.
type Real = *big.Float

func exact() Real   { return new(big.Float).SetPrec(exactBits) }
func rounded() Real { return new(big.Float).SetPrec(seriesBits) }

// Of is the finite float f.
func Of(f float64) Real { return big.NewFloat(f) }

// Float is the float nearest to x.
func Float(x Real) float64 {
	f, _ := x.Float64()
	return f
}

// Add is a + b.
func Add(a, b Real) Real { return exact().Add(a, b) }

// Sub is a − b.
func Sub(a, b Real) Real { return exact().Sub(a, b) }

// Mul is a·b.
func Mul(a, b Real) Real { return exact().Mul(a, b) }

// Div is a/b.
func Div(a, b Real) Real { return rounded().Quo(a, b) }

// Abs is |x|.
func Abs(x Real) Real { return exact().Abs(x) }

// Sqrt is √x.
func Sqrt(x Real) Real { return rounded().Sqrt(x) }

// Within reports whether |x − mid| ≤ rad, for a finite rad.
func Within(x, mid Real, rad float64) bool { return Abs(Sub(x, mid)).Cmp(Of(rad)) <= 0 }

// Polynomial is Σ coefficients[j]·xʲ.
func Polynomial(coefficients []float64, x Real) Real {
	sum := Of(0)
	for j := len(coefficients) - 1; j >= 0; j-- {
		sum = Add(Mul(sum, x), Of(coefficients[j]))
	}
	return sum
}

// PowInt is xⁿ.
func PowInt(x Real, n int) Real {
	power := Of(1)
	for range max(n, -n) {
		power = Mul(power, x)
	}
	if n < 0 {
		return Div(Of(1), power)
	}
	return power
}

// series sums the terms t_0 = first, t_k = t_(k−1)·ratio·p/q with (p,q) = factor(k), until they no longer count.
func series(first, ratio Real, factor func(k float64) (p, q float64)) Real {
	sum, term, ratio := rounded().Set(first), rounded().Set(first), rounded().Set(ratio)
	for k := 1.0; term.Sign() != 0 && term.MantExp(nil) > first.MantExp(nil)-seriesBits; k++ {
		p, q := factor(k)
		sum.Add(sum, term.Quo(term.Mul(term.Mul(term, ratio), Of(p)), Of(q)))
	}
	return sum
}

// arc is atanh z for sign = 1, and atan z for sign = −1.
func arc(z Real, sign float64) Real {
	return series(z, Mul(z, z), func(k float64) (p, q float64) { return sign * (2*k - 1), 2*k + 1 })
}

// Ln2 and Pi are log 2 and, by Machin's formula, π.
var (
	Ln2 = Mul(Of(2), arc(Div(Of(1), Of(3)), 1))
	Pi  = Sub(Mul(Of(16), arc(Div(Of(1), Of(5)), -1)), Mul(Of(4), arc(Div(Of(1), Of(239)), -1)))
)

// Exp is eˣ, for |x| < 10⁹.
func Exp(x Real) Real {
	n := math.Round(Float(x) / math.Ln2)
	rest := series(Of(1), Sub(x, Mul(Of(n), Ln2)), func(k float64) (p, q float64) { return 1, k })
	return rest.SetMantExp(rest, int(n))
}

// Log is log x, for x > 0.
func Log(x Real) Real {
	m := exact()
	e := Mul(x, Of(1.5)).MantExp(nil) - 1
	m.SetMantExp(x, -e)
	return Add(Mul(Of(float64(e)), Ln2), Mul(Of(2), arc(Div(Sub(m, Of(1)), Add(m, Of(1))), 1)))
}

// Pow is xᵖ, for x > 0.
func Pow(x, p Real) Real { return Exp(Mul(p, Log(x))) }

// reduce takes whole turns off an x of size below 2⁵⁰.
func reduce(x Real) Real { return Sub(x, Mul(Of(2*math.Round(Float(x)/(2*math.Pi))), Pi)) }

// Sin is sin x.
func Sin(x Real) Real {
	x = reduce(x)
	return series(x, Mul(x, x), func(k float64) (p, q float64) { return -1, 2 * k * (2*k + 1) })
}

// Cos is cos x.
func Cos(x Real) Real {
	x = reduce(x)
	return series(Of(1), Mul(x, x), func(k float64) (p, q float64) { return -1, 2 * k * (2*k - 1) })
}

// Atan is arctan x, by three halvings of the angle.
func Atan(x Real) Real {
	for range 3 {
		x = Div(x, Add(Of(1), Sqrt(Add(Of(1), Mul(x, x)))))
	}
	return Mul(Of(8), arc(x, -1))
}
