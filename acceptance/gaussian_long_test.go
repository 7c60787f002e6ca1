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
	t.Parallel()
	_, result := prove(t, "testdata/cases/spectra/plateau.toml")
	requireClaims(t, result, reference{"eigenvalue.2.re", -0.49002315, 1e-8, 1e-9}, reference{"eigenvalue.3.re", -0.0240286, 1e-7, 1e-9},
		reference{"eigenvalue.3.im", 0.14996655, 1e-8, 1e-9}, reference{"response.s.lyapunov", -3.03963891, 1e-8, 1e-9})
}

// Under noise this wide the density is 1, and ∫log|1 − a·cos 2πx| is log(a/2). Its critical points have no exact form.
func TestLongGaussianNoiseToManyDigits(t *testing.T) {
	t.Parallel()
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
	t.Parallel()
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
	t.Parallel()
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

func middleOf(t *testing.T, result *ergocert.Result, claim string) float64 {
	t.Helper()
	lo, hi, err := result.Claims[claim].Rats()
	if err != nil {
		t.Fatalf("%s: %v", claim, err)
	}
	sum, _ := lo.Add(lo, hi).Float64()
	return sum / 2
}

// x → ax + ½ + ξ has the mean 1/(2 − 2a) and the variance s²/(1 − a²). The mirrors are 13 standard deviations away.
func TestLongALinearMapWithGaussianNoise(t *testing.T) {
	t.Parallel()
	const a, s = 0.5, 0.1
	problem := withGaussian(t, "1/2", "1/10", "-1/2, 5/2", "a*x + 1/2", "reflect")
	_, result := prove(t, problem, "accuracy.density=1e-24", "statistics.response=s")
	requireDigits(t, result, "observable.square", "76/75", 1e-30, 1e-22)
	requireClaims(t, result, exactly("response.s.observable.mean", 0, 1e-8), exactly("response.s.observable.square", 2*s/(1-a*a), 1e-8))
	_, result = prove(t, problem, "statistics.response=a")
	requireClaims(t, result, exactly("response.a.observable.mean", 2, 1e-8), exactly("response.a.lyapunov", 1/a, 1e-9),
		exactly("response.a.observable.square", 4+2*a*s*s/(1-a*a)/(1-a*a), 1e-8))

	const radius = 1e-4
	_, result = prove(t, problem, "a=1/2 ± 1e-4", "s=1/10 ± 1e-4")
	for _, a := range []float64{a - radius, a + radius} {
		for _, s := range []float64{s - radius, s + radius} {
			mean := 0.5 / (1 - a)
			requireClaims(t, result, exactly("observable.mean", mean, 20*radius), exactly("observable.square", mean*mean+s*s/(1-a*a), 50*radius))
		}
	}
}

// The jump of ax mod 1 moves with a, and a reflection does not close it.
func TestLongAMovingJumpAgreesWithItsNeighbours(t *testing.T) {
	t.Parallel()
	const step = 1e-4
	problem := withGaussian(t, "2.5", "0.25", "0, 1", "a*x mod 1", "reflect")
	_, lower := prove(t, problem, "a=2.4999")
	_, upper := prove(t, problem, "a=2.5001")
	from, to := middleOf(t, lower, "observable.mean"), middleOf(t, upper, "observable.mean")
	_, result := prove(t, problem, "statistics.response=a")
	requireClaims(t, result, reference{"response.a.observable.mean", (to - from) / (2 * step), 1e-7, 1e-9})
	_, result = prove(t, problem, "a=2.5 ± 1e-4")
	requireClaims(t, result, exactly("observable.mean", from, 0.01), exactly("observable.mean", to, 0.01))
}
