package claims

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/ergocert/ergocert/certificates"
)

const (
	// An enclosure is long if its width lies this many decimal places below its size, as that of no two float64 does.
	longPlaces = 17
	// An end that is stated in at most this many characters is printed as it is stated.
	shortEnd = 24
	// The digits in which the ends differ may be this many more than those of the width.
	spareDigits = 4
)

// Relation writes what follows a claim's name in a line of text: a symbol, a blank and a value, as in "≤ hi", "= n"
// or "∈ [lo, hi]". A long enclosure has the digits that its ends share once: "∈ 1.23736234138998791[43, 44]", or
// "∈ 0.5 + [-2e-40, 3e-40]" if it lies across a short number. Each form states the ends exactly.
func Relation(name string, claim certificates.Claim) string {
	switch entry, _ := Lookup(name); {
	case entry.Kind == Bound:
		return "≤ " + claim.Hi
	case entry.Kind == Count && claim.Lo == claim.Hi:
		return "= " + claim.Hi
	}
	return "∈ " + interval(claim)
}

func interval(claim certificates.Claim) string {
	stated := fmt.Sprintf("[%s, %s]", claim.Lo, claim.Hi)
	exactLo, exactHi, err := claim.Rats()
	if err != nil || exactLo.Cmp(exactHi) >= 0 {
		return stated
	}
	lo, hi, decimals := align(exactLo, exactHi)
	width := len(digits(new(big.Int).Sub(hi, lo)))
	if max(len(digits(lo)), len(digits(hi)))-width < longPlaces {
		if max(len(claim.Lo), len(claim.Hi)) <= shortEnd {
			return stated
		}
		return fmt.Sprintf("[%s, %s]", decimal(lo, decimals), decimal(hi, decimals))
	}
	// The ends have one sign. They differ in their last tail digits.
	a, b := digits(lo), digits(hi)
	tail := max(len(a), len(b))
	for len(a) == len(b) && a[len(a)-tail] == b[len(b)-tail] {
		tail--
	}
	if tail > width+spareDigits {
		centre := new(big.Int).Sub(hi, new(big.Int).Mod(hi, powerOfTen(tail-1)))
		return fmt.Sprintf("%s + [%s, %s]", decimal(centre, decimals), decimal(lo.Sub(lo, centre), decimals), decimal(hi.Sub(hi, centre), decimals))
	}
	tail = max(tail, 2)
	mantissa, exponent := layOut(lo, decimals)
	return fmt.Sprintf("%s[%s, %s]%s", mantissa[:len(mantissa)-tail], a[len(a)-tail:], b[len(b)-tail:], exponent)
}

// align writes two decimal fractions as whole numbers over 10^decimals, with the least such power, which may be
// negative. They must not both be 0.
func align(x, y *big.Rat) (wholeX, wholeY *big.Int, decimals int) {
	placesX, _ := x.FloatPrec()
	placesY, _ := y.FloatPrec()
	decimals = max(placesX, placesY)
	whole := func(r *big.Rat) *big.Int {
		n := new(big.Int).Mul(r.Num(), powerOfTen(decimals))
		return n.Quo(n, r.Denom())
	}
	wholeX, wholeY = whole(x), whole(y)
	for ten := powerOfTen(1); strings.HasSuffix(digits(wholeX), "0") && strings.HasSuffix(digits(wholeY), "0"); decimals-- {
		wholeX.Quo(wholeX, ten)
		wholeY.Quo(wholeY, ten)
	}
	return wholeX, wholeY, decimals
}

// layOut writes n/10^decimals with all the digits of n and a point among the first few. The exponent may be empty.
func layOut(n *big.Int, decimals int) (mantissa, exponent string) {
	sign, text := strings.TrimSuffix(n.String(), digits(n)), digits(n)
	switch point := len(text) - decimals; {
	case point < -2 || point > min(9, len(text)):
		return sign + text[:1] + "." + text[1:], fmt.Sprint("e", point-1)
	case point <= 0:
		return sign + "0." + strings.Repeat("0", -point) + text, ""
	default:
		return sign + text[:point] + "." + text[point:], ""
	}
}

// decimal writes n/10^decimals without trailing zeros.
func decimal(n *big.Int, decimals int) string {
	if n.Sign() == 0 {
		return "0"
	}
	mantissa, exponent := layOut(n, decimals)
	return strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".") + exponent
}

func digits(n *big.Int) string { return strings.TrimPrefix(n.String(), "-") }

func powerOfTen(n int) *big.Int { return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n)), nil) }
