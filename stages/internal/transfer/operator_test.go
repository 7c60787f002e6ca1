package transfer_test

import (
	"math"
	"testing"

	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/testmaps"
	"github.com/ergocert/ergocert/stages/internal/transfer"
)

// The weight of the doubling map is exp(T(x) − x)/2 here, which is exp(t/2)/2 on the first branch.
func TestATermGivesItsOwnWeight(t *testing.T) {
	term, around := testmaps.Tilted(t)[0], interval.New(0.49, 0.51)
	want := math.Exp(0.25) / 2
	if x, weight, ok := term.At(0.5); !ok || x != 0.25 || math.Abs(weight-want) > 1e-15 {
		t.Errorf("at ½ the preimage is %v and the weight %v", x, weight)
	}
	if _, weight, ok := term.Model(around); !ok || math.Abs(weight.C[0]-want) > 1e-15 || weight.Rem > 1e-14 {
		t.Errorf("the model of the weight is %v", weight)
	}
	if x, weight := term.Range(around); !x.Contains(0.25) || !weight.Contains(want) || weight.Width() > 0.03 {
		t.Errorf("the ranges are %v and %v", x, weight)
	}
}

func TestSourcesFollowADecreasingBranch(t *testing.T) {
	op := transfer.OfDensities(testmaps.System(t, "0; 1/2; 3/2*x", "1/2; 1; 3/2*(1 - x)"))
	sources := op.Sources(grid.Edges{0, 0.25, 0.75, 1})[1]
	for x, want := range map[interval.Interval]int{{Lo: 0, Hi: 0.375}: 2, {Lo: 0.375, Hi: 0.75}: 1, {Lo: 0.3, Hi: 0.4}: -1, {Lo: 0.75, Hi: 1}: -1} {
		if cell, ok := sources.Source(x); ok != (want >= 0) || ok && cell != want || sources.Misses(x) != (x.Lo == 0.75) {
			t.Errorf("%v comes from the cell %d: %t", x, cell, ok)
		}
	}
	if _, weight := sources.Range(interval.New(0.7, 0.8)); weight.Lo != 0 {
		t.Errorf("across the end of the image the weight is %v", weight)
	}
	if _, ok := op[1:].Holding(0.25); ok {
		t.Error("a term holds a point of a hole")
	}
}
