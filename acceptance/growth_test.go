package acceptance

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
	"github.com/ergocert/ergocert/verify"
)

func growthCase(name string) string { return "testdata/cases/pressure/" + name + ".toml" }

// near is a value with fourteen right decimals, which a claim must hold within the usual width.
func near(claim string, value float64) reference { return reference{claim, value, 2e-14, 1e-10} }

// The values without a formula come from separate computations without rigour, but for that of Jenkinson and Pollicott
// (arXiv:1611.09276) on the digits 1 and 2.
func TestGrowthRates(t *testing.T) {
	t.Parallel()
	for name, want := range map[string][]reference{
		"open-tent":        {near("escape_rate", math.Log(1.5)), near("dimension.repeller", math.Ln2/math.Log(3))},
		"open-logistic":    {near("escape_rate", 0.83149298748762), near("dimension.repeller", 0.45183750018171)},
		"digits-1-2":       {near("dimension.repeller", 0.531280506277205)},
		"logistic-entropy": {near("entropy.topological", 0.46814726655856)},
		"lanford-pressure": {near("pressure.square", 1.11755593852386), near("pressure.tilted", 0.69935987067957)},
		"markov-hole": {
			near("escape_rate", math.Log(2/math.Phi)), near("dimension.repeller", math.Log2(math.Phi)), near("entropy.topological", math.Log(math.Phi)),
		},
		"lanford-hole": {
			near("escape_rate", 0.13914809733348), near("dimension.repeller", 0.79660038001262), near("entropy.topological", 0.58016527116612),
		},
	} {
		t.Run(name, func(t *testing.T) {
			_, result := prove(t, growthCase(name))
			requireClaims(t, result, want...)
		})
	}
}

// A tent map of slope s has the entropy log s. In the window of the period 3, the logistic map has that of the golden ratio.
func TestEntropiesThatAreHardToFind(t *testing.T) {
	t.Parallel()
	for r, want := range map[string]float64{"2": 0, "3.5": 0, "1 + sqrt(5)": 0, "3.83": math.Log(math.Phi), "3.83 ± 1e-3": math.Log(math.Phi)} {
		_, result := prove(t, growthCase("logistic-entropy"), "r="+r)
		requireClaims(t, result, near("entropy.topological", want))
	}
	_, result := prove(t, saved(t, "open = true\n[[branch]]\ndomain = ['0', '1']\nT = '1.1*min(x, 1 - x)'\n[statistics]\nentropy = true"))
	requireClaims(t, result, reference{"entropy.topological", math.Log(1.1), 1e-15, 1e-9})
	// Here the orbit of the critical point comes back near it, where rounding hides the order of the images.
	if _, result := prove(t, growthCase("logistic-entropy"), "r=3.9"); widthOf(t, result.Claims["entropy.topological"]) > 1e-10 {
		t.Errorf("the entropy is %v", result.Claims["entropy.topological"])
	}
}

// Under 2x mod 1, x is the sum of its binary digits with weights that add up to 1. A step at ½ is its first digit.
func TestPressuresWithFormulas(t *testing.T) {
	t.Parallel()
	rest := "[observables]\nbig = '1e6 + x'\nstep = 'floor(2*x)'\nslope = \"3*log|T'|\"\n[statistics]\npressure = ['big', 'step', 'slope']"
	_, result := prove(t, problemFile(t, rest, "0; 1; 2*x - floor(2*x)"))
	requireClaims(t, result, reference{"pressure.big", 1e6 + math.Log(1+math.E), 2e-10, 1e-9},
		near("pressure.step", math.Log(1+math.E)), near("pressure.slope", 4*math.Ln2))
}

func TestGrowthRatesOverARange(t *testing.T) {
	t.Parallel()
	tent := saved(t, "open = true\n[parameters]\ns = '3'\n[[branch]]\ndomain = ['0', '1']\nT = 's*min(x, 1 - x)'")
	requireValuesInside(t, tent, func(p []float64) []reference {
		return []reference{{"escape_rate", math.Log(p[0] / 2), 1e-15, 1e-3}, {"dimension.repeller", math.Ln2 / math.Log(p[0]), 1e-15, 1e-3}}
	}, span{"s", 3, 1e-3})
	hole := saved(t, "holes = [['a', 'a + 0.05']]\n[parameters]\na = '0.31'\n[[branch]]\ndomain = ['0', '1']\nT = '2*x mod 1'")
	if whole := requirePointsMeet(t, hole, 0, span{"a", 0.31, 1e-5}); widthOf(t, whole.Claims["escape_rate"]) > 2e-4 {
		t.Errorf("the escape rate is %v", whole.Claims["escape_rate"])
	}
}

func statementOf(result *ergocert.Result, name string) string {
	return result.Statements[slices.IndexFunc(result.Statements, func(s verify.Statement) bool { return s.Name == name })].Meaning
}

func TestAttractorsWithOneEndOrTwo(t *testing.T) {
	t.Parallel()
	const rest = "[statistics]\nattractor = true\n"
	// These maps have two ergodic components, and so no density is searched for.
	twice := func(left, right string) string {
		return problemFile(t, rest, "0; 1/4; 2*x; "+left, "1/4; 1/2; 2*x - 1/2; "+right, "1/2; 3/4; 2*x - 1/2; y/9", "3/4; 1; 2*x - 1; y/9 + 1/2")
	}
	_, apart := prove(t, twice("y/4", "1 - y/2"))
	requireClaims(t, apart, near("dimension.attractor", 1+math.Log2(math.Phi)))

	// Both branches have the same image, so the true dimension is that of the other component.
	_, same := prove(t, twice("y/3", "y/3"))
	requireClaims(t, same, reference{"dimension.attractor", 1, 0, math.Ln2/math.Log(3) + 1e-9}, reference{"dimension.attractor", 1 + math.Ln2/math.Log(3), 0, 1})
	requireText(t, statementOf(same, "dimension.attractor"), "only the upper end")

	// The slopes in y run from 1/4 to 1/2 on the left.
	_, curved := prove(t, twice("y/4 + y^2/8", "3/4 + y/4"))
	requireClaims(t, curved, reference{"dimension.attractor", 1.5, 0, 0.2}, reference{"dimension.attractor", 1 + math.Log2(math.Phi), 0, 0.2})
	requireText(t, statementOf(curved, "dimension.attractor"), "not affine")
}

func TestGrowthRatesThatAreWithheldSayWhy(t *testing.T) {
	t.Parallel()
	const attractor, unit = "\n[statistics]\nattractor = true", "[[branch]]\ndomain = ['0', '1']\n"
	for _, c := range []struct {
		problem, claim, cause string
		fails                 bool
	}{
		{"open = true\n" + unit + "T = '3*x'\nG = 'y/2'" + attractor, "dimension.attractor", "the map is open", true},
		{unit + "T = 'x/4'\nG = 'y/2'" + attractor, "dimension.attractor", "an iterate of T expands", true},
		{unit + "T = 'x'\nG = 'y/2 + sqrt(x)/2'" + attractor, "dimension.attractor", "(∂G/∂x)/T′ is bounded", true},
		{"open = true\n" + unit + "T = '3*x'\n[observables]\na = '-log(x)'\n[statistics]\npressure = 'a'", "pressure.a", "bounded above", true},
		{"open = true\n" + unit + "T = 'x + 1/3'", "escape_rate", "infinite", false},
		{"holes = [['0.9', '1']]\n" + unit + "T = 'min(2*x, 1/2)'", "escape_rate", "T is constant", true},
		// The point between the two holes survives, and comes back to the flat part, so the true rate is 0.
		{"holes = [['0.2', '0.3'], ['0.3', '0.4']]\n[[branch]]\ndomain = ['0', '1/2']\nT = '3*x'\n[[branch]]\ndomain = ['1/2', '1']\nT = '0.3'", "escape_rate", "T is constant", true},
		{"holes = [['0.9', '1']]\n" + unit + "T = '1 - x'", "dimension.repeller", "no iterate of T is proved to expand", false},
	} {
		outcome, err := ergocert.Certify(t.Context(), saved(t, c.problem), t.TempDir(), ergocert.Options{})
		if outcome == nil || errors.Is(err, ergocert.ErrIncomplete) != c.fails || !strings.Contains(outcome.Withheld[c.claim], c.cause) {
			t.Errorf("%s: got %v and %v, want %q", c.problem, outcome, err, c.cause)
		}
	}
}

// The critical value falls into the hole. Two fixed points and an orbit of the period 2 survive. The last has the multiplier
// 4 + 2r − r², and loses mass most slowly.
func TestACriticalPointThatEscapesIsNoObstacle(t *testing.T) {
	t.Parallel()
	_, result := prove(t, saved(t, "holes = [['0.9', '1']]\n[[branch]]\ndomain = ['0', '1']\nT = '3.9*x*(1 - x)'"))
	requireClaims(t, result, near("dimension.repeller", 0), near("escape_rate", math.Log(3.9*3.9-2*3.9-4)/2))
}
