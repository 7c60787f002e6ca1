package collocation

import (
	"math"
	"slices"
	"testing"

	"github.com/ergocert/ergocert/stages/internal/testmaps"
	"github.com/ergocert/ergocert/stages/internal/transfer"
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
		m, err := NewMesh(t.Context(), transfer.OfDensities(testmaps.System(t, c.branches...)), []float64{0, 0.5, 1})
		if err != nil {
			t.Fatal(err)
		}
		u := m.Zero()
		limit, err := m.Refine(t.Context(), 1e-14, func(tolerance float64) error { return m.Solve(t.Context(), u, m.Sample(c.g), tolerance) }, &u)
		if limit != Reached || err != nil {
			t.Fatal(name, limit, err)
		}
		for _, x := range []float64{0, 0.3, 0.77, 1} {
			if got := u.On(m.Locate(x)).At(m.Local(m.Locate(x), x)); !(math.Abs(got-c.want(x)) < 1e-12) {
				t.Errorf("%s: u(%v) = %v, want %v", name, x, got, c.want(x))
			}
		}
	}
}

func TestAnotherWeightHasItsOwnEigenfunction(t *testing.T) {
	op := testmaps.Tilted(t)
	m, err := NewMesh(t.Context(), op, SeedEdges(op))
	if err != nil {
		t.Fatal(err)
	}
	u, one := m.Zero(), m.Sample(func(float64) float64 { return 1 })
	if err := m.correct(t.Context(), u, one, 1e-14); err != nil {
		t.Fatal(err)
	}
	for i, want := range m.Sample(func(x float64) float64 { return math.Exp(x) / (math.E - 1) }) {
		if !(math.Abs(u[i]-want) < 1e-12) {
			t.Fatalf("coefficient %d is %v, want %v", i, u[i], want)
		}
	}
}

// Without the middle third of 3x mod 1, a share 2/3 of the mass survives each step.
func TestAHoleLosesMass(t *testing.T) {
	op := slices.Delete(transfer.OfDensities(testmaps.System(t, "0; 1; 3*x mod1")), 1, 2)
	m, err := NewMesh(t.Context(), op, SeedEdges(op))
	if err != nil {
		t.Fatal(err)
	}
	image := m.Zero()
	if err := m.Apply(t.Context(), image, m.Sample(func(float64) float64 { return 1 })); err != nil || math.Abs(m.Integral(image)-2.0/3) > 1e-15 {
		t.Errorf("the mass %v survives: %v", m.Integral(image), err)
	}
}
