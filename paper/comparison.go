package paper

import (
	"math/big"
	"regexp"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/paper/internal/claim"
	"github.com/ergocert/ergocert/paper/internal/decimal"
	"github.com/ergocert/ergocert/paper/internal/figure"
	"github.com/ergocert/ergocert/paper/internal/macros"
	"github.com/ergocert/ergocert/paper/internal/note"
	"github.com/ergocert/ergocert/paper/internal/problem"
	"github.com/ergocert/ergocert/paper/internal/table"
)

// The digits of a bound and of the end of an enclosure, in the comparison.
const boundDigits, endDigits = 6, 14

func rational(text string) *big.Rat {
	r, _ := new(big.Rat).SetString(text)
	return r
}

// valueCell writes a value, rounded outward.
func valueCell(v publication.Value) table.Cell {
	switch {
	case v.Lo != "":
		lo, hi := decimal.Down(rational(v.Lo), endDigits), decimal.Up(rational(v.Hi), endDigits)
		latex := "$[" + lo.LaTeX() + `,\,` + hi.LaTeX() + "]$"
		if len(v.Hi) > 10 { // on two lines
			latex = `\begin{tabular}[t]{@{}l@{}}$[` + lo.LaTeX() + `,$\\ $\phantom{[}` + hi.LaTeX() + `]$\end{tabular}`
		}
		return table.Cell{Text: "[" + lo.String() + ", " + hi.String() + "]", LaTeX: latex, Numeric: true}
	case v.Hi != "":
		hi := decimal.Up(rational(v.Hi), boundDigits)
		return table.Cell{Text: "≤ " + hi.String(), LaTeX: `$\le ` + hi.LaTeX() + "$", Numeric: true}
	}
	return table.Cell{Text: v.About, Numeric: true}
}

// addComparison adds the comparison in every format.
func (r Report) addComparison(rows []publication.Row) (t *table.Table, err error) {
	t = &table.Table{
		Caption: "The figures of Galatolo and Nisoli (arXiv:1402.5918), the paper’s own formulas evaluated in interval arithmetic, and the verified claims. " +
			"Only the last of these are checked by the verifier. “Not reached” means that this evaluation does not confirm the figure.",
		Header: []string{"quantity", "published", "recomputed", "our claim", "verdict"},
	}
	for _, row := range rows {
		t.Rows = append(t.Rows, []table.Cell{
			{Text: row.Quantity, LaTeX: row.LaTeX}, valueCell(row.Published), valueCell(row.Recomputed), valueCell(row.Claim), {Text: string(row.Verdict)},
		})
	}
	r[comparisonText], r["comparison.md"], r["comparison.tex"] = t.Text(), t.Markdown(), t.LaTeX()
	r["comparison.csv"], err = t.CSV()
	return t, err
}

// addPublished defines the macros of the paper's dimension and of its estimate, and returns both for the figure.
func addPublished(numbers *macros.File, published map[string]string) []figure.Value {
	lo, hi, estimate := published["dimension_lo"], published["dimension_hi"], published["correlation"]
	numbers.Comment("Published in arXiv:1402.5918, and not verified.")
	numbers.Math("PublishedDimension", "["+lo+`,\,`+hi+"]")
	numbers.Math("PublishedCorrelation", estimate)
	float := func(text string) float64 { return decimal.Up(rational(text), endDigits).Float() }
	return []figure.Value{
		{Label: "published", Text: "[" + lo + ", " + hi + "]", Lo: float(lo), Hi: float(hi), Standing: figure.Published},
		{Label: "published estimate", Text: estimate, Lo: float(estimate), Hi: float(estimate), Standing: figure.Estimated},
	}
}

var plainNumber = regexp.MustCompile(`^[0-9./]+$`)

// addNote adds the note if the run bears out its text: it is the paper's whole computation, with the paper's
// names for the parameters, and contradicts the paper's dimension.
func (r Report) addNote(numbers *macros.File, text problem.Text, proved claim.Set, rows []publication.Row) {
	parameters := []string{"alpha", "beta", "theta"}
	contradicts := slices.ContainsFunc(rows, func(row publication.Row) bool {
		return row.Verdict == publication.Contradicted && row.Recomputed.Lo != ""
	})
	_, hasMeasure := proved[claims.WassersteinError]
	_, mixes := proved[claims.MixingRate]
	if !contradicts || !hasMeasure || !mixes || slices.ContainsFunc(parameters, func(name string) bool { return !plainNumber.MatchString(text.Parameters[name]) }) {
		return
	}
	numbers.Comment("The parameters of the map.")
	for _, name := range parameters {
		numbers.Math(strings.ToUpper(name[:1])+name[1:], text.Parameters[name])
	}
	r[note.SourceName] = noteSource
}
