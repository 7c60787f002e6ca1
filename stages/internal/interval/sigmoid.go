package interval

import (
	"math"
	"math/big"
	"sync"
)

// Atan contains the arctangent of x.
func (x Interval) Atan() Interval { return x.oddIncreasing(atan) }

// Tanh contains the hyperbolic tangent of x.
func (x Interval) Tanh() Interval { return x.oddIncreasing(tanh) }

// oddIncreasing encloses such a function, given its enclosure at a positive point.
func (x Interval) oddIncreasing(f func(float64) Interval) Interval {
	at := func(a float64) Interval {
		switch {
		case a > 0:
			return f(a)
		case a < 0:
			return f(-a).Neg()
		}
		return Point(a + 0)
	}
	result := at(x.Lo)
	if x.Hi != x.Lo {
		result.Hi = at(x.Hi).Hi
	}
	return result
}

const atanSteps = 16

// atanTable contains atan(j/16). Each entry exceeds the one before by atan(16/(256 + j(j − 1))), whose series alternates.
var atanTable = sync.OnceValue(func() (table [atanSteps + 1]Interval) {
	const terms, tail = 10, 0x1p-80 // z ≤ 1/16, so the 16 tails come to less than 16·16⁻²¹
	sum := new(big.Rat)
	for j := int64(1); j <= atanSteps; j++ {
		power := big.NewRat(atanSteps, atanSteps*atanSteps+j*(j-1))
		ratio := new(big.Rat).Mul(power, power)
		ratio.Neg(ratio)
		for k := range int64(terms) {
			sum.Add(sum, new(big.Rat).Mul(power, big.NewRat(1, 2*k+1)))
			power.Mul(power, ratio)
		}
		spare := new(big.Rat).SetFloat64(tail)
		table[j] = Hull(FromRat(new(big.Rat).Sub(sum, spare)), FromRat(spare.Add(sum, spare)))
	}
	return table
})

// atan is Lemma A9, for a > 0.
func atan(a float64) Interval {
	x := Point(a)
	if a > 1 {
		x = Point(1).Div(x)
	}
	j := math.Round(x.Lo * atanSteps)
	z := x.Shift(-j / atanSteps).Div(x.Scale(j / atanSteps).Shift(1))
	square, series := z.Sqr(), Interval{0, DivUp(1, 11)}
	for n := 9.0; n >= 3; n -= 2 {
		series = Interval{DivDown(1, n), DivUp(1, n)}.Sub(square.Mul(series))
	}
	angle := atanTable()[int(j)].Add(z.Sub(z.Mul(square).Mul(series)))
	if a > 1 {
		return Pi.Scale(0.5).Sub(angle)
	}
	return angle
}

// tanh is Lemma A9, for a > 0.
func tanh(a float64) Interval {
	x := Point(a)
	decay := x.Scale(-2).Exp()
	value := decay.Neg().Shift(1).Div(decay.Shift(1))
	if a < 1 {
		value.Lo = max(value.Lo, SubDown(a, DivUp(x.PowInt(3).Hi, 3)))
	}
	return Interval{value.Lo, min(value.Hi, a, 1)}
}
