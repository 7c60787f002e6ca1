// Package resolvent finds the witness of docs/mathematics/resolvent.md, a mesh with test points. It solves for a sample of
// the test points, in plain floats, to see where the mesh must be finer.
package resolvent

import (
	"context"
	"fmt"
	"slices"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// With V = B/(1 − A), Lemma R3 needs V·(spacing/2 + residual) < 1.
const (
	// The residuals aim at half of the spacing, and of this share of what the lemma admits.
	allowedShare = 0.6

	// slowSteps is the amplification of usualResidual past which the bound on mixing counts as losing digits.
	slowSteps, usualResidual = 1000, 2e-14

	// mostWork limits test points × cells, so that the verifier's default budget suffices.
	mostWork = 2.5e8
	// The format limits the cells, and cells × pieces.
	mostCells, mostEntries = 1 << 18, 1 << 23
)

// TableName is the name of the witness.
const TableName = "resolvent"

// Run finds the witness if T is not proved to mix. It also tries one beside the bound on mixing where that is poor, or a variance
// pays it twice, and keeps it if the verifier then does better.
func Run(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	var wanted float64 // the error of the usual residual that would be worth the witness; 0 if any is
	if in.Found.Amplify != nil {
		switch byMixing := in.Found.Amplify(usualResidual); {
		case in.HasRanges():
			return nil, nil
		case len(in.Problem.Statistics.Variance) > 0:
			wanted = byMixing / 1.2
		case byMixing > max(slowSteps*usualResidual, in.Accuracy):
			wanted = byMixing / 2
		default:
			return nil, nil
		}
	}
	defer in.Progress("bound on the resolvent", 1).Done()
	m, err := find(ctx, in.Centre, in.Found.Variation, in.Draft.Mixing.Cause)
	if err == nil {
		out := stage.NewOutput(m.table())
		var found *draft.Findings
		if found, err = in.Ask(ctx, out); err == nil && (wanted == 0 || found.Amplify(usualResidual) <= wanted) {
			return out, nil
		}
	}
	if wanted > 0 {
		return nil, nil
	}
	return nil, err
}

// find returns a witness for a map with Var f ≤ v. If it finds none, the error is a *dynamics.HypothesisError that says why.
func find(ctx context.Context, system *dynamics.System, v float64, cause string) (*mesh, error) {
	spacing := 1 / max(64, min(2*v, 300), v/1.2)
	if !(spacing*spacing*mostWork >= 1) {
		return nil, tooFine(system, v, cause)
	}
	m, gap := newMesh(system, spacing), float64(spacing/2)
	allowed := min(float64(allowedShare*(1/v-gap)), spacing)
	goal := allowed / 2
	for len(m.edges) <= min(mostCells, mostEntries/len(system.Pieces)) && float64(len(m.tests))*float64(len(m.edges)) <= mostWork {
		o, err := newOperator(ctx, system, m.edges)
		if err != nil {
			return nil, err
		}
		good := func(s sample) bool { return s.loss <= goal && s.unsolved <= goal }
		samples, err := o.sampleTests(ctx, m.tests, min(goal/30, 1e-4), good)
		if err != nil {
			return nil, err
		}
		most, cells := largest(samples), len(m.edges)
		if good(most) {
			return m, nil
		}
		if m.halve(lossyCells(samples, goal, len(o.rows))); !(most.unsolved <= goal) || len(m.edges) == cells {
			return nil, unsolvable()
		}
	}
	return nil, tooFine(system, v, cause)
}

// lossyCells marks the cells that lose more than their part, in a sample that loses more than goal.
func lossyCells(samples []sample, goal float64, cells int) []bool {
	marked := make([]bool, cells)
	for _, s := range samples {
		for i, lost := range s.losses {
			marked[i] = marked[i] || s.loss > goal && lost >= s.loss/float64(cells)
		}
	}
	return marked
}

// table returns the witness as docs/format.md lays it out.
func (m *mesh) table() certificates.Table {
	edges := m.edges
	groups := make([]int32, len(edges)-1)
	for i := range groups {
		next, _ := slices.BinarySearch(m.tests, edges[i+1])
		groups[i] = int32(next - 1)
	}
	return certificates.Table{
		Name:    TableName,
		Meaning: "the mesh of [0,1] on which u - Lu = h is solved, for a step h at each test point",
		Columns: []certificates.Column{
			{Name: "group", Meaning: "the run of cells that holds the cell; the ends of the runs are the test points", Int32: groups},
			{Name: "lo", Meaning: "left end of the cell", Float64: edges[:len(groups)]},
			{Name: "hi", Meaning: "right end of the cell", Float64: edges[1:]},
		},
	}
}

const notErgodic = "T cannot be proved to have only one invariant density"

func tooFine(system *dynamics.System, v float64, cause string) error {
	return &dynamics.HypothesisError{
		Hypothesis: notErgodic,
		Where: fmt.Sprintf("the variation of a density is only known to be below %.3g, as %s, and that needs too fine a mesh; "+
			"the search stops at %d cells, or at %.2g test points times cells",
			system.Frame.X.Shrink(v), cause, min(mostCells, mostEntries/len(system.Pieces)), mostWork),
		Advice: "Try parameters with stronger expansion there",
	}
}

func unsolvable() error {
	return &dynamics.HypothesisError{
		Hypothesis: notErgodic,
		Where:      "mass passes so slowly between some parts of the interval, if at all, that u − Lu = g cannot be solved",
		Advice:     "The map is close to one with two ergodic components; try parameters that join them more strongly",
	}
}
