package verify

import (
	"math"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
)

func TestAClaimNeedsTwoNumbersOnEachSide(t *testing.T) {
	for _, c := range []struct {
		stored certificates.Claim
		lo, hi float64
		want   string
	}{
		{certificates.Claim{Lo: "NaN", Hi: "1"}, 0, 1, "claim-form"},
		{certificates.Claim{Lo: "0", Hi: "1"}, math.NaN(), 1, "does not lie inside"},
		{certificates.Claim{Lo: "0", Hi: "1"}, 0, math.Inf(1), "does not lie inside"},
	} {
		s := &stage{Certificate: &certificates.Certificate{Claims: map[string]certificates.Claim{"a": c.stored}}}
		if s.claim("a", c.lo, c.hi, ""); s.err == nil || !strings.Contains(s.err.Error(), c.want) {
			t.Errorf("%+v: got %v", c, s.err)
		}
	}
}
