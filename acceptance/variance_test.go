package acceptance

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
)

const doublingMap = "0; 1; 2*x mod1"

// statisticsOf writes the tables that ask for the variance of one observable, phi, and its correlations up to a lag.
func statisticsOf(formula string, lag int) string {
	return fmt.Sprintf("[observables]\nphi = %q\n[statistics]\nvariance = [\"phi\"]\ncorrelations = %d\n", formula, lag)
}

func statesCentralLimit(result *ergocert.Result) bool {
	return slices.ContainsFunc(result.Trusted, func(theorem string) bool { return strings.Contains(theorem, "central limit") })
}

// The variance of x2 is from the tests of C. Wormell's Poltergeist.jl; the other values are from a separate computation.
func TestVariancesOfLanfordsMap(t *testing.T) {
	t.Parallel()
	_, result := prove(t, "testdata/cases/statistics/lanford-variance.toml")
	requireClaims(t, result,
		reference{"variance.mean", 0.29300138755227887, 0, 1e-9}, reference{"variance.x2", 0.360109486199160672898824, 0, 1e-9},
		reference{"correlation.mean.0", 0.08296291684287155, 0, 1e-11}, reference{"correlation.mean.1", 0.04561807460921257, 0, 1e-11},
		reference{"correlation.mean.5", 0.00472931580702208, 0, 1e-11})
	if !statesCentralLimit(result) {
		t.Errorf("the theorems taken on trust are %q, without the central limit theorem", result.Trusted)
	}
}

func TestVarianceOfARandomWalk(t *testing.T) {
	t.Parallel()
	_, result := prove(t, "testdata/cases/statistics/random-walk.toml")
	requireClaims(t, result, reference{"variance.jump", 2.0 / 3, 0, 1e-9})
}

func TestCoboundaryHasNoCentralLimitTheorem(t *testing.T) {
	t.Parallel()
	for _, formula := range []string{"cos(4*pi*x) - cos(2*pi*x)", "log(2*abs(cos(pi*x)))", "0"} {
		_, result := prove(t, problemFile(t, statisticsOf(formula, 0), doublingMap))
		requireClaims(t, result, reference{"variance.phi", 0, 0, 1e-5})
		if statesCentralLimit(result) {
			t.Errorf("the central limit theorem is stated for %s", formula)
		}
	}
}

// Lᵏlog(t) = (log Γ(t + 2ᵏ) − log Γ(t))/2ᵏ − k·log 2. The values are its integrals against 1 + log t, by quadrature in 40 digits.
func TestVarianceOfALogarithmWhereTheSlopeIsFinite(t *testing.T) {
	t.Parallel()
	_, result := prove(t, problemFile(t, statisticsOf("log(x)", 10), doublingMap))
	requireClaims(t, result,
		reference{"variance.phi", 3.705485920780095, 0, 1e-6}, reference{"correlation.phi.0", 1, 0, 1e-7},
		reference{"correlation.phi.1", 0.58876648328794339, 0, 1e-8}, reference{"correlation.phi.10", 0.0026788415897844069, 0, 1e-8})
}

// The chain stops where its members are negligible, long before the last lag.
func TestCorrelationsAtLongLags(t *testing.T) {
	t.Parallel()
	_, result := prove(t, problemFile(t, statisticsOf("x", 1000), doublingMap))
	for lag := range 1001 {
		requireClaims(t, result, reference{fmt.Sprintf("correlation.phi.%d", lag), math.Ldexp(1.0/12, -lag), 0, 1e-11})
	}
}

func TestStatisticsThatAreRefused(t *testing.T) {
	t.Parallel()
	many := "[observables]\na = \"x\"\nb = \"x\"\nc = \"x\"\nd = \"x\"\ne = \"x\"\n[statistics]\nvariance = [\"a\", \"b\", \"c\", \"d\", \"e\"]\ncorrelations = 1000\n"
	for rest, want := range map[string]string{
		statisticsOf("x^(-1/2)", 0): "cannot enclose variance.phi: the observable and its derivative are not proved to be bounded",
		many:                        "statistics.correlations may be at most 818",
	} {
		_, err := ergocert.Certify(t.Context(), problemFile(t, rest, doublingMap), filepath.Join(t.TempDir(), "run"), ergocert.Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
