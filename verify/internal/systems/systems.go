// Package systems gives the tests of the verifier their maps. No proof links it.
package systems

import (
	"context"
	"fmt"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/problem"
)

// Parse returns a problem of format 2 and its system, from a problem file without its name.
func Parse(t testing.TB, text string) (*problem.Problem, *dynamics.System) {
	t.Helper()
	p, err := problem.Parse([]byte("name = 'test'\n"+text), 2)
	if err != nil {
		t.Fatal(err)
	}
	s, err := dynamics.New(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	return p, s
}

// New is Parse for the system alone.
func New(t testing.TB, text string) *dynamics.System {
	t.Helper()
	_, s := Parse(t, text)
	return s
}

// Wrapped returns the system of Mod1.
func Wrapped(t testing.TB, formula string) *dynamics.System {
	t.Helper()
	return New(t, Mod1(formula))
}

// Stopped returns a context that has ended, as it does when the work budget is spent.
func Stopped(t testing.TB) context.Context {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	return ctx
}

// Branch is the text of a branch. More of its keys may follow.
func Branch(lo, hi, formula string) string {
	return fmt.Sprintf("[[branch]]\ndomain = [%q, %q]\nT = %q\n", lo, hi, formula)
}

// Mod1 is the text of the map that takes a formula mod 1 on [0,1].
func Mod1(formula string) string { return Branch("0", "1", formula) + "mod1 = true\n" }

// G is the text that gives a branch its G.
func G(formula string) string { return fmt.Sprintf("G = %q\n", formula) }

// Observable is the text that gives a problem one observable.
func Observable(formula string) string { return fmt.Sprintf("[observables]\nphi = %q\n", formula) }

// Baker is the text of a skew product over the map with two full branches, of slopes 3 and 3/2.
func Baker(leftG, rightG string) string {
	return Branch("0", "1/3", "3*x") + G(leftG) + Branch("1/3", "1", "(3*x-1)/2") + G(rightG)
}
