//go:build long

package acceptance

import (
	"math"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
)

// The values come from a separate computation without rigour.
func TestLongSpectrumOfThePlateauMap(t *testing.T) {
	_, result := prove(t, "testdata/cases/spectra/plateau.toml")
	requireClaims(t, result, reference{"eigenvalue.2.re", -0.49002315, 1e-8, 1e-9}, reference{"eigenvalue.3.re", -0.0240286, 1e-7, 1e-9},
		reference{"eigenvalue.3.im", 0.14996655, 1e-8, 1e-9}, reference{"response.s.lyapunov", -3.03963891, 1e-8, 1e-9})
}

// Under noise this wide the density is 1, and ∫log|1 − a·cos 2πx| is log(a/2). Its critical points have no exact form.
func TestLongGaussianNoiseToManyDigits(t *testing.T) {
	_, plateau := prove(t, noiseCase("plateau"), "accuracy.width=1e-30")
	requireDigits(t, plateau, "lyapunov", "0.1962151607637", 1e-12, 1e-30)
	_, wide := prove(t, withGaussian(t, "2*exp(1/8)", "3", "0, 1", "x - a*sin(2*pi*x)/(2*pi)", "wrap"), "accuracy.width=1e-40")
	requireDigits(t, wide, "lyapunov", "1/8", 1e-70, 1e-40)
	_, flip := prove(t, withGaussian(t, "1", "sqrt(2*log(2))/pi", "0, 1", "a - x", "reflect"), "accuracy.width=1e-30", "statistics.eigenvalues=3")
	requireDigits(t, flip, "eigenvalue.2.re", "-1/2", 0, 1e-30)
	requireDigits(t, flip, "eigenvalue.3.re", "1/16", 0, 1e-30)
}

// The exponent of the plateau map changes its sign at s = 0.2971291.
func TestLongNoiseInducedOrderOverRanges(t *testing.T) {
	for s, sign := range map[string]string{"0.1005 ± 0.0005": "positive", "0.2969 ± 0.00005": "positive", "0.2974 ± 0.00005": "negative", "0.9 ± 0.01": "negative"} {
		if _, result := prove(t, noiseCase("plateau"), "s="+s); !says(result, "exponent is "+sign) {
			t.Errorf("for s = %s the exponent is %v", s, result.Claims["lyapunov"])
		}
	}
	_, result := prove(t, noiseCase("plateau"), "alpha=3.5 ± 0.001", "s=0.2 ± 0.0001")
	for _, corner := range [][]string{{"alpha=3.499", "s=0.1999"}, {"alpha=3.501", "s=0.2001"}} {
		_, at := prove(t, noiseCase("plateau"), corner...)
		requireClaims(t, result, exactly("lyapunov", middleOf(t, at, "lyapunov"), 0.01))
	}
}

func TestLongSmallGaussianNoise(t *testing.T) {
	const s = 0.002
	problem := withGaussian(t, "-1/2", "0.002", "0, 1", "a*x + 3/4", "wrap")
	_, result := prove(t, problem, "statistics.response=s")
	requireClaims(t, result, exactly("observable.square", 0.25+s*s/0.75, 1e-10), exactly("lyapunov", -math.Ln2, 1e-12),
		exactly("response.s.observable.square", 2*s/0.75, 1e-7))
	_, err := ergocert.Certify(t.Context(), problem, t.TempDir(), ergocert.Options{Set: []string{"statistics.eigenvalues=2"}})
	if err == nil || !strings.Contains(err.Error(), "waves, past the limit") {
		t.Errorf("got %v", err)
	}
}
