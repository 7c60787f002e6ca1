package stage

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

const (
	// slack is the share of its width by which a claim reaches past what was proved, before it is rounded. It lets a verifier
	// that rounds otherwise, as a later version may, accept the run. Soundness does not rest on it.
	slack = 1.0 / 128
	// The decimals of a number that is known exactly, and the most that the format leaves room for.
	exactDecimals, mostDecimals = 30, 380
)

// Claim returns the claim to be stored on a quantity: the verifier's enclosure, with that of the second proof unless the
// verifier's rests on more, rounded outward. Two proofs that contradict each other are an error.
func (o *Output) Claim(name string, proved draft.Enclosure) (certificates.Claim, error) {
	lo, hi := proved.Lo, proved.Hi
	if second, twice := o.Second[name]; twice && second.IsFinite() {
		secondLo, secondHi := new(big.Rat).SetFloat64(second.Lo), new(big.Rat).SetFloat64(second.Hi)
		if secondLo.Cmp(hi) > 0 || secondHi.Cmp(lo) < 0 {
			return certificates.Claim{}, fmt.Errorf("the two proofs of %s contradict each other, so ergocert has a fault: the stages find [%g, %g], and the verifier [%s, %s]",
				name, second.Lo, second.Hi, lo.FloatString(20), hi.FloatString(20))
		}
		if !slices.Contains(o.Sharper, name) {
			lo, hi = least(lo, secondLo), most(hi, secondHi)
		}
	}
	switch entry, _ := claims.Lookup(name); entry.Kind {
	case claims.Count:
		return certificates.Claim{Lo: lo.FloatString(0), Hi: hi.FloatString(0)}, nil
	case claims.Bound:
		return bound(hi), nil
	case claims.Enclosure:
	}
	if sharpness, given := o.Sharpness[name]; given && sharpness < proved.Width() {
		inward := new(big.Rat).SetFloat64(sharpness)
		return certificates.Claim{
			Lo: enclosure(lo, new(big.Rat).Add(lo, inward), proved.Least, nil).Lo, Hi: enclosure(new(big.Rat).Sub(hi, inward), hi, nil, proved.Most).Hi,
		}, nil
	}
	return enclosure(lo, hi, proved.Least, proved.Most), nil
}

// bound claims [0, hi], with three digits of hi. Just below 1 it keeps three of 1 − hi, so that a rate stays below 1.
func bound(hi *big.Rat) certificates.Claim {
	size, _ := hi.Float64()
	scale := size
	if 0.5 < size && size < 1 {
		scale = 1 - size
	}
	digits := 3 + exponentOf(size) - exponentOf(scale)
	return certificates.Claim{Lo: "0", Hi: RoundUp(interval.AddUp(interval.FromRat(hi).Hi, float64(slack*scale)), min(digits, 15))}
}

// enclosure claims [lo, hi], rounded outward at the third digit of its width, but not past the limits of the quantity's form.
func enclosure(lo, hi, floor, ceiling *big.Rat) certificates.Claim {
	width, decimals := new(big.Rat).Sub(hi, lo), exactDecimals
	if size, _ := width.Float64(); width.Sign() > 0 {
		decimals = min(2-exponentOf(min(max(size, 1e-300), math.MaxFloat64)), mostDecimals-exponentOf(max(interval.FromRat(hi).Mag(), 1)))
	} else if places, exact := lo.FloatPrec(); exact {
		decimals = min(places, decimals)
	}
	room := width.Mul(width, new(big.Rat).SetFloat64(slack))
	lo, hi = most(new(big.Rat).Sub(lo, room), floor), least(new(big.Rat).Add(hi, room), ceiling)
	lo = roundUp(new(big.Rat).Neg(lo), decimals)
	return certificates.Claim{Lo: lo.Neg(lo).FloatString(decimals), Hi: roundUp(hi, decimals).FloatString(decimals)}
}

// least and most pass over a b that is nil.
func least(a, b *big.Rat) *big.Rat {
	if b != nil && b.Cmp(a) < 0 {
		return b
	}
	return a
}

func most(a, b *big.Rat) *big.Rat {
	if b != nil && b.Cmp(a) > 0 {
		return b
	}
	return a
}

// RoundUp writes a decimal that is at least hi, with at most 15 digits.
func RoundUp(hi float64, digits int) string {
	if !interval.Point(hi).IsFinite() || hi == 0 {
		return strconv.FormatFloat(hi, 'g', -1, 64)
	}
	// The nearest float prints as the digits that it came from, if it is not subnormal.
	hi = max(hi, 1e-300)
	rounded, _ := roundUp(new(big.Rat).SetFloat64(hi), digits-1-exponentOf(hi)).Float64()
	style := byte('f')
	if rounded < 0.01 || rounded >= 1e6 {
		style = 'e'
	}
	return strings.NewReplacer("e-0", "e-", "e+0", "e", "e+", "e").Replace(strconv.FormatFloat(rounded, style, -1, 64))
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
