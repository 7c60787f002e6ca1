package density

import (
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/testmaps"
)

// line is the density 2x, on two unequal cells.
var line = &Density{Edges: []float64{0, 0.25, 1}, Coefficients: [][]float64{{0.25, 0.25}, {1.25, 0.75}}}

func within(t *testing.T, name string, got, lo, hi float64) {
	t.Helper()
	if !(lo <= got && got <= hi) {
		t.Errorf("%s = %v, want it in [%v, %v]", name, got, lo, hi)
	}
}

func TestBoundsOnAKnownDensity(t *testing.T) {
	if mass := line.Mass(0.125, 0.5); !mass.Contains(0.25-0.125*0.125) || mass.Width() > 1e-14 {
		t.Errorf("mass %v", mass)
	}
	within(t, "variation", line.Variation(), 4, 4+1e-14)
	within(t, "supremum", line.Sup(), 2, 2+1e-14)

	// On k cells the step function of the means is 1/(2k) away; Cauchy-Schwarz costs up to 2/√3.
	distance, err := line.StepDistance(t.Context(), line.Masses(grid.Grid(10)))
	if err != nil {
		t.Fatal(err)
	}
	within(t, "step distance", distance, 0.05, 0.0578)

	// Under the doubling map L(2x) = x + ½, so the residual is ∫|½ − x| = ¼.
	residual, err := line.Residual(t.Context(), testmaps.System(t, "0; 1; 2*x mod1"), 1e-12)
	if err != nil {
		t.Fatal(err)
	}
	within(t, "residual", residual.Total, 0.25, 0.29)
}

func TestResidualSeesANarrowSpike(t *testing.T) {
	spiked := &Density{Edges: []float64{0, 0.3, 0.3 + 1e-12, 1}, Coefficients: [][]float64{{1}, {1 + 1e6}, {1}}}
	residual, err := spiked.Residual(t.Context(), testmaps.System(t, "0; 1; 3*x mod1"), 1e-12)
	if err != nil {
		t.Fatal(err)
	}
	within(t, "residual", residual.Total, 1.999e-6, 2.1e-6)
}

func TestFitReachesItsGoal(t *testing.T) {
	for _, branches := range [][]string{testmaps.Lorenz, testmaps.Lanford, testmaps.Golden} {
		const goal = 1e-10
		system := testmaps.System(t, branches...)
		fit := NewFit(system)
		if limit, err := fit.Refine(t.Context(), goal); err != nil || limit != Reached {
			t.Fatal(limit, err)
		}
		d := fit.Density(goal)
		residual, err := d.Residual(t.Context(), system, goal)
		if err != nil {
			t.Fatal(err)
		}
		within(t, "residual", residual.Total, 0, 2*goal)
		within(t, "error of the mass", math.Abs(d.Mass(0, 1).Mid()-1), 0, goal)

		table := d.Table()
		read, err := FromTable(&table)
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(d, read); diff != "" {
			t.Errorf("the table does not read back:\n%s", diff)
		}
	}
}
