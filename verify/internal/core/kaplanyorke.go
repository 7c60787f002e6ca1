package core

import (
	"math/big"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/verify/internal/formula"
)

// DeriveLyapunovDimension is Lemma M6: it encloses min(2, 1 + χ_u/|χ_s|) from the claims that are proved. No run stores it.
func (p *Proved) DeriveLyapunovDimension() {
	proved := func(name string) (limits formula.Limits) {
		limits.Lo, limits.Hi, _ = p.Claims[name].Rats() // no limits for a claim that is not made
		return limits
	}
	one, two := big.NewRat(1, 1), big.NewRat(2, 1)
	// number is increasing in χ_u and in χ_s, of which χ_u > 0 > χ_s is known.
	number := func(unstable, stable *big.Rat) *big.Rat {
		size := new(big.Rat).Neg(stable)
		switch {
		case unstable.Sign() <= 0:
			return one
		case unstable.Cmp(size) >= 0:
			return two
		}
		return size.Add(one, size.Quo(unstable, size))
	}
	unstable, stable := proved(claims.UnstableExponent), proved(claims.StableExponent)
	if unstable.Lo == nil || stable.Lo == nil {
		return
	}
	limits := formula.Limits{Lo: number(unstable.Lo, stable.Lo), Hi: number(unstable.Hi, stable.Hi)}.Within(proved(claims.Dimension))
	p.record(claims.LyapunovDimension, outward(limits), "")
}

// outward rounds positive limits outward, at the third digit of their width.
func outward(l formula.Limits) certificates.Claim {
	const mostDecimals = 390
	width, scale, decimals := new(big.Rat).Sub(l.Hi, l.Lo), big.NewRat(1, 1), 0
	whole := func(end *big.Rat) bool { return new(big.Rat).Mul(end, scale).IsInt() }
	for ; decimals < mostDecimals && !(whole(l.Lo) && whole(l.Hi)) && new(big.Rat).Mul(width, scale).Cmp(big.NewRat(100, 1)) < 0; decimals++ {
		scale.Mul(scale, big.NewRat(10, 1))
	}
	down := func(end *big.Rat) *big.Rat {
		units := new(big.Rat).Mul(end, scale)
		return units.Quo(units.SetInt(new(big.Int).Div(units.Num(), units.Denom())), scale)
	}
	hi := down(new(big.Rat).Neg(l.Hi))
	return certificates.Claim{Lo: down(l.Lo).FloatString(decimals), Hi: hi.Neg(hi).FloatString(decimals)}
}
