package stages

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// mostBudgets is the number of correlations that get a budget; a certificate has no room for one at every lag.
const mostBudgets = 256

// witnessOf returns the part of a certificate that the verifier needs for its proof.
func witnessOf(name certificates.Stage, out *stage.Output) *certificates.Certificate {
	c := &certificates.Certificate{
		Format: certificates.FormatVersion, Stage: name, Settings: out.Settings,
		Files: map[string]string{}, Aims: map[string]string{}, Withheld: map[string]string{},
	}
	for _, table := range out.Tables {
		c.Files[name.TablePath(table.Name)] = "not yet written"
	}
	for claim, aim := range out.Aims {
		c.Aims[claim] = stage.RoundUp(aim, 6)
	}
	for claim, reason := range out.Withheld {
		c.Withheld[claim] = oneLine(reason)
	}
	return c
}

// certificateOf returns the certificate of the stage that has just been found, without its hashes.
func (s *search) certificateOf(name certificates.Stage) (_ *certificates.Certificate, err error) {
	out := s.Draft
	for claim, cause := range s.Found.Unproved {
		if out.Withheld[claim] == "" {
			out.Miss(claim, cmp.Or(out.Reasons[claim], cause))
		}
	}
	c := witnessOf(name, out)
	c.Claims = map[string]certificates.Claim{}
	c.Remarks = certificates.Remarks{
		Estimates: out.Estimates, Budgets: map[string][]certificates.BudgetTerm{}, Missing: slices.SortedFunc(slices.Values(out.Missing), claims.Compare),
	}
	for _, claim := range slices.Sorted(maps.Keys(s.Found.Enclosures)) {
		proved := s.Found.Enclosures[claim]
		if proved.Stage != name {
			continue
		}
		if c.Claims[claim], err = out.Claim(claim, proved); err != nil {
			return nil, err
		}
		if _, lag := claims.Subject(claim); (lag+1)*len(s.Problem.Statistics.Variance) <= mostBudgets {
			c.Remarks.Budgets[claim] = s.budgetOf(proved, c.Claims[claim])
		}
	}
	notes := out.Notes
	switch name { //nolint:exhaustive // the stages of the plane have no further remarks
	case certificates.Measure:
		if _, has := s.Found.Enclosures[claims.DensityResidual]; has {
			c.Remarks.Estimates["amplification"] = stage.RoundUp(s.amplification(), 3)
		}
		notes = append(notes, s.notesOnAccuracy(c.Claims)...)
	case certificates.Dimension:
		notes = append(notes, s.notesOnWidths(c.Claims)...)
	}
	for _, note := range notes {
		c.Remarks.Notes = append(c.Remarks.Notes, oneLine(note))
	}
	return c, nil
}

// amplification is the factor by which the verifier's bound on the density's error exceeds that on its residual.
func (s *search) amplification() float64 {
	return s.Found.Enclosures[claims.DensityError].Bound() / max(s.Found.Enclosures[claims.DensityResidual].Bound(), 1e-300)
}

// budgetOf shares the width of a claim among the verifier's sources of error, and what the claim adds to its enclosure.
func (s *search) budgetOf(proved draft.Enclosure, claim certificates.Claim) (terms []certificates.BudgetTerm) {
	for _, term := range proved.Budget.Scaled(proved.Width()) {
		if term.Size > 0 {
			terms = append(terms, certificates.BudgetTerm{Term: term.Source.Cause, Value: stage.RoundUp(term.Size, 3), Setting: s.lever(term.Source)})
		}
	}
	if added := widthOf(claim) - proved.Width(); len(terms) > 0 && added > 0 {
		terms = append(terms, certificates.BudgetTerm{Term: "rounding outward, and what the second proof adds", Value: stage.RoundUp(added, 3)})
	}
	return terms
}

// lever returns the key of the problem file that shrinks an error. Over ranges only narrower ones do.
func (s *search) lever(source draft.Source) string {
	if s.HasRanges() && source.Setting == draft.Accuracy {
		return ""
	}
	return cmp.Or(s.Draft.Levers[source], source.Setting)
}

func widthOf(claim certificates.Claim) float64 {
	lo, hi, _ := claim.Rats() // the claims here are numbers
	return draft.Enclosure{Lo: lo, Hi: hi}.Width()
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }
