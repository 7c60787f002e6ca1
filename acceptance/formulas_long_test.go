//go:build long

package acceptance

import (
	"math"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/ergocert/ergocert"
)

func TestLongTheAdviceOnAPoleUnderAtanWorks(t *testing.T) {
	t.Parallel()
	problem := caseText(t, "atan-of-quotient")
	form := adviceOn(t, problem, `Write atan\(a/b\) as (.*), which is equal`)[0]
	form = regexp.MustCompile(`\ba\b`).ReplaceAllString(form, "sin(2*pi*x) - r*sin(p)")
	form = regexp.MustCompile(`\bb\b`).ReplaceAllString(form, "cos(2*pi*x) - r*cos(p)")
	problem = regexp.MustCompile(`atan\(.*\)`).ReplaceAllLiteralString(problem, form)
	requireExponent(t, problem, math.Log(1+math.Sqrt(23.0/32)), 1e-15)
}

func TestLongMapsInAMoebiusCoordinate(t *testing.T) {
	t.Parallel()
	requireExponent(t, caseText(t, "nested-moebius"), math.Ln2, 1e-15)

	// This one mixes slowly, so it is verified only once, by Certify.
	outcome, err := ergocert.Certify(t.Context(), "testdata/cases/faults/weak-moebius.toml", filepath.Join(t.TempDir(), "run"), ergocert.Options{})
	if err != nil || !outcome.Verified {
		t.Fatal(err)
	}
	requireClaims(t, &ergocert.Result{Claims: outcome.Claims}, reference{"lyapunov.unstable", 5*math.Log(5)/12 - math.Log(3)/4, 1e-15, 1e-8})
}

func TestLongAwkwardObservables(t *testing.T) {
	t.Parallel()
	const a, variance = "observable.a", "variance.a"
	runAwkward(t, map[string]awkward{
		"cancelling-mean":     {"faults/cancelling-mean", nil, []reference{{a, 0.5, 0, 1e-8}}},
		"cancelling-variance": {"faults/cancelling-variance", nil, []reference{{variance, 0.00042423, 1e-8, 1e-7}}},
		"many-steps":          {"faults/many-steps", nil, []reference{{a, 1023.5, 0, 1e-9}, {variance, 1047552.25, 0, 1e-4}}},
		"a steep sigmoid":     {doublingWith("exp(3000*(x - 0.4))/(1 + exp(3000*(x - 0.4)))"), withVariance, []reference{{a, 0.6, 1e-16, 1e-12}}},
		// The same map, written with tanh, has this exponent.
		"a sigmoid in T":    {oneBranch("0, 1", "T = 2*x + 0.1 + 0.0005/(1 + exp(-3000*(x - 0.3))) mod 1"), nil, []reference{{"lyapunov.unstable", 0.6934072022228, 1e-12, 1e-8}}},
		"a large logarithm": {doublingWith("10^6*log(2*sin(pi*x))"), withVariance, []reference{{a, 0, 0, 1e-4}, {variance, 1e12 * math.Pi * math.Pi / 4, 0, 1e6}}},
		"wavy-baker":        {"faults/wavy-baker", []string{"grid.x=16", "grid.y=16"}, []reference{{a, -0.021, 5e-4, 1e-6}}},
	})
}

func TestLongTooManyStepsAreNamed(t *testing.T) {
	t.Parallel()
	adviceOn(t, doublingWith("floor(5000*x); [statistics]; variance = [\"a\"]"), `variance.a.*the limit is 1024 parts`)
}
