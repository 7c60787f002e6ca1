package comparison

import (
	"math"
	"math/big"
	"strconv"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// correlationTolerance is about how far the estimate moves from one orbit to another.
const correlationTolerance = 0.005

// table gathers the rows, and gives each its verdict.
type table struct {
	Figures, Choices map[string]string // from published.toml

	verified map[string]certificates.Claim
	rows     []publication.Row
}

func rational(decimal string) *big.Rat {
	r, _ := new(big.Rat).SetString(decimal)
	return r
}

func number(decimal string) interval.Interval { return interval.FromRat(rational(decimal)) }

// upTo is an upper bound of a non-negative quantity, as an enclosure.
func upTo(hi float64) interval.Interval { return interval.Interval{Hi: hi} }

// bound adds a published upper bound. Recomputed contains the quantity, and claim, if it is not empty,
// names our verified bound on the same thing.
func (t *table) bound(key, quantity, latex string, recomputed interval.Interval, claim string) {
	published := number(t.Figures[key])
	row := publication.Row{
		Quantity: quantity, LaTeX: latex, Verdict: publication.NotReached,
		Published: publication.Value{Hi: t.Figures[key]}, Claim: publication.Value{Hi: t.verified[claim].Hi},
	}
	if recomputed.IsFinite() {
		row.Recomputed.Hi = stage.RoundUp(recomputed.Hi, 6)
	}
	switch {
	case recomputed.Lo > published.Hi:
		row.Verdict = publication.Contradicted
	case row.Claim.Hi != "" && number(row.Claim.Hi).Hi < published.Lo:
		row.Verdict = publication.Improved
	case recomputed.Hi <= published.Lo:
		row.Verdict = publication.Reproduced
	}
	t.rows = append(t.rows, row)
}

// dimension adds the paper's theorem; recomputed is undefined for a run without the paper's grid.
func (t *table) dimension(recomputed interval.Interval) {
	ours, claimed := t.verified[claims.Dimension]
	row := publication.Row{
		Quantity: "dimension", LaTeX: "dimension", Verdict: publication.NotReached,
		Published: publication.Value{Lo: t.Figures["dimension_lo"], Hi: t.Figures["dimension_hi"]},
		Claim:     publication.Value{Lo: ours.Lo, Hi: ours.Hi},
	}
	if recomputed.IsFinite() {
		printed := stage.Enclosure(recomputed)
		row.Recomputed = publication.Value{Lo: printed.Lo, Hi: printed.Hi}
	}
	switch lo, hi := rational(row.Published.Lo), rational(row.Published.Hi); {
	case !claimed:
	case rational(ours.Hi).Cmp(lo) < 0 || rational(ours.Lo).Cmp(hi) > 0:
		row.Verdict = publication.Contradicted
	case rational(ours.Lo).Cmp(lo) >= 0 && rational(ours.Hi).Cmp(hi) <= 0:
		row.Verdict = publication.Improved
	}
	t.rows = append(t.rows, row)
}

// correlation adds the paper's control, if the run has an estimate.
func (t *table) correlation(estimate string) {
	ours, err := strconv.ParseFloat(estimate, 64)
	if err != nil || !(ours >= 0 && ours <= 3) {
		return
	}
	row := publication.Row{
		Quantity: "correlation dimension (estimate)", LaTeX: "correlation dimension (estimate)", Verdict: publication.NotReached,
		Published: publication.Value{About: t.Figures["correlation"]}, Recomputed: publication.Value{About: strconv.FormatFloat(ours, 'f', 4, 64)},
	}
	if math.Abs(ours-number(row.Published.About).Mid()) <= correlationTolerance {
		row.Verdict = publication.Reproduced
	}
	t.rows = append(t.rows, row)
}
