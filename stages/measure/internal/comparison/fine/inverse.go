package fine

import (
	"fmt"
	"math"
	"math/big"

	"github.com/ergocert/ergocert/stages/internal/approx"
)

// stepError bounds the error that one inverse branch adds to a point (Lemma C1).
const stepError = 0x1p-80

// Map is T(x) = θ·(½ − x)^α on the left half of [0,1], and 1 − θ·(x − ½)^α on the right.
type Map struct {
	p, q         int // α = p/q
	thetaInverse pair
}

// NewMap refuses parameters that Lemma C1 does not cover.
func NewMap(alpha, theta *big.Rat) (*Map, error) {
	one := big.NewRat(1, 1)
	if alpha.Sign() <= 0 || alpha.Cmp(one) > 0 || alpha.Denom().Cmp(big.NewInt(64)) > 0 || new(big.Rat).Mul(alpha, theta).Cmp(one) < 0 {
		return nil, fmt.Errorf("the fine matrix needs 0 < α ≤ 1 with a denominator up to 64, and αθ ≥ 1; α is %v and θ is %v", alpha, theta)
	}
	rest := new(big.Rat).Inv(theta)
	hi, _ := rest.Float64()
	lo, _ := rest.Sub(rest, new(big.Rat).SetFloat64(hi)).Float64()
	return &Map{int(alpha.Num().Int64()), int(alpha.Denom().Int64()), pair{hi, lo}}, nil
}

// preimages returns those of t under both branches, each continued by a constant beyond its image.
func (m *Map) preimages(t pair) (left, right pair) {
	return m.distance(t).neg().shift(0.5), m.distance(t.neg().shift(1)).shift(0.5)
}

// distance is min(½, (s/θ)^(1/α)): a guess y, corrected by how far yᵖ is from (s/θ)^q. It is NaN if the guess is poor.
func (m *Map) distance(s pair) pair {
	z := s.times(m.thetaInverse)
	if z.hi < 0x1p-100 {
		return pair{}
	}
	y := approx.Pow(z.hi, float64(m.q)/float64(m.p))
	_, zExponent := math.Frexp(z.hi)
	yFraction, yExponent := math.Frexp(y)
	shift := m.q*zExponent - m.p*yExponent
	want, have := z.scaled(-zExponent).power(m.q).scaled(shift), pair{hi: yFraction}.power(m.p)
	excess := ((want.hi - have.hi) + (want.lo - have.lo)) / have.hi
	if !(math.Abs(excess) <= 0x1p-40 && max(shift, -shift) <= 128) {
		return pair{hi: math.NaN()}
	}
	u := sum(y, float64(y*excess)/float64(m.p))
	if u.hi > 0.5 || u.hi == 0.5 && u.lo > 0 {
		return pair{hi: 0.5}
	}
	return u
}
