package claims_test

import (
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
)

func TestLookup(t *testing.T) {
	for name, meaning := range map[string]string{
		claims.Observable("LAG"):     "observable LAG under",
		claims.Variance("x2"):        "φ = x2",
		claims.Correlation("x2", 12): "x2 at the lag 12",
		claims.LyapunovDimension:     "Kaplan-Yorke",
	} {
		if entry, known := claims.Lookup(name); !known || entry.Name != name || !strings.Contains(entry.Meaning, meaning) {
			t.Errorf("%s has the entry %+v", name, entry)
		}
	}
	for _, name := range []string{"", "riemann", "observable.", "observable.a.1", "correlation.a", "correlation.a.01", "density.mean"} {
		if entry, known := claims.Lookup(name); known {
			t.Errorf("%q has the entry %+v", name, entry)
		}
	}
}

func TestTheKindAloneDecidesTheRelation(t *testing.T) {
	for _, c := range [][4]string{
		{claims.DensityError, "0", "1e-9", "≤ 1e-9"},
		{claims.Observable("a"), "0", "1e-9", "∈ [0, 1e-9]"},
		{claims.Observable("a"), "1", "1", "∈ [1, 1]"},
		{claims.CellCount, "7", "7", "= 7"},
		{claims.CellCount, "0", "7", "∈ [0, 7]"},
	} {
		if got := claims.Relation(c[0], certificates.Claim{Lo: c[1], Hi: c[2]}); got != c[3] {
			t.Errorf("%s: got %q, want %q", c[0], got, c[3])
		}
	}
}
