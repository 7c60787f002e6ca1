package density

import (
	"testing"

	"github.com/ergocert/ergocert/stages/internal/grid"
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
}
