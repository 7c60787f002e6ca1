package acceptance

import (
	"math"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
)

func inducedCase(name string) string { return "testdata/cases/infinite/" + name + ".toml" }

func TestTheLogisticMapHasTheArcsineLaw(t *testing.T) {
	_, result := prove(t, inducedCase("logistic-4"))
	requireClaims(t, result, reference{"lyapunov.unstable", math.Ln2, 1e-15, 1e-8}, reference{"observable.mean", 0.5, 0, 1e-8})
}

func TestPointsThatCannotBeInducedAreRefusedByName(t *testing.T) {
	for text, want := range map[string]string{
		oneBranch("0, 1", "T = x + x^2 mod 1"):                                "no invariant density has finite mass: almost every orbit spends",
		oneBranch("0, 1", "T = 2*x - sin(2*pi*(x - 1/3))/(2*pi) - 1/3 mod 1"): "no invariant density has finite mass",
		oneBranch("0, 1", "T = (4 - 1e-30)*x*(1 - x)"):                        "it has a critical point",
	} {
		if _, err := ergocert.Certify(t.Context(), saved(t, text), t.TempDir(), ergocert.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}
