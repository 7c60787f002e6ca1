package collocation

import (
	"math"
	"testing"

	"github.com/ergocert/ergocert/stages/internal/testmaps"
)

func TestSolveFindsKnownSolutions(t *testing.T) {
	for name, c := range map[string]struct {
		branches []string
		g, want  func(float64) float64
	}{
		// The doubling map halves x − ½.
		"mean 0": {[]string{"0; 1; 2*x mod1"}, func(x float64) float64 { return x - 0.5 }, func(x float64) float64 { return 2*x - 1 }},
		"a density of period 2": {
			[]string{"0; 1/4; 2*x + 1/2", "1/4; 1/2; 2*x", "1/2; 3/4; 2*x - 1", "3/4; 1; 2*x - 3/2"},
			func(float64) float64 { return 1 }, func(float64) float64 { return 1 },
		},
		// The doubling map, seen through log₂(1 + x).
		"a curved density": {
			[]string{"0; sqrt(2) - 1; (1+x)^2 - 1", "sqrt(2) - 1; 1; (1+x)^2/2 - 1"},
			func(float64) float64 { return 1 }, func(x float64) float64 { return 1 / (math.Ln2 * (1 + x)) },
		},
	} {
		m, err := NewMesh(t.Context(), testmaps.System(t, c.branches...), []float64{0, 0.5, 1})
		if err != nil {
			t.Fatal(err)
		}
		u := m.Zero()
		limit, err := m.Refine(t.Context(), 1e-14, func(tolerance float64) error { return m.Solve(t.Context(), u, m.Sample(c.g), tolerance) }, &u)
		if limit != Reached || err != nil {
			t.Fatal(name, limit, err)
		}
		for _, x := range []float64{0, 0.3, 0.77, 1} {
			if got := m.At(u, x); !(math.Abs(got-c.want(x)) < 1e-12) {
				t.Errorf("%s: u(%v) = %v, want %v", name, x, got, c.want(x))
			}
		}
	}
}
