package stage

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

func proved(lo, hi float64) draft.Enclosure {
	return draft.Enclosure{Lo: new(big.Rat).SetFloat64(lo), Hi: new(big.Rat).SetFloat64(hi)}
}

func TestDecimals(t *testing.T) {
	notNegative := proved(0, 0.25)
	notNegative.Least = new(big.Rat)
	for _, c := range []struct {
		name   string
		proved draft.Enclosure
		lo, hi string
	}{
		{claims.DensityError, proved(0, 0), "0", "0"},
		{claims.DensityError, proved(0, 1.2301e-10), "0", "1.24e-10"},
		{claims.DensityVariation, proved(0, 1234.5), "0", "1250"},
		{claims.MixingRate, proved(0, 0.9999), "0", "0.9999008"},
		{claims.Dimension, proved(-2.8798645, -2.8798633), "-2.87986451", "-2.87986329"},
		{claims.Dimension, proved(0.5, 0.5), "0.5", "0.5"},
		{claims.Dimension, proved(1e6, 2e6), "990000", "2010000"},
		{claims.Variance("a"), notNegative, "0.000", "0.252"},
		{claims.CellCount, proved(7, 7), "7", "7"},
	} {
		if got, err := NewOutput().Claim(c.name, c.proved); err != nil || got.Lo != c.lo || got.Hi != c.hi {
			t.Errorf("got %v, %v, want [%s, %s]", got, err, c.lo, c.hi)
		}
	}
}

func TestClaimsContainWhatWasProved(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		a := math.Ldexp(random.NormFloat64(), random.IntN(2060)-1060)
		for name, e := range map[string]draft.Enclosure{
			claims.Dimension: proved(a, a+math.Ldexp(math.Abs(a), -random.IntN(60))), claims.DensityError: proved(0, math.Abs(a)),
		} {
			claim, _ := NewOutput().Claim(name, e)
			if lo, hi, err := claim.Rats(); err != nil || lo.Cmp(e.Lo) > 0 || hi.Cmp(e.Hi) < 0 {
				t.Fatalf("%v does not contain %v: %v", claim, e, err)
			}
		}
	}
}

func TestAClaimHoldsBothProofsAndTheyMustMeet(t *testing.T) {
	out := NewOutput()
	out.Second[claims.Dimension] = interval.New(1, 3)
	if got, err := out.Claim(claims.Dimension, proved(2, 4)); err != nil || got != (certificates.Claim{Lo: "0.97", Hi: "4.03"}) {
		t.Errorf("got %v, %v", got, err)
	}
	out.Sharper = []string{claims.Dimension}
	if got, err := out.Claim(claims.Dimension, proved(2, 4)); err != nil || got.Lo != "1.98" {
		t.Errorf("a sharper witness gives %v, %v", got, err)
	}
	for _, apart := range []draft.Enclosure{proved(3.5, 4), proved(0, 0.5)} {
		if _, err := out.Claim(claims.Dimension, apart); err == nil {
			t.Errorf("%v meets [1, 3]", apart)
		}
	}
}
