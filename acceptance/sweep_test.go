package acceptance

import (
	"strings"
	"testing"

	"github.com/ergocert/ergocert/stages"
	"github.com/ergocert/ergocert/verify"
)

// Only β = 2 can be proved, and there a has the same value.
func TestASweepNamesTheParameterThatVaries(t *testing.T) {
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
