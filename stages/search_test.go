package stages

import (
	"context"
	"maps"
	"math/big"
	"slices"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/stages/internal/stage"
	"github.com/ergocert/ergocert/verify"
)

func TestARunDoesWithoutARefusedWitnessButNotPastAFaultOfTheVerifier(t *testing.T) {
	for check, goesOn := range map[string]bool{"precise-functions": true, "internal": false} {
		s, asked := &search{}, 0
		s.Problem, s.Draft = &problem.Problem{Branches: make([]problem.Branch, 1)}, stage.NewOutput()
		s.Earlier = map[certificates.Stage]*certificates.Certificate{certificates.Measure: {}}
		s.prove = func(context.Context, draft.Feature, draft.Witness) (*draft.Findings, error) {
			if asked++; asked == 1 {
				return nil, &verify.Failure{Stage: "dimension", Check: check, Cause: "no"}
			}
			return &draft.Findings{}, nil
		}
		if _, err := s.findPart(t.Context(), certificates.Dimension, draft.DigitsOfSquares); (err == nil) != goesOn {
			t.Errorf("after the check %s, the error is %v", check, err)
		}
	}
}

// A search that has adopted the stage measure from its files does not know what limited the density.
func TestTheNotesOnWidthsAreTheSameAfterResuming(t *testing.T) {
	wide := draft.Enclosure{Lo: new(big.Rat), Hi: big.NewRat(1, 1), Budget: draft.Of(draft.DensityError, 1)}
	notes := func(limit string) []string {
		s := &search{limit: limit}
		s.Problem, s.Draft, s.Accuracy = &problem.Problem{Branches: make([]problem.Branch, 1)}, stage.NewOutput(), 1e-9
		s.Found = &draft.Findings{Enclosures: map[string]draft.Enclosure{claims.DensityError: wide, claims.UnstableExponent: wide}}
		return s.notesOnWidths(map[string]certificates.Claim{claims.UnstableExponent: {Lo: "0", Hi: "1"}})
	}
	if fresh, resumed := notes("the size of the mesh"), notes(""); len(fresh) != 1 || !slices.Equal(fresh, resumed) {
		t.Errorf("a fresh run has the notes %q, and a resumed one %q", fresh, resumed)
	}
}

func TestWithAWidthTheFirstStageDependsOnTheCodeOfTheLast(t *testing.T) {
	changed := maps.Clone(fingerprints())
	changed[certificates.Dimension] = "other code"
	for width, upToDate := range map[float64]bool{0: true, 1e-6: false} {
		p := &problem.Problem{Width: width}
		if same := fingerprintOf(p, certificates.Measure, changed) == fingerprintOf(p, certificates.Measure, fingerprints()); same != upToDate {
			t.Errorf("with the width %g, whether the stage measure is up to date is %t", width, same)
		}
	}
}
