package paper

import (
	"regexp"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/paper/internal/comparison"
	"github.com/ergocert/ergocert/paper/internal/figure"
	"github.com/ergocert/ergocert/paper/internal/macros"
	"github.com/ergocert/ergocert/paper/internal/note"
	"github.com/ergocert/ergocert/paper/internal/problem"
	"github.com/ergocert/ergocert/paper/internal/table"
)

// addComparison adds the comparison in every format.
func (r Report) addComparison(t *table.Table) (err error) {
	r[comparisonText], r["comparison.md"], r["comparison.tex"] = t.Text(), t.Markdown(), t.LaTeX()
	r["comparison.csv"], err = t.CSV()
	return err
}

// addPublished defines the macros of the paper's dimension and of its estimate, and returns both for the figure.
func addPublished(numbers *macros.File, c comparison.Comparison) []figure.Value {
	lo, hi, estimate := c.Published["dimension_lo"], c.Published["dimension_hi"], c.Published["correlation"]
	numbers.Comment("Published in arXiv:1402.5918, and not verified.")
	numbers.Math("PublishedDimension", "["+lo+`,\,`+hi+"]")
	numbers.Math("PublishedCorrelation", estimate)
	float := func(key string) float64 {
		nearest, _ := c.Figure(key).Float64()
		return nearest
	}
	return []figure.Value{
		{Label: "published", Text: "[" + lo + ", " + hi + "]", Lo: float("dimension_lo"), Hi: float("dimension_hi"), Standing: figure.Published},
		{Label: "published estimate", Text: estimate, Lo: float("correlation"), Hi: float("correlation"), Standing: figure.Estimated},
	}
}

var plainNumber = regexp.MustCompile(`^[0-9./]+$`)

// manyDigits is a width that 64-bit arithmetic does not reach.
const manyDigits = 1e-15

// addNote adds the note if the run bears out its text: it contradicts the paper's dimension, with the paper's names
// for the parameters, and is either the paper's whole computation or one of many digits that has no cells.
func (r Report) addNote(numbers *macros.File, text problem.Text, c comparison.Comparison) {
	parameters := []string{"alpha", "beta", "theta"}
	_, hasCells := c.Claims[claims.CellCount]
	lacksClaim := slices.ContainsFunc([]string{claims.MixingRate, claims.UnstableExponent, claims.StableExponent}, func(name string) bool {
		return c.Claims[name].Name == ""
	})
	named := !slices.ContainsFunc(parameters, func(name string) bool { return !plainNumber.MatchString(text.Parameters[name]) })
	complete := hasCells && c.HasPapersGrids() || !hasCells && c.Claims[claims.Dimension].Width.Float() < manyDigits
	if c.DimensionVerdict() != comparison.Contradicted || lacksClaim || !named || !complete {
		return
	}
	numbers.Comment("The parameters of the map.")
	for _, name := range parameters {
		numbers.Math(strings.ToUpper(name[:1])+name[1:], text.Parameters[name])
	}
	r[note.SourceName] = noteSource
}
