// Package decimal rounds exact numbers in a chosen direction and writes them as text and as LaTeX. No float is
// involved, so a bound that is printed is still a bound.
package decimal

import (
	"math/big"
	"strconv"
	"strings"
)

// Number is exactly ±0.digits × 10^point. The digits have no zero at either end; the zero Number is 0.
type Number struct {
	negative bool
	digits   string
	point    int
}

// Down returns the greatest number of at most the given count of significant digits that is ≤ r.
func Down(r *big.Rat, digits int) Number { return round(r, digits, r.Sign() < 0) }

// Up returns the least number of at most the given count of significant digits that is ≥ r.
func Up(r *big.Rat, digits int) Number { return round(r, digits, r.Sign() > 0) }

func round(r *big.Rat, digits int, awayFromZero bool) Number {
	if r.Sign() == 0 {
		return Number{}
	}
	numerator, denominator := new(big.Int).Abs(r.Num()), new(big.Int).Set(r.Denom())
	// |r|·10^shift has either the wanted count of digits before the point, or one more.
	shift := digits - len(numerator.String()) + len(denominator.String())
	ten := big.NewInt(10)
	if scale := new(big.Int).Exp(ten, big.NewInt(int64(max(shift, -shift))), nil); shift > 0 {
		numerator.Mul(numerator, scale)
	} else {
		denominator.Mul(denominator, scale)
	}
	if len(new(big.Int).Quo(numerator, denominator).String()) > digits {
		denominator.Mul(denominator, ten)
		shift--
	}
	whole, rest := new(big.Int).QuoRem(numerator, denominator, new(big.Int))
	if awayFromZero && rest.Sign() != 0 {
		whole.Add(whole, big.NewInt(1))
	}
	text := whole.String()
	return Number{r.Sign() < 0, strings.TrimRight(text, "0"), len(text) - shift}
}

// String writes n as in "0.25" or "-1.5e-11".
func (n Number) String() string {
	mantissa, exponent := n.split()
	if exponent == 0 {
		return mantissa
	}
	return mantissa + "e" + strconv.Itoa(exponent)
}

// LaTeX writes n for math mode.
func (n Number) LaTeX() string { return LaTeX(n.String()) }

// Rat returns the exact value of n.
func (n Number) Rat() *big.Rat {
	r, _ := new(big.Rat).SetString(n.String())
	return r
}

// Floor writes the greatest number with that many decimals that is ≤ n.
func (n Number) Floor(decimals int) string { return floor(n.Rat(), decimals).FloatString(decimals) }

// Ceiling writes the least number with that many decimals that is ≥ n.
func (n Number) Ceiling(decimals int) string {
	below := floor(new(big.Rat).Neg(n.Rat()), decimals)
	return below.Neg(below).FloatString(decimals)
}

func floor(r *big.Rat, decimals int) *big.Rat {
	scale := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(decimals)), nil)
	units := new(big.Int).Mul(r.Num(), scale)
	return new(big.Rat).SetFrac(units.Div(units, r.Denom()), scale)
}

// split returns the exponent 0 for numbers that read best without one.
func (n Number) split() (mantissa string, exponent int) {
	point := n.point
	if point < -2 || point > 9 {
		point, exponent = 1, n.point-1
	}
	switch {
	case n.digits == "":
		return "0", 0
	case point <= 0:
		mantissa = "0." + strings.Repeat("0", -point) + n.digits
	case point >= len(n.digits):
		mantissa = n.digits + strings.Repeat("0", point-len(n.digits))
	default:
		mantissa = n.digits[:point] + "." + n.digits[point:]
	}
	if n.negative {
		mantissa = "-" + mantissa
	}
	return mantissa, exponent
}

// Float returns the float nearest to n, kept within ±1e300 so that it can be drawn.
func (n Number) Float() float64 {
	f, _ := strconv.ParseFloat(n.String(), 64) // the only error is one of range, and then f is infinite
	return min(max(f, -1e300), 1e300)
}
