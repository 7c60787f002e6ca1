package comparison

import (
	"errors"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

func example(t *testing.T, name string, set ...string) (*problem.Problem, *dynamics.System) {
	t.Helper()
	content, err := os.ReadFile("../../../../data/" + name)
	if err != nil {
		t.Fatal(err)
	}
	p, err := problem.Parse(name, content, set)
	if err != nil {
		t.Fatal(err)
	}
	system, err := dynamics.New(p)
	if err != nil {
		t.Fatal(err)
	}
	return p, system
}

func TestOtherMapsHaveNoComparison(t *testing.T) {
	for name, set := range map[string][]string{"baker.toml": nil, "lanford.toml": nil, "lorenz-curved.toml": nil, "lorenz.toml": {"beta=397/256"}} {
		p, system := example(t, name, set...)
		if got, err := Recompute(t.Context(), p, system, nil, nil); got != nil || err != nil {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

// The paper prints 2/(shortest branch) and B to six digits, and B depends on every other row.
func TestLasotaYorkeConstantsAreThePublishedOnes(t *testing.T) {
	p, system := example(t, "lorenz-dimension.toml", "alpha=0.796875")
	got, err := Recompute(t.Context(), p, system, nil, nil)
	if err != nil || len(got.Recomputed) != 6 {
		t.Fatalf("got %v, %v", got, err)
	}
	for key, recomputed := range got.Recomputed {
		published := number(got.Published[key]).Lo
		if !(recomputed.Hi <= published) || (key == "branch_length" || key == "b") && recomputed.Hi < published*(1-4e-6) {
			t.Errorf("%s: got %v, and the paper has %v", key, recomputed, published)
		}
	}
}

func TestStepDensities(t *testing.T) {
	s := steps{0.125, 0.375, 0.25, 0.25}
	if norm := s.norm(); norm != interval.Point(1.5+2) {
		t.Errorf("the norm is %v", norm)
	}
	if coarse := s.coarsen(2); !slices.Equal(coarse, steps{0.5, 0.5}) {
		t.Errorf("coarsened to %v", coarse)
	}
	if mass := s.massNear(interval.Point(0.25), 0.0625); mass != 1.5*0.125 {
		t.Errorf("the mass near ¼ is bounded by %v", mass)
	}
}

// Against the density 2x, the mean of log|x − ½| is −1 − log 2.
func TestLogMeanHoldsTheTrueMean(t *testing.T) {
	const cells = 4096
	s := make(steps, cells)
	for i := range s {
		s[i] = float64(2*i+1) / (cells * cells)
	}
	if mean := s.logMean(interval.Point(0.5/cells), interval.Point(2)); !mean.Contains(-1-math.Ln2) || mean.Width() > 0.02 {
		t.Errorf("got %v", mean)
	}
}

// The square of the baker's map has four affine branches, with slopes 9, 9/2, 9/2 and 9/4.
func TestIteratesOfTheBakersMap(t *testing.T) {
	_, system := example(t, "baker.toml")
	branches := branchesOf(system, 2)
	if len(branches) != 4 {
		t.Fatalf("got %d branches", len(branches))
	}
	for i, end := range []float64{1.0 / 9, 1.0 / 3, 5.0 / 9, 1} {
		if !branches[i].hi.Widen(1e-15).Contains(end) || branches[i].distortionAbove(interval.Hull(branches[i].lo, branches[i].hi), 1) != 0 {
			t.Errorf("branch %d ends at %v, or is not affine", i, branches[i].hi)
		}
	}
	for want, quantity := range map[float64]func(derivatives) interval.Interval{
		4.0 / 9: func(d derivatives) interval.Interval { return d.weight },
		1.0 / 9: func(d derivatives) interval.Interval { return d.gy },
	} {
		if sup := supremum(branches, 0, 1e-6, quantity); !sup.Widen(1e-16).Contains(want) || sup.Width() > 1e-6 {
			t.Errorf("got %v, want %v", sup, want)
		}
	}
	// The strips [0,¼] and [⅔,1] meet 2 and 2 of 5 rows, in every column.
	if count, err := coverSize(t.Context(), branchesOf(system, 1), 8, 5); err != nil || count != 8*4 {
		t.Errorf("got %d cells", count)
	}
}

func TestThePublishedNIsReproducedQuickly(t *testing.T) {
	_, system := example(t, "lorenz.toml")
	e := &experiment{recomputed: map[string]publication.Range{}, system: system}
	if err := errors.Join(e.load(), e.countSteps(t.Context(), quickCells, []float64{2, 1.5, 1, 1e-3, 1e-5})); err != nil {
		t.Fatal(err)
	}
	if n, simplex := e.recomputed["contraction_steps"], e.recomputed["simplex_steps"]; n.Lo != 2 || n.Hi != 8 || simplex.Lo != 4 || simplex.Hi != 18 {
		t.Errorf("N is %v, and the simplex takes %v", n, simplex)
	}
}
