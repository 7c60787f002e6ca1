package acceptance

import (
	"strings"
	"testing"

	"github.com/ergocert/ergocert/stages"
	"github.com/ergocert/ergocert/verify"
)

// Only β = 2 can be proved, and there a has the same value.
func TestASweepNamesTheParameterThatVaries(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	if _, err := stages.Sweep(t.Context(), "testdata/cases/two-equal-parameters.toml", dir, stages.SweepOptions{Vary: "β=1:2:2"}); err != nil {
		t.Fatal(err)
	}
	var terminal strings.Builder
	if err := (verify.Options{}).Show(t.Context(), dir, &terminal, false); err == nil {
		t.Error("the gap at β = 1 is not reported")
	}
	requireText(t, terminal.String(), "beta takes each of the 2", "For each such beta", "beta = 1: it has no run")
}

// The two runs differ in the number of their pieces, and with noise also in the sign of the exponent.
func TestASweepSaysThatAnIterateExpandsOnlyIfEveryRunProvesIt(t *testing.T) {
	t.Parallel()
	const family = "[parameters]\na = '2'\n"
	for _, c := range []struct {
		problem, values string
		noisy           bool
	}{
		{oneBranch("0, 1", "T = a*x mod 1"), "a=2:3:2", false},
		{withNoise("0, 1", "a*x mod 1", "uniform = [0, 1]; boundary = wrap"), "a=0.5:2:2", true},
	} {
		dir := t.TempDir()
		if _, err := stages.Sweep(t.Context(), saved(t, family+c.problem), dir, stages.SweepOptions{Vary: c.values}); err != nil {
			t.Fatal(err)
		}
		result, err := verify.Run(t.Context(), dir)
		if err != nil {
			t.Fatal(err)
		}
		if says(result, "expands") == c.noisy || says(result, "exactly one stationary") != c.noisy || says(result, "exponent is") {
			t.Errorf("for %s the verifier says %q", c.values, result.Hypotheses)
		}
	}
}
