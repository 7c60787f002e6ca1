//go:build long

package acceptance

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/ergocert/ergocert"
)

// The values are from a separate computation without error bounds.
func TestLongVariancesOfTheLorenzMap(t *testing.T) {
	t.Parallel()
	_, result := prove(t, "testdata/cases/statistics/lorenz-variance.toml")
	requireClaims(t, result,
		reference{"variance.mean", 0.022169266494546, 1e-14, 1e-7}, reference{"variance.x2", 0.026703209844923, 1e-14, 1e-7},
		reference{"variance.logdist", 0.0173590566358, 1e-12, 1e-5})
}

func TestLongVariancesOfMarkovMaps(t *testing.T) {
	t.Parallel()
	for seed := range uint64(2) {
		checkMarkovVariances(t, 2+seed, 1, 1, 2, 3, 4)
	}
}

// At a low accuracy the density's claim leaves it the least room.
func TestLongStatisticsThatCertifyVerify(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(3, 11))
	for i, formula := range []string{
		"x^3", "1000 + x", "1e9*x", "1e-20*x", "7", "sin(x)^2 + cos(x)^2", "cos(200*x)", "tanh(1000*(x - 0.4))", "abs(x - 0.3)", "floor(7*x^2)",
		"max(x, cos(x))", "sqrt(x)", "asin(x)", "exp(-1/x)", "sin(log(x))", "x*sin(1/x)", "sin(x)/x", "log(1 - x)^2", "x^(-1/4)",
		"log(abs(x - 1/3))", "log(abs(cos(x) - x))",
	} {
		branch := fmt.Sprintf("0; 1; %.2f*x + %.2f*sin(3*x) + %.2f mod1", 2.2+2*random.Float64(), random.Float64()/4, random.Float64())
		t.Run(formula, func(t *testing.T) {
			prove(t, problemFile(t, statisticsOf(formula, 3), branch), "accuracy.density="+[]string{"1e-3", "1e-7", "1e-10"}[i%3])
		})
	}
}

// The correlations of a periodic map do not decay, so its chain never stops early.
func TestLongAdviceOnTooManyLagsWorks(t *testing.T) {
	t.Parallel()
	rest := "[observables]\na = \"x\"\nb = \"x\"\nc = \"x\"\nd = \"x\"\n[statistics]\nvariance = [\"a\", \"b\", \"c\", \"d\"]\ncorrelations = 1000\n"
	problem := problemFile(t, rest, "0; 1/2; 1.3*x", "1/2; 1; 1.3*(1 - x)")
	outcome, err := ergocert.Certify(t.Context(), problem, filepath.Join(t.TempDir(), "run"), ergocert.Options{})
	if err != nil {
		t.Fatal(err)
	}
	advice := regexp.MustCompile(`too large past the lag (\d+); ask for at most that`).FindStringSubmatch(fmt.Sprint(outcome.Notes))
	if advice == nil {
		t.Fatalf("the notes are %q", outcome.Notes)
	}
	_, result := prove(t, problem, "statistics.correlations="+advice[1])
	requireClaims(t, result, reference{"correlation.d." + advice[1], 0, 0.01, 1e-9})
}
