package acceptance

import (
	"math"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
)

func TestTheLogisticMapHasTheArcsineLaw(t *testing.T) {
	t.Parallel()
	_, result := prove(t, infiniteCase("logistic-4"))
	requireClaims(t, result, reference{"lyapunov.unstable", math.Ln2, 1e-15, 1e-8}, reference{"observable.mean", 0.5, 0, 1e-8})
}

// For k ≤ 1 the tip is a corner or a cusp.
func TestARangeOfOrdersIsNotCalledCritical(t *testing.T) {
	t.Parallel()
	_, result := prove(t, saved(t, "[parameters]\nk = '1 ± 4e-12'\n"+oneBranch("-1, 1", "T = 1 - 2*abs(x)^k")))
	requireClaims(t, result, reference{"lyapunov.unstable", math.Ln2, 1e-15, 1e-6})
	if said := strings.Join(result.Hypotheses, "\n"); !strings.Contains(said, "a point that may be critical") {
		t.Errorf("the verifier says %s", said)
	}
}

func TestPointsThatCannotBeInducedAreRefusedByName(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		oneBranch("0, 1", "T = x + x^2 mod 1"):                                "no invariant density has finite mass unless it comes down to 0",
		oneBranch("0, 1", "T = 2*x - sin(2*pi*(x - 1/3))/(2*pi) - 1/3 mod 1"): "no invariant density has finite mass",
		oneBranch("0, 1", "T = (4 - 1e-30)*x*(1 - x)"):                        "x = 0.5 is not proved to land on a periodic point",
		// Orbits leave the second branch for good, and the density is (1 − x)/2.
		oneBranch("-1, 1", "T = 1 - 2*sqrt(abs(x))") + oneBranch("1, 2", "T = 3*x - 4"): "but that is not proved of this map",
		oneBranch("-1, 1", "T = cos(3*acos(x))"):                                        "write it without them",
		oneBranch("-1, 1", "T = 64*x^7 - 112*x^5 + 56*x^3 - 7*x"):                       "only if it can be written exactly",
	} {
		if _, err := ergocert.Certify(t.Context(), saved(t, text), t.TempDir(), ergocert.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}
