package comparison

import (
	"math"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/paper/internal/claim"
)

func TestVerdicts(t *testing.T) {
	const boundRow, dimensionRow, estimateRow = 0, 1, 2
	nan, inf := math.NaN(), math.Inf(1)
	for _, test := range []struct {
		row            int
		lo, hi         float64 // recomputed
		oursLo, oursHi string
		want           Verdict
	}{
		{boundRow, 0, 2, "", "", Reproduced},
		{boundRow, 0, 1, "0", "3", Reproduced},
		{boundRow, 0, 3, "0", "1.9", Improved},
		{boundRow, 2, 3, "", "", NotReached},
		{boundRow, 0, inf, "0", "2", NotReached},
		{boundRow, nan, nan, "", "", NotReached},
		{boundRow, 2.1, 3, "", "", Contradicted},
		{dimensionRow, 1, 2, "1.21", "1.22", Improved},
		{dimensionRow, 1, 2, "1.1", "1.2", NotReached},
		{dimensionRow, 1, 2, "1.25", "1.35", NotReached},
		{dimensionRow, 1, 2, "", "", NotReached},
		{dimensionRow, 1, 2, "1.1", "1.19", Contradicted},
		{dimensionRow, 1, 2, "1.31", "1.4", Contradicted},
		{estimateRow, 1.253, 2, "", "", Reproduced},
		{estimateRow, 1.3, 2, "", "", NotReached},
	} {
		recomputed := publication.Range{Lo: test.lo, Hi: test.hi}
		c := Comparison{Estimate: test.lo, Comparison: publication.Comparison{
			Published:  map[string]string{"b": "2", "dimension_lo": "1.2", "dimension_hi": "1.3", "correlation": "1.25"},
			Recomputed: map[string]publication.Range{"b": recomputed, "dimension": recomputed},
		}}
		if ours := (certificates.Claim{Lo: test.oursLo, Hi: test.oursHi}); ours.Hi != "" {
			c.Claims, _ = claim.NewSet(map[string]certificates.Claim{claims.DensityVariation: ours, claims.Dimension: ours})
		}
		row := c.Table().Rows[test.row]
		bothEnds := strings.HasPrefix(row[2].Text, "[")
		if row[4].Text != string(test.want) || test.row == boundRow && bothEnds != (test.lo > 0) {
			t.Errorf("%+v gives %v", test, row)
		}
	}
}
