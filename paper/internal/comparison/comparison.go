// Package comparison sets the paper's figures beside their recomputation and our claims, and gives each the verdict
// that docs/comparison.md defines.
package comparison

import (
	"math"
	"math/big"
	"strconv"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/paper/internal/claim"
	"github.com/ergocert/ergocert/paper/internal/decimal"
	"github.com/ergocert/ergocert/paper/internal/table"
)

// Verdict says how a published figure stands to ours.
type Verdict string

// The verdicts.
const (
	Reproduced   Verdict = "reproduced"
	Improved     Verdict = "improved"
	NotReached   Verdict = "not reached"
	Contradicted Verdict = "contradicted"
)

const (
	// The digits of a recomputed or published number, and of the end of our enclosure.
	figureDigits, claimDigits = 6, 14
	// About how far the estimate of the correlation dimension moves from one orbit to another.
	correlationTolerance = 0.005
)

// Comparison is the published figures with what a run has to say on them.
type Comparison struct {
	publication.Comparison
	Claims   claim.Set
	Estimate float64 // of the correlation dimension; NaN if there is none
}

// HasPapersGrids reports whether every figure was recomputed.
func (c Comparison) HasPapersGrids() bool {
	_, recomputed := c.Recomputed["dimension"]
	return recomputed
}

// Figure returns a published figure.
func (c Comparison) Figure(key string) *big.Rat {
	r, _ := new(big.Rat).SetString(c.Published[key])
	return r
}

// Table returns a row for each figure that was recomputed, one for the dimension, and one for that of the attractor if it is claimed.
func (c Comparison) Table() *table.Table {
	t := &table.Table{
		Caption: "The figures of Galatolo and Nisoli (arXiv:1402.5918), the paper’s own formulas evaluated in interval arithmetic, and the verified claims. " +
			"Only the last of these are checked by the verifier. “Not reached” means that this evaluation does not confirm the figure.",
		Header: []string{"quantity", "published", "recomputed", "our claim", "verdict"},
	}
	add := func(name, published, recomputed, ours table.Cell, verdict Verdict) {
		t.Rows = append(t.Rows, []table.Cell{name, published, recomputed, ours, {Text: string(verdict)}})
	}
	for _, b := range bounds {
		if recomputed, present := c.Recomputed[b.key]; present {
			_, ours := c.ends(b.claim)
			shown, verdict := boundCell(exact(recomputed.Hi)), c.boundVerdict(b)
			if recomputed.Lo > 0 && (verdict == NotReached || verdict == Contradicted) { // the lower end has something to say
				shown = enclosureCell(exact(recomputed.Lo), exact(recomputed.Hi), figureDigits)
			}
			add(table.Cell{Text: b.text, LaTeX: b.latex}, boundCell(c.Figure(b.key)), shown, boundCell(ours), verdict)
		}
	}
	var recomputed table.Cell
	if r, present := c.Recomputed["dimension"]; present {
		recomputed = enclosureCell(exact(r.Lo), exact(r.Hi), figureDigits)
	}
	lo, hi := c.ends(claims.Dimension)
	add(table.Cell{Text: "dimension"}, enclosureCell(c.Figure("dimension_lo"), c.Figure("dimension_hi"), figureDigits), recomputed,
		enclosureCell(lo, hi, claimDigits), c.DimensionVerdict())
	if lo, hi := c.ends(claims.AttractorDimension); lo != nil {
		add(table.Cell{Text: "dimension of the attractor, which bounds it"}, table.Cell{Text: "≥ " + c.Published["dimension_lo"], LaTeX: `$\ge ` + c.Published["dimension_lo"] + "$", Numeric: true},
			table.Cell{}, enclosureCell(lo, hi, claimDigits), c.attractorVerdict())
	}
	if c.HasPapersGrids() && !math.IsNaN(c.Estimate) {
		add(table.Cell{Text: "correlation dimension (estimate)"}, table.Cell{Text: c.Published["correlation"], Numeric: true},
			table.Cell{Text: strconv.FormatFloat(c.Estimate, 'f', 4, 64), Numeric: true}, table.Cell{}, c.estimateVerdict())
	}
	return t
}

// ends returns those of a claim, or nil.
func (c Comparison) ends(name string) (lo, hi *big.Rat) {
	if ours, claimed := c.Claims[name]; claimed {
		return ours.Lo.Rat(), ours.Hi.Rat()
	}
	return nil, nil
}

// exact returns nil for a float that is not finite.
func exact(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

func (c Comparison) boundVerdict(b bound) Verdict {
	published, lo, hi := c.Figure(b.key), exact(c.Recomputed[b.key].Lo), exact(c.Recomputed[b.key].Hi)
	switch _, ours := c.ends(b.claim); {
	case lo != nil && lo.Cmp(published) > 0:
		return Contradicted
	case ours != nil && ours.Cmp(published) < 0:
		return Improved
	case hi != nil && hi.Cmp(published) <= 0:
		return Reproduced
	}
	return NotReached
}

// DimensionVerdict is the verdict on the paper's theorem.
func (c Comparison) DimensionVerdict() Verdict {
	publishedLo, publishedHi := c.Figure("dimension_lo"), c.Figure("dimension_hi")
	switch lo, hi := c.ends(claims.Dimension); {
	case lo == nil:
	case hi.Cmp(publishedLo) < 0 || lo.Cmp(publishedHi) > 0:
		return Contradicted
	case lo.Cmp(publishedLo) >= 0 && hi.Cmp(publishedHi) <= 0:
		return Improved
	}
	return NotReached
}

// attractorVerdict judges the paper's lower end, since no measure on the attractor has a greater dimension than the attractor.
func (c Comparison) attractorVerdict() Verdict {
	if _, hi := c.ends(claims.AttractorDimension); hi.Cmp(c.Figure("dimension_lo")) < 0 {
		return Contradicted
	}
	return NotReached
}

func (c Comparison) estimateVerdict() Verdict {
	if published, _ := c.Figure("correlation").Float64(); math.Abs(c.Estimate-published) <= correlationTolerance {
		return Reproduced
	}
	return NotReached
}

// boundCell rounds up. It is empty for nil.
func boundCell(hi *big.Rat) table.Cell {
	if hi == nil {
		return table.Cell{}
	}
	rounded := decimal.Up(hi, figureDigits)
	return table.Cell{Text: "≤ " + rounded.String(), LaTeX: `$\le ` + rounded.LaTeX() + "$", Numeric: true}
}

// enclosureCell rounds outward. It is empty if an end is nil.
func enclosureCell(exactLo, exactHi *big.Rat, digits int) table.Cell {
	if exactLo == nil || exactHi == nil {
		return table.Cell{}
	}
	lo, hi := decimal.Down(exactLo, digits), decimal.Up(exactHi, digits)
	latex := "$[" + lo.LaTeX() + `,\,` + hi.LaTeX() + "]$"
	if digits > figureDigits { // on two lines
		latex = `\begin{tabular}[t]{@{}l@{}}$[` + lo.LaTeX() + `,$\\ $\phantom{[}` + hi.LaTeX() + `]$\end{tabular}`
	}
	return table.Cell{Text: "[" + lo.String() + ", " + hi.String() + "]", LaTeX: latex, Numeric: true}
}
