package stage

import (
	"math/big"
	"strconv"
	"strings"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// Bound claims [0, hi], with hi rounded up to three digits. A bound that is not finite is written as
// such, and the pipeline refuses it.
func Bound(hi float64) certificates.Claim { return certificates.Claim{Lo: "0", Hi: RoundUp(hi, 3)} }

// RoundUp writes a decimal that is at least hi, with at most 15 digits.
func RoundUp(hi float64, digits int) string {
	if !interval.Point(hi).IsFinite() || hi == 0 {
		return strconv.FormatFloat(hi, 'g', -1, 64)
	}
	// The nearest float prints as the digits that it came from.
	rounded, _ := roundUp(new(big.Rat).SetFloat64(hi), digits-1-exponentOf(hi)).Float64()
	style := byte('f')
	if rounded < 0.01 || rounded >= 1e6 {
		style = 'e'
	}
	return strings.NewReplacer("e-0", "e-", "e+0", "e", "e+", "e").Replace(strconv.FormatFloat(rounded, style, -1, 64))
}

// Enclosure claims x, rounded outward at the third digit of its width.
func Enclosure(x interval.Interval) certificates.Claim {
	if !x.IsFinite() {
		return certificates.Claim{Lo: "NaN", Hi: "NaN"}
	}
	decimals := min(max(2-exponentOf(max(x.Width(), 1e-30)), 0), 30)
	return outward(new(big.Rat).SetFloat64(x.Lo), new(big.Rat).SetFloat64(x.Hi), decimals)
}

// LongEnclosure is Enclosure for a centre of many digits, and a finite radius above 0.
func LongEnclosure(centre *big.Rat, radius float64) certificates.Claim {
	r := new(big.Rat).SetFloat64(radius)
	return outward(new(big.Rat).Sub(centre, r), new(big.Rat).Add(centre, r), max(2-exponentOf(2*radius), 0))
}

func outward(lo, hi *big.Rat, decimals int) certificates.Claim {
	lo = roundUp(new(big.Rat).Neg(lo), decimals)
	return certificates.Claim{Lo: lo.Neg(lo).FloatString(decimals), Hi: roundUp(hi, decimals).FloatString(decimals)}
}

// Count claims exactly n.
func Count(n int) certificates.Claim {
	return certificates.Claim{Lo: strconv.Itoa(n), Hi: strconv.Itoa(n)}
}

// Term is one line of an error budget; setting is the key that shrinks it, if there is one.
func Term(term string, value float64, setting string) certificates.BudgetTerm {
	return certificates.BudgetTerm{Term: term, Value: Bound(value).Hi, Setting: setting}
}

// exponentOf is the power of ten of the first digit of x.
func exponentOf(x float64) int {
	_, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	n, _ := strconv.Atoi(exponent)
	return n
}

// roundUp returns the least multiple of 10^−decimals that is at least x.
func roundUp(x *big.Rat, decimals int) *big.Rat {
	unit, _ := new(big.Rat).SetString("1e" + strconv.Itoa(-decimals))
	units := new(big.Rat).Quo(new(big.Rat).Neg(x), unit)
	floor := new(big.Int).Div(units.Num(), units.Denom())
	return unit.Mul(unit, new(big.Rat).SetInt(floor.Neg(floor)))
}
