package resolvent

import (
	"math"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/stages/internal/testmaps"
)

func TestTheFirstMeshHoldsTheOrbitsOfItsTestPoints(t *testing.T) {
	const spacing = 0.01
	system := testmaps.System(t, "0; 1/2; 1.3*x", "1/2; 1; 1.3*(1 - x)")
	m := newMesh(system, spacing)
	for i, a := range m.tests[1:] {
		image := system.Locate(a).T.Float(a, 0)
		if gap := a - m.tests[i]; !(gap > 0 && gap <= spacing*1.000001) || m.below(a) != a || math.Abs(m.below(image+1e-13)-image) > 1e-13 {
			t.Errorf("the test point %v follows %v, and goes to %v", a, m.tests[i], image)
		}
	}
	if last := m.tests[len(m.tests)-1]; last != 1 || len(m.edges) > 4/spacing {
		t.Errorf("the test points end at %v, among %d edges", last, len(m.edges))
	}
}

// The doubling map sends the step at ½ to 0, so that it is its own solution.
func TestASampleOfTheDoublingMap(t *testing.T) {
	o, err := newOperator(t.Context(), testmaps.System(t, "0; 1; 2*x mod1"), []float64{0, 0.25, 0.5, 0.75, 1})
	if err != nil {
		t.Fatal(err)
	}
	if s, err := o.sampleAt(t.Context(), 0.5, 1e-12); err != nil || math.Abs(s.norm-0.5)+s.loss+s.unsolved > 1e-9 {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestWhatIsOutOfReachIsExplained(t *testing.T) {
	for want, c := range map[string]struct {
		b        float64
		branches []string
	}{
		"too fine a mesh":  {1e5, testmaps.Golden},
		"cannot be solved": {4, []string{"0; 1/4; 2*x", "1/4; 3/4; 2*x - 1/2", "3/4; 1; 2*x - 1"}},
	} {
		_, err := find(t.Context(), testmaps.System(t, c.branches...), 2*c.b, "it is steep")
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
