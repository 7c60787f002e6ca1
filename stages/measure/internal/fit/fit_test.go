package fit

import (
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/testmaps"
	"github.com/ergocert/ergocert/stages/internal/transfer"
)

func within(t *testing.T, name string, got, lo, hi float64) {
	t.Helper()
	if !(lo <= got && got <= hi) {
		t.Errorf("%s = %v, want it in [%v, %v]", name, got, lo, hi)
	}
}

func TestResidualOfALine(t *testing.T) {
	line := &density.Density{Edges: []float64{0, 0.25, 1}, Coefficients: [][]float64{{0.25, 0.25}, {1.25, 0.75}}}
	// Under the doubling map L(2x) = x + ½, so the residual is ∫|½ − x| = ¼.
	residual, err := BoundResidual(t.Context(), transfer.OfDensities(testmaps.System(t, "0; 1; 2*x mod1")), line, 1e-12)
	if err != nil {
		t.Fatal(err)
	}
	within(t, "residual", residual.Total, 0.25, 0.29)
}

func TestResidualSeesANarrowSpike(t *testing.T) {
	spiked := &density.Density{Edges: []float64{0, 0.3, 0.3 + 1e-12, 1}, Coefficients: [][]float64{{1}, {1 + 1e6}, {1}}}
	residual, err := BoundResidual(t.Context(), transfer.OfDensities(testmaps.System(t, "0; 1; 3*x mod1")), spiked, 1e-12)
	if err != nil {
		t.Fatal(err)
	}
	within(t, "residual", residual.Total, 1.999e-6, 2.1e-6)
}

func TestResidualWithAnotherWeight(t *testing.T) {
	op := testmaps.Tilted(t)
	mesh, err := collocation.NewMesh(t.Context(), op, collocation.SeedEdges(op))
	if err != nil {
		t.Fatal(err)
	}
	// L1 = (exp(t/2) + exp((t − 1)/2))/2, whose distance from 1 is 0.1315.
	for _, c := range []struct {
		g      func(float64) float64
		lo, hi float64
	}{{math.Exp, 0, 1e-13}, {one, 0.1315, 0.14}} {
		residual, err := BoundResidual(t.Context(), op, mesh.Polynomials(mesh.Sample(c.g), 1e-14), 1e-14)
		if err != nil {
			t.Fatal(err)
		}
		within(t, "residual", residual.Total, c.lo, c.hi)
	}
}

func TestFitReachesItsGoal(t *testing.T) {
	for _, branches := range [][]string{testmaps.Lorenz, testmaps.Lanford, testmaps.Golden} {
		const goal = 1e-10
		system := testmaps.System(t, branches...)
		fit, err := New(t.Context(), system)
		if err != nil {
			t.Fatal(err)
		}
		if limit, err := fit.Refine(t.Context(), goal); err != nil || limit != collocation.Reached {
			t.Fatal(limit, err)
		}
		d := fit.Density(goal)
		residual, err := BoundResidual(t.Context(), transfer.OfDensities(system), d, goal)
		if err != nil {
			t.Fatal(err)
		}
		within(t, "residual", residual.Total, 0, 2*goal)
		within(t, "error of the mass", math.Abs(d.Mass(0, 1).Mid()-1), 0, goal)

		table := d.Table()
		read, err := density.FromTable(&table)
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(d, read); diff != "" {
			t.Errorf("the table does not read back:\n%s", diff)
		}
	}
}
