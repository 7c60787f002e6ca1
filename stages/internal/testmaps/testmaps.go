// Package testmaps builds small maps for the tests of the stages.
package testmaps

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/stages/internal/transfer"
)

// Maps in the notation of Problem.
var (
	Lorenz  = []string{"0; 1/2; 109/64*(1/2-x)^(51/64)", "1/2; 1; 1-109/64*(x-1/2)^(51/64)"}
	Lanford = []string{"0; 1; 2*x + x*(1-x)/2 mod1"}
	Golden  = []string{"0; 1; (1+sqrt(5))/2*x mod1"}
)

// Problem reads branches written "lo; hi; T" or "lo; hi; T; G", where T may end in " mod1".
func Problem(t testing.TB, branches ...string) *problem.Problem {
	t.Helper()
	return ProblemWith(t, "", branches...)
}

// ProblemWith is Problem with some keys before the branches.
func ProblemWith(t testing.TB, keys string, branches ...string) *problem.Problem {
	t.Helper()
	var text strings.Builder
	text.WriteString(keys)
	for _, branch := range branches {
		fields := strings.Split(branch, "; ")
		formula, mod1 := strings.CutSuffix(fields[2], " mod1")
		fmt.Fprintf(&text, "[[branch]]\ndomain = [%q, %q]\nT = %q\nmod1 = %t\n", fields[0], fields[1], formula, mod1)
		if len(fields) > 3 {
			fmt.Fprintf(&text, "G = %q\n", fields[3])
		}
	}
	p, err := problem.Parse("test.toml", []byte(text.String()), nil)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// System is Problem with its hypotheses proved.
func System(t testing.TB, branches ...string) *dynamics.System {
	t.Helper()
	system, err := dynamics.New(Problem(t, branches...))
	if err != nil {
		t.Fatal(err)
	}
	return system
}

// Tilted is the doubling map with the weight exp(T(x) − x)/2. It keeps the function exp.
func Tilted(t testing.TB) transfer.Operator {
	t.Helper()
	op := transfer.OfDensities(System(t, "0; 1; 2*x mod1"))
	for i, text := range []string{"exp(x)/2", "exp(x - 1)/2"} {
		weight, _, err := formula.Parse(text, formula.Scope{X: true})
		if err != nil {
			t.Fatal(err)
		}
		op[i].Weight, op[i].MaxWeight = weight, 1
	}
	return op
}
