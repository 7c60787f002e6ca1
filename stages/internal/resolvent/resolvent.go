// Package resolvent finds the witness of docs/mathematics/resolvent.md, a mesh with test points, and estimates the bound
// that the verifier will prove from it. It solves for a sample of the test points, in plain floats, and leaves a margin.
package resolvent

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/mixing"
)

// With V = B/(1 − A), Lemma R3 needs V·(spacing/2 + residual) < 1.
const (
	// The verifier refines the mesh until the residuals are within the spacing, and within this share of what the lemma
	// admits. The search aims at half of that.
	allowedShare = 0.6
	// The norms of all solutions are taken to be within this factor of the sample's.
	normMargin = 1.3

	// mostWork limits test points × cells, so that the verifier's default budget suffices.
	mostWork = 2.5e8
	// The format limits the cells, and cells × pieces.
	mostCells, mostEntries = 1 << 18, 1 << 23
)

// Estimate is a witness, with the constants of Lemma R4 that it should give.
type Estimate struct {
	mesh         *mesh
	inequalities mixing.Inequalities
	gain         float64 // K
	drift        float64 // d of Lemma U5
}

// Find returns a witness for the inequalities. If it finds none, the error is a *dynamics.HypothesisError that says why.
func Find(ctx context.Context, system *dynamics.System, inequalities mixing.Inequalities) (*Estimate, error) {
	v := inequalities.Main().Variation()
	spacing := 1 / max(64, min(2*v, 300), v/1.2)
	if !(spacing*spacing*mostWork >= 1) {
		return nil, tooFine(system, inequalities.Main())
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
			e := &Estimate{mesh: m, inequalities: inequalities}
			e.setGain(most, gap+allowed)
			return e, nil
		}
		if m.halve(lossyCells(samples, goal, len(o.rows))); !(most.unsolved <= goal) || len(m.edges) == cells {
			return nil, unsolvable()
		}
	}
	return nil, tooFine(system, inequalities.Main())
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

// setGain follows Lemma R3.
func (e *Estimate) setGain(most sample, eta float64) {
	main := e.inequalities.Main()
	room, x := 1-float64(eta*main.Variation()), 1+float64(e.moved()*most.variation*4)
	steps := e.stepsToShrink(room / 16 / x)
	e.gain = (float64(normMargin*most.norm) + float64(steps*eta)) / (room * 15 / 16)
}

// moved bounds Var(Lg − g)/Var g.
func (e *Estimate) moved() float64 { return 1 + e.inequalities[0].A + float64(e.inequalities[0].B/2) }

// stepsToShrink returns the least multiple k·n of the main iterate with Aᵏ ≤ factor.
func (e *Estimate) stepsToShrink(factor float64) float64 {
	main := e.inequalities.Main()
	return float64(float64(main.Iterate) * math.Ceil(max(approx.Log(factor)/approx.Log(main.A), 0)))
}

// atCentre is Error by Lemma R4.
func (e *Estimate) atCentre(variation, residual float64) (bound float64, steps int) {
	main := e.inequalities.Main()
	left := float64(main.Iterate) / -approx.Log(main.A) // what the best t leaves of the second term, in residuals
	factor := math.Ceil(e.stepsToShrink(left*residual/(e.gain*e.moved()*variation)) + float64(e.gain*main.Variation()))
	return min((factor+left)*residual, variation/2), int(factor)
}

// Table returns the witness as docs/format.md lays it out.
func (e *Estimate) Table() certificates.Table {
	edges := e.mesh.edges
	groups := make([]int32, len(edges)-1)
	for i := range groups {
		next, _ := slices.BinarySearch(e.mesh.tests, edges[i+1])
		groups[i] = int32(next - 1)
	}
	return certificates.Table{
		Name:    "resolvent",
		Meaning: "the mesh of [0,1] on which u - Lu = h is solved, for a step h at each test point",
		Columns: []certificates.Column{
			{Name: "group", Meaning: "the run of cells that holds the cell; the ends of the runs are the test points", Int32: groups},
			{Name: "lo", Meaning: "left end of the cell", Float64: edges[:len(groups)]},
			{Name: "hi", Meaning: "right end of the cell", Float64: edges[1:]},
		},
	}
}

const notErgodic = "T cannot be proved to have only one invariant density"

func tooFine(system *dynamics.System, main mixing.Inequality) error {
	return &dynamics.HypothesisError{
		Hypothesis: notErgodic,
		Where: fmt.Sprintf("the variation of a density is only known to be below %.3g, as %s, and that needs too fine a mesh",
			system.Frame.X.Shrink(main.Variation()), main.Blame(system.Frame.X)),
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
