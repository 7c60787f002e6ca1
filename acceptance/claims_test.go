package acceptance

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
)

// prove certifies a problem file, and returns the run's directory with what the verifier proves of it.
func prove(t *testing.T, problem string, set ...string) (string, *ergocert.Result) {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "run")
	if _, err := ergocert.Certify(t.Context(), problem, dir, ergocert.Options{Set: set, NoVerify: true}); err != nil {
		t.Fatal(err)
	}
	result, err := ergocert.Verify(t.Context(), dir)
	if err != nil {
		t.Fatal(err)
	}
	return dir, result
}

// problemFile writes branches given as "lo; hi; T" or "lo; hi; T; G", where T may end in " mod1", and then rest.
func problemFile(t *testing.T, rest string, branches ...string) string {
	t.Helper()
	text := ""
	for _, branch := range branches {
		fields := strings.Split(branch, "; ")
		formula, mod1 := strings.CutSuffix(fields[2], " mod1")
		text += fmt.Sprintf("[[branch]]\ndomain = [%q, %q]\nT = %q\nmod1 = %t\n", fields[0], fields[1], formula, mod1)
		if len(fields) > 3 {
			text += fmt.Sprintf("G = %q\n", fields[3])
		}
	}
	return saved(t, text+rest)
}

// saved writes the text of a problem file.
func saved(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "map.toml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// reference is a value known to within doubt, which a claim of at most that width must reach.
type reference struct {
	claim               string
	value, doubt, width float64
}

func requireClaims(t *testing.T, result *ergocert.Result, references ...reference) {
	t.Helper()
	for _, want := range references {
		claim := result.Claims[want.claim]
		exactLo, exactHi, err := claim.Rats()
		if err != nil {
			t.Fatalf("%s: %v", want.claim, err)
		}
		lo, _ := exactLo.Float64()
		hi, _ := exactHi.Float64()
		if !(lo <= want.value+want.doubt && want.value-want.doubt <= hi && hi-lo <= want.width) {
			t.Errorf("%s is %v, want %v ± %g in a width of %g", want.claim, claim, want.value, want.doubt, want.width)
		}
	}
}

// The values come from separate computations in 80-bit floats and from time averages; Lanford's exponent is
// from the tests of C. Wormell's Poltergeist.jl.
func TestShippedProblems(t *testing.T) {
	lorenz := []reference{
		{"dimension", 1.23736234138998791, 0, 1e-10}, {"density.l1_error", 0, 0, 1e-10},
		{"lyapunov.unstable", 0.68357136467138708, 0, 1e-9}, {"lyapunov.stable", -2.87986443286837465, 0, 1e-9},
	}
	for name, references := range map[string][]reference{
		"lorenz": append([]reference{
			{"density.step_l1_error", 8.3e-7, 0, 2e-6}, {"ulam.row_error", 0, 0, 1e-5},
			{"measure.wasserstein_error", 0, 0, 1e-3}, {"cells.count", 0, 351198, 0},
			{"dimension.attractor", 1.23744043372536, 1e-14, 1e-9},
		}, lorenz...),
		"lorenz-dimension": append([]reference{{"observable.x2", 0.31429780318200676, 0, 1e-9}}, lorenz...),
		"baker": {
			{"lyapunov.unstable", math.Log(3) - 2*math.Ln2/3, 0, 1e-9}, {"lyapunov.stable", -math.Log(4)/3 - 2*math.Log(3)/3, 0, 1e-9},
			{"dimension", 1.532867981913646, 0, 1e-9},
		},
		"lanford":      {{"lyapunov.unstable", 0.657661780006597677541582, 0, 1e-9}, {"observable.mean", 0.54859179317486778, 0, 1e-9}},
		"beta-17-5":    {{"lyapunov.unstable", math.Log(3.4), 0, 1e-9}, {"observable.mean", 0.45831064816322645, 0, 1e-9}},
		"perturbed-4x": {{"lyapunov.unstable", 1.38530658754198680, 0, 1e-9}, {"observable.mean", 0.5, 0, 1e-9}},
	} {
		t.Run(name, func(t *testing.T) {
			dir, result := prove(t, "data/"+name+".toml")
			requireClaims(t, result, references...)
			if name == "lorenz" {
				requirePaperReport(t, dir)
			}
		})
	}
}

func TestAnAccuracyOutOfReachIsExplained(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	outcome, err := ergocert.Certify(t.Context(), "data/baker.toml", dir, ergocert.Options{Set: []string{"accuracy.density=1e-300"}})
	if err != nil {
		t.Fatal(err)
	}
	if notes := strings.Join(outcome.Notes, "\n"); !strings.Contains(notes, "was not reached") || !strings.Contains(notes, "near 1e-250") {
		t.Errorf("the notes are %q", notes)
	}
	if _, err := ergocert.Verify(t.Context(), dir); err != nil {
		t.Error(err)
	}
}
