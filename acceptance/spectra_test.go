package acceptance

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
	"github.com/ergocert/ergocert/certificates/claims"
)

// requireSpectrum checks the first eigenvalues, and that their sentences name a space.
func requireSpectrum(t *testing.T, result *ergocert.Result, space string, values ...complex128) {
	t.Helper()
	for k, value := range values {
		re, im := claims.Eigenvalue(k + 1)
		requireClaims(t, result, reference{re, real(value), 2e-15, 1e-11}, reference{im, imag(value), 2e-15, 1e-11})
	}
	for _, statement := range result.Statements {
		if strings.HasPrefix(statement.Name, "eigenvalue.") && !strings.Contains(statement.Meaning, "analytic on the "+space) {
			t.Errorf("%s means %q", statement.Name, statement.Meaning)
		}
	}
}

// skewTent has Lebesgue measure for every p, and the eigenvalues pᵏ⁺¹ + (−1)ᵏ(1 − p)ᵏ⁺¹.
func skewTent(t *testing.T, p, rest string) string {
	t.Helper()
	return problemFile(t, fmt.Sprintf("[parameters]\np = %q\n%s", p, rest), "0; p; x/p", "p; 1; (1 - x)/(1 - p)")
}

// The observables have a kink and a jump that move, a singularity that rests, and the map in them.
func TestTheSpectrumAndTheResponseOfALinearMap(t *testing.T) {
	t.Parallel()
	_, result := prove(t, skewTent(t, "3/4", `[observables]
kink = "abs(x - p)"
jump = "sign(x - p^2)"
log = "log(x)"
passed = "abs(x - 3/4)"
map = "T*x"
[statistics]
eigenvalues = 4
response = ["p"]`))
	requireSpectrum(t, result, "closed interval", 1, 0.5, 28.0/64, 80.0/256)
	for claim, value := range map[string]float64{
		"lyapunov.unstable": -math.Log(3), "observable.kink": 0.5, "observable.jump": -3, "observable.log": 0, "observable.passed": 0, "observable.map": 1.0 / 6,
	} {
		requireClaims(t, result, reference{claims.Response("p", claim), value, 1e-15, 1e-11})
	}
}

// At c = 0 these maps are linear. The first has the density 1 − 2πc·cos 2πx + O(c²), and the second keeps Lebesgue measure.
func TestALinearMapOfTheCircleRespondsToAPerturbation(t *testing.T) {
	t.Parallel()
	for formula, value := range map[string]float64{"2*x + c*sin(4*pi*x)": -math.Pi, "3*x + c": 0} {
		_, result := prove(t, problemFile(t, "[parameters]\nc = '0'\n[observables]\nwave = 'cos(2*pi*x)'\n[statistics]\nresponse = ['c']", "0; 1; "+formula+" mod1"))
		requireClaims(t, result, reference{claims.Response("c", "observable.wave"), value, 1e-15, 1e-11})
	}
}

func requireWithheld(t *testing.T, outcome *ergocert.Outcome, claim, reason string) {
	t.Helper()
	if got := outcome.Withheld[claim]; !strings.Contains(got, reason) {
		t.Errorf("%s is withheld since %q, want %q", claim, got, reason)
	}
}

func TestABranchThatIsNotFullIsNamed(t *testing.T) {
	t.Parallel()
	outcome, _ := incomplete(t, problemFile(t, "[statistics]\neigenvalues = 2", "0; 1; 2.5*x mod1"))
	requireWithheld(t, outcome, "eigenvalue.2.re", "a branch is not full: T maps [0.8, 1] onto [0, 0.5]")
}
