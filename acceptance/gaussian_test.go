package acceptance

import (
	"fmt"
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
)

// withGaussian is a problem of one branch, with the parameters a and s, and the observables x and x².
func withGaussian(t *testing.T, a, s, domain, formula, boundary string) string {
	t.Helper()
	return saved(t, fmt.Sprintf("[parameters]\na = %q\ns = %q\n", a, s)+withNoise(domain, formula, "sigma = s; boundary = "+boundary))
}

func exactly(claim string, value, width float64) reference {
	return reference{claim, value, 1e-14, width}
}

// The values come from separate computations without rigour. PlateauExperiment.jl proves the first six digits of the first.
func TestMapsWithGaussianNoise(t *testing.T) {
	t.Parallel()
	_, plateau := prove(t, noiseCase("plateau"))
	requireClaims(t, plateau, reference{"lyapunov", 0.1962151607637, 1e-12, 1e-9})
	_, logistic := prove(t, noiseCase("logistic-gaussian"))
	requireClaims(t, logistic, reference{"lyapunov", 0.31488411, 1e-8, 1e-9}, reference{"observable.mean", 0.64897402, 1e-8, 1e-9})
}

// A rotation has the eigenvalues exp(2πika − 2π²k²s²), and the flip between two mirrors has (−1)ᵏ·exp(−π²k²s²/2).
func TestExactSpectraWithGaussianNoise(t *testing.T) {
	t.Parallel()
	_, turn := prove(t, withGaussian(t, "0.1", "0.3", "0, 1", "x + a mod 1", "wrap"), "statistics.eigenvalues=3")
	value := cmplx.Exp(complex(-2*math.Pi*math.Pi*0.09, 0.2*math.Pi))
	requireClaims(t, turn, exactly("eigenvalue.1.re", 1, 1e-12), exactly("eigenvalue.2.re", real(value), 1e-12),
		exactly("eigenvalue.2.im", imag(value), 1e-12), exactly("eigenvalue.3.im", -imag(value), 1e-12))
	_, flip := prove(t, withGaussian(t, "1", "0.4", "0, 1", "a - x", "reflect"), "statistics.eigenvalues=3")
	fall := math.Exp(-math.Pi * math.Pi * 0.08)
	requireClaims(t, flip, exactly("eigenvalue.2.re", -fall, 1e-12), exactly("eigenvalue.3.re", math.Pow(fall, 4), 1e-12))
}

// In each of these the density is 1, or so nearly that no digit shows it. So the exponent is ∫log|T′|.
func TestTheResponseFollowsJumpsAndCriticalPoints(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		a, s, formula, boundary string
		want                    reference
	}{
		{"0.4", "0.2", "min(x/a, (1 - x)/(1 - a))", "reflect", exactly("", math.Log(1.5), 1e-9)},
		{"0.4", "2", "|x - a|^1.5", "wrap", exactly("", math.Log(0.4/0.6)/2, 1e-5)},
		{"1.4", "2", "x - a*sin(2*pi*x)/(2*pi)", "wrap", exactly("", 1/1.4, 1e-5)},
	} {
		_, result := prove(t, withGaussian(t, c.a, c.s, "0, 1", c.formula, c.boundary), "statistics.response=a")
		c.want.claim = "response.a.lyapunov"
		requireClaims(t, result, c.want)
	}
}

// A constant map has no exponent, and its other responses are all that can be asked. The mean of x is ½ − Σ sin(2πka)·ρ_k²/(πk).
func TestAFlatMapHasAResponse(t *testing.T) {
	t.Parallel()
	_, result := prove(t, withGaussian(t, "1/2", "1/2", "0, 1", "a", "wrap"), "statistics.response=a")
	fall := math.Exp(-math.Pi * math.Pi / 2)
	requireClaims(t, result, exactly("response.a.observable.mean", 2*fall-2*math.Pow(fall, 4), 1e-10))
}

func TestWhatGaussianNoiseCannotGiveIsWithheldWithItsCause(t *testing.T) {
	t.Parallel()
	uniform := saved(t, "[parameters]\na = '1/2'\n"+withNoise("0, 1", "a*x", "uniform = [0, 1]; boundary = wrap"))
	for want, c := range map[string]struct {
		problem string
		set     []string
	}{
		"only if the noise is Gaussian":           {uniform, []string{"statistics.eigenvalues=2", "statistics.response=a"}},
		"it needs lyapunov":                       {saved(t, "[parameters]\na = '1/2'\n[[branch]]\ndomain = ['0', '1']\nT = 'a'\n[noise]\nsigma = '1'\nboundary = 'wrap'\n"), []string{"statistics.response=a"}},
		"have a bounded derivative in the":        {withGaussian(t, "1/2", "1", "0, 1", "|x - a|^(1/2)", "wrap"), []string{"statistics.response=a"}},
		"jump is not proved to be differentiable": {withGaussian(t, "0", "1", "0, 1", "sign(x - 1/4 - |a|)/3 + x/4", "wrap"), []string{"statistics.response=a"}},
		"not proved to move smoothly":             {withGaussian(t, "1/2", "1", "0, 1", "x", "wrap"), []string{"statistics.response=a", "observables.mean=a*log(|x - a|)"}},
	} {
		if _, err := ergocert.Certify(t.Context(), c.problem, t.TempDir(), ergocert.Options{Set: c.set}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
