//go:build long

package acceptance

import (
	"math"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
)

func withMean(domain, formula string) string {
	return oneBranch(domain, "T = "+formula+"; [observables]; mean = x")
}

// The values with a doubt come from separate computations without rigour.
func TestLongNeutralAndCriticalPoints(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		problem, set                 string
		exponent, mean, doubt, width float64
	}{
		{infiniteCase("intermittent"), "alpha=1/2", 0.61851784085, 0.39275531218, 1e-10, 1e-8},
		{infiniteCase("intermittent"), "alpha=1/8", 0.689773748072, 0.479595306249, 1e-11, 1e-8},
		{infiniteCase("intermittent"), "alpha=3/4", 0.459995894, 0.28025336, 1e-7, 1e-6},
		{infiniteCase("intermittent"), "alpha=0.125000001 ± 0.000000001", 0.689773748072, 0.479595306249, 1e-11, 1e-3},
		{infiniteCase("cusp"), "", 0.5, -1.0 / 3, 1e-15, 1e-8},
		{infiniteCase("flat-top"), "", 0.684493575047, -0.104827951957, 1e-11, 1e-8},
		// Chebyshev's polynomials, and conjugates of the second.
		{saved(t, withMean("-1, 1", "4*x^3 - 3*x")), "", math.Log(3), 0, 1e-15, 1e-8},
		{saved(t, withMean("-1, 1", "8*x^4 - 8*x^2 + 1")), "accuracy.density=1e-6", math.Log(4), 0, 1e-15, 1e-4},
		{saved(t, withMean("0, 1", "4*x*(1 - x)/((1 + x)^2 - 4*x*(1 - x))")), "", math.Ln2, math.Sqrt2 - 1, 1e-15, 1e-8},
		{saved(t, withMean("0, 1", "2*x*sqrt(1 - x^2)")), "accuracy.density=1e-6", math.Ln2, 2 / math.Pi, 1e-15, 1e-4},
		{saved(t, withMean("1, exp(1)", "exp(4*log(x)*(1 - log(x)))")), "accuracy.density=1e-6", math.Ln2, 1.7533876543770903, 1e-14, 1e-4},
		// The first case, turned round and moved.
		{saved(t, oneBranch("2, 3", "T = 2*x - 2")+oneBranch("3, 4", "T = x - (4 - x)^(3/2); [observables]; mean = 2 - x/2")),
			"", 0.61851784085, 0.39275531218, 1e-10, 1e-8},
		// Two copies of it, back to back, of which each feeds the other.
		{saved(t, oneBranch("-1, -1/2", "T = -2*x - 1")+oneBranch("-1/2, 1/2", "T = x*(1 + sqrt(2*abs(x)))")+
			oneBranch("1/2, 1", "T = 1 - 2*x; [observables]; mean = abs(x)")), "", 0.61851784085, 0.39275531218, 1e-10, 1e-7},
	} {
		_, result := prove(t, c.problem, strings.FieldsFunc(c.set, func(r rune) bool { return r == ';' })...)
		requireClaims(t, result, reference{"lyapunov.unstable", c.exponent, c.doubt, c.width}, reference{"observable.mean", c.mean, c.doubt, c.width})
	}
}

// T keeps the measure, so a function of T has the mean of that function of x.
func TestLongInducedMapsThatAreNotFull(t *testing.T) {
	t.Parallel()
	const observables = "; [observables]; before = sin(3*x); after = sin(3*T)"
	for _, text := range []string{
		oneBranch("0, 1", "T = x + 1.5*x^(5/4) mod 1"+observables),
		oneBranch("0, 1/2", "T = 4*x*(1 - x)") + oneBranch("1/2, 1", "T = 1 - 3*(x - 1/2)^2 - 16*(1 - x)*(x - 1/2)^3"+observables),
	} {
		_, result := prove(t, saved(t, text), "accuracy.density=1e-7")
		lo, hi, _ := result.Claims["observable.before"].Rats()
		from, _ := lo.Float64()
		to, _ := hi.Float64()
		requireClaims(t, result, reference{"observable.after", (from + to) / 2, (to - from) / 2, 1e-4})
	}
}

func TestLongVariancesBesideACriticalPoint(t *testing.T) {
	t.Parallel()
	text := oneBranch("0, 1", "T = 4*x*(1 - x); [observables]; mean = x; square = x^2; step = (1 + sign(x - 1/4))/2; "+
		"[statistics]; variance = [mean, square, step]; correlations = 2")
	_, result := prove(t, saved(t, text))
	requireClaims(t, result, reference{"variance.mean", 1.0 / 8, 0, 1e-6}, reference{"variance.square", 9.0 / 128, 0, 1e-6},
		reference{"variance.step", 8.0 / 27, 1e-15, 1e-6}, reference{"correlation.square.1", -1.0 / 32, 0, 1e-9},
		reference{"correlation.step.2", -1.0 / 36, 1e-15, 1e-9})
}

func TestLongWhatANeutralPointWithholds(t *testing.T) {
	t.Parallel()
	for alpha, want := range map[string]string{"1/4": "decay only as a power", "0.6": "no central limit theorem"} {
		if _, reason := incomplete(t, infiniteCase("intermittent"), "alpha="+alpha, "statistics.variance=mean", "accuracy.density=1e-4"); !strings.Contains(reason, want) {
			t.Errorf("α = %s: got %q", alpha, reason)
		}
	}
}

func TestLongTwoComponentsWithCriticalPointsAreRefused(t *testing.T) {
	t.Parallel()
	_, err := ergocert.Certify(t.Context(), saved(t, withMean("-1, 1", "3*sqrt(3)/2*x*(1 - x^2)")), t.TempDir(), ergocert.Options{})
	if err == nil || !strings.Contains(err.Error(), "only one invariant vector") {
		t.Errorf("got %v", err)
	}
}
