package stage

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

func TestDecimals(t *testing.T) {
	for _, c := range []struct {
		got    certificates.Claim
		lo, hi string
	}{
		{Bound(0), "0", "0"},
		{Bound(0.5), "0", "0.5"},
		{Bound(0.1), "0", "0.101"}, // the float lies above 1/10
		{Bound(1.2301e-10), "0", "1.24e-10"},
		{Bound(1234.5), "0", "1240"},
		{Enclosure(interval.New(-2.8798645, -2.8798633)), "-2.87986451", "-2.87986329"},
		{Enclosure(interval.New(0, 0.25)), "0.000", "0.250"},
		{Count(7), "7", "7"},
	} {
		if c.got.Lo != c.lo || c.got.Hi != c.hi {
			t.Errorf("got %v, want [%s, %s]", c.got, c.lo, c.hi)
		}
	}
}

func TestClaimsContainTheirFloats(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	contains := func(claim certificates.Claim, a, b float64) {
		lo, hi, err := claim.Rats()
		if err != nil || lo.Cmp(new(big.Rat).SetFloat64(a)) > 0 || hi.Cmp(new(big.Rat).SetFloat64(b)) < 0 {
			t.Fatalf("%v does not contain [%g, %g]: %v", claim, a, b, err)
		}
	}
	for range 3000 {
		a := math.Ldexp(random.NormFloat64(), random.IntN(2060)-1060)
		b := a + math.Ldexp(math.Abs(a), -random.IntN(60))
		contains(Enclosure(interval.New(a, b)), a, b)
		contains(Bound(math.Abs(a)), 0, math.Abs(a))
	}
}

func TestUndefinedIsNoClaim(t *testing.T) {
	for _, claim := range []certificates.Claim{Bound(math.NaN()), Bound(math.Inf(1)), Enclosure(interval.Undefined())} {
		if _, _, err := claim.Rats(); err == nil {
			t.Errorf("%v parses", claim)
		}
	}
}
