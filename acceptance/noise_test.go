package acceptance

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/ergocert/ergocert"
)

func noiseCase(name string) string { return "testdata/cases/noise/" + name + ".toml" }

// withNoise is a problem of one branch, with the observables x and x².
func withNoise(domain, formula, noise string) string {
	return oneBranch(domain, fmt.Sprintf("T = %q; [noise]; %s; [observables]; mean = x; square = x^2", formula, noise))
}

func says(result *ergocert.Result, words string) bool {
	return slices.ContainsFunc(result.Hypotheses, func(sentence string) bool { return strings.Contains(sentence, words) })
}

// The values come from separate computations without rigour.
func TestMapsWithUniformNoise(t *testing.T) {
	t.Parallel()
	_, logistic := prove(t, noiseCase("logistic-uniform"))
	requireClaims(t, logistic, reference{"lyapunov", 0.40088612, 1e-8, 1e-9}, reference{"observable.mean", 0.61845811, 1e-8, 1e-9})
	if !says(logistic, "exponent is positive") || !says(logistic, "exactly one stationary") || says(logistic, "expand") {
		t.Errorf("the verifier says %q", logistic.Hypotheses)
	}
	_, arnold := prove(t, noiseCase("arnold"), "accuracy.density=1e-6")
	requireClaims(t, arnold, reference{"lyapunov", 0.15622807, 1e-8, 1e-5}, reference{"observable.rotation", 0.75989786, 1e-8, 1e-6})
}

// Noise that goes once round the circle, or to both mirrors and back, leaves the uniform density and no memory.
func TestNoiseAsWideAsTheCircle(t *testing.T) {
	t.Parallel()
	for _, noise := range []string{"uniform = [0.3, 1.3]; boundary = wrap", "uniform = [-1, 1]; boundary = reflect", "sigma = 4; boundary = wrap"} {
		_, result := prove(t, saved(t, withNoise("0, 1", "4*x*(1 - x)", noise)), "statistics.variance=mean", "statistics.correlations=1")
		requireClaims(t, result, reference{"lyapunov", 2*math.Ln2 - 1, 1e-15, 1e-9}, reference{"observable.square", 1.0 / 3, 1e-15, 1e-10},
			reference{"variance.mean", 1.0 / 12, 1e-15, 1e-9}, reference{"correlation.mean.1", 0, 1e-15, 1e-10})
	}
}

// x → ax + b + ξ has the mean (b + Eξ)/(1 − a), and at the lag k the autocovariance aᵏ·Var ξ/(1 − a²).
func TestALinearMapWithNoiseHasItsMoments(t *testing.T) {
	t.Parallel()
	const a, b = -0.5, 2.0
	for noise, xi := range map[string]struct{ mean, variance float64 }{
		"uniform = [-0.25, 0.5]":          {0.125, 0.75 * 0.75 / 12},
		"sigma = 0.1; boundary = reflect": {0, 0.01}, // the mirrors are 14 standard deviations away
	} {
		_, result := prove(t, saved(t, withNoise("-1, 3", "2 - x/2", noise)), "statistics.variance=mean", "statistics.correlations=2", "accuracy.density=1e-9")
		mean, spread := (b+xi.mean)/(1-a), xi.variance/(1-a*a)
		requireClaims(t, result, reference{"lyapunov", -math.Ln2, 1e-15, 1e-12}, reference{"observable.mean", mean, 1e-15, 1e-8},
			reference{"observable.square", spread + mean*mean, 1e-15, 1e-7}, reference{"variance.mean", spread * (1 + a) / (1 - a), 1e-15, 1e-6},
			reference{"correlation.mean.1", a * spread, 1e-15, 1e-7}, reference{"correlation.mean.2", a * a * spread, 1e-15, 1e-7})
		if !says(result, "exponent is negative") || !says(result, "central limit") {
			t.Errorf("the verifier says %q", result.Hypotheses)
		}
	}
}

// The chain goes from ¾ ± ⅛ to ¼ ± ⅛ and back, so the periodic part of x adds nothing to the variance of its sums.
func TestAPeriodicChainWithFlatPieces(t *testing.T) {
	t.Parallel()
	problem := saved(t, withNoise("0, 1", "3/4 - floor(2*x)/2", "uniform = [-1/8, 1/8]"))
	_, result := prove(t, problem, "statistics.variance=mean", "statistics.correlations=1")
	requireClaims(t, result, reference{"observable.mean", 0.5, 0, 1e-10}, reference{"variance.mean", 1.0 / 192, 1e-16, 1e-9}, reference{"correlation.mean.1", -1.0 / 16, 0, 1e-10})
	if !strings.Contains(result.Withheld["lyapunov"], "T is constant") {
		t.Errorf("lyapunov is withheld since %q", result.Withheld["lyapunov"])
	}
}

func TestRangesWithNoiseHoldTheirEnds(t *testing.T) {
	t.Parallel()
	const problem = "[parameters]\na = '1/2 ± 1e-4'\ne = '1/5 ± 1e-4'\n"
	_, result := prove(t, saved(t, problem+withNoise("0, 1", "a*x + 1/10", "uniform = [0, e]")), "statistics.variance=mean")
	for _, a := range []float64{0.5 - 1e-4, 0.5 + 1e-4} {
		for _, e := range []float64{0.2 - 1e-4, 0.2 + 1e-4} {
			requireClaims(t, result, reference{"observable.mean", (0.1 + e/2) / (1 - a), 0, 0.03}, reference{"lyapunov", math.Log(a), 1e-15, 1e-3})
		}
	}
	if !strings.Contains(result.Withheld["variance.mean"], "ranges") {
		t.Errorf("the variance is withheld since %q", result.Withheld["variance.mean"])
	}
}

func TestMapsWithNoiseAreRefusedWithTheirCause(t *testing.T) {
	t.Parallel()
	const wells = "1.5*x/sqrt(1 + x^2)"
	for problem, want := range map[string]string{
		withNoise("-2, 2", wells, "uniform = [-0.1, 0.1]"):                 `more than one stationary density: orbits never leave \[-1\.\d+, -0\.\d+\], and never leave \[0\.\d+, 1\.\d+\]`,
		withNoise("-2, 2", wells, "sigma = 0.05; boundary = reflect"):      `mixes too slowly for a proof: .*orbits from \[.*\] are not proved to reach`,
		withNoise("-2, 2", wells, "sigma = 0.001; boundary = reflect"):     `mixes too slowly for a proof: .* 8.5 standard deviations for orbits to leave \[-1.*\], or to leave \[1`,
		withNoise("0, 1", "4*x*(1 - x)", "uniform = [0, 0.1]"):             `leaves the interval .* to \[0, 1.1\]; add boundary`,
		withNoise("0, 1", "x/2", "uniform = [0, 1e-9]"):                    `the noise is too small`,
		withNoise("0, 1", "x/2", "uniform = [0, 1e4]; boundary = wrap"):    `the noise reaches farther than 1024 lengths`,
		withNoise("0, 1", "1e4*x", "uniform = [0, 0.1]; boundary = wrap"):  `T goes farther than 1024 lengths`,
		withNoise("0, 1", "1/x", "uniform = [0, 0.1]; boundary = reflect"): `T tends to infinity near x = 0 .*branch end$`,
	} {
		adviceOn(t, problem, want)
	}
}

func TestTheAdviceOnACriticalPointOrASinkWorks(t *testing.T) {
	t.Parallel()
	for _, problem := range []string{oneBranch("-1, 1", "T = 1 - 1.7*x^2"), oneBranch("0, 1", "T = x + 0.1*sin(2*pi*x) + 0.05 mod 1")} {
		advice := adviceOn(t, problem, `add (entropy = true) to \[statistics\].* add \[noise\] with (uniform = \[.*\]) and (boundary = "\w+")`)
		if _, result := prove(t, saved(t, problem+"[statistics]\n"+advice[0])); result.Claims["entropy.topological"].Hi == "" {
			t.Errorf("%s has no entropy", problem)
		}
		if _, result := prove(t, saved(t, problem+"[noise]\n"+advice[1]+"\n"+advice[2]), "accuracy.density=1e-4"); result.Claims["lyapunov"].Hi == "" {
			t.Errorf("%s has no exponent under noise", problem)
		}
	}
}

// noisyMap is b + c·|x − k|^p + d·sin(7x) on [0,1], with noise.
type noisyMap struct {
	b, c, k, p, d   float64
	lo, hi          float64 // of uniform noise; hi − lo is four standard deviations of Gaussian noise
	gaussian, wraps bool
}

func randomNoisyMap(random *rand.Rand) noisyMap {
	between := func(lo, hi float64) float64 { return math.Round(100*(lo+(hi-lo)*random.Float64())) / 100 }
	return noisyMap{
		b: between(0, 1), c: between(0.5, 3) * float64(2*random.IntN(2)-1), k: between(0.2, 0.8), p: []float64{0.5, 1, 2, 3}[random.IntN(4)], d: between(0, 0.2),
		lo: between(-0.3, -0.1), hi: between(0.1, 0.4), gaussian: random.IntN(3) == 0, wraps: random.IntN(2) == 0,
	}
}

func (m noisyMap) problem() string {
	noise := fmt.Sprintf("uniform = [%v, %v]", m.lo, m.hi)
	if m.gaussian {
		noise = fmt.Sprintf("sigma = (%v - (%v))/4", m.hi, m.lo)
	}
	noise += "; boundary = " + map[bool]string{true: "wrap", false: "reflect"}[m.wraps]
	return withNoise("0, 1", fmt.Sprintf("%v + (%v)*|x - %v|^%v + %v*sin(7*x)", m.b, m.c, m.k, m.p, m.d), noise)
}

// step returns the next point, and the slope of the map.
func (m noisyMap) step(x float64, random *rand.Rand) (next, slope float64) {
	power, noise := m.c*math.Pow(math.Abs(x-m.k), m.p), m.lo+(m.hi-m.lo)*random.Float64()
	if m.gaussian {
		noise = (m.hi - m.lo) / 4 * random.NormFloat64()
	}
	next, slope = m.b+power+m.d*math.Sin(7*x)+noise, m.p*power/(x-m.k)+7*m.d*math.Cos(7*x)
	if m.wraps {
		return next - math.Floor(next), slope
	}
	return math.Abs(math.Remainder(next, 2)), slope
}

// requireSimulation holds the claims on random maps to time averages, within five standard errors of their batches.
func requireSimulation(t *testing.T, seed uint64, maps, steps int) {
	const batches = 50
	random := rand.New(rand.NewPCG(seed, 19))
	for range maps {
		m := randomNoisyMap(random)
		sums, x := map[string]*[batches]float64{"observable.mean": {}, "lyapunov": {}, "correlation.mean.1": {}}, 0.123
		_, result := prove(t, saved(t, m.problem()), "accuracy.density=1e-6", "statistics.variance=mean", "statistics.correlations=1")
		lo, _, _ := result.Claims["observable.mean"].Rats()
		mean, _ := lo.Float64()
		for i := -100; i < steps; i++ {
			next, slope := m.step(x, random)
			if i >= 0 {
				batch, weight := i*batches/steps, batches/float64(steps)
				sums["observable.mean"][batch] += weight * x
				sums["lyapunov"][batch] += weight * math.Log(math.Abs(slope))
				sums["correlation.mean.1"][batch] += weight * (x - mean) * (next - mean)
			}
			x = next
		}
		for claim, batch := range sums {
			average, deviation := stat.MeanStdDev(batch[:], nil)
			if requireClaims(t, result, reference{claim, average, 5 * deviation / math.Sqrt(batches), 1e-4}); t.Failed() {
				t.Fatal(m.problem())
			}
		}
	}
}

func TestRandomMapsWithNoiseAgreeWithASimulation(t *testing.T) { requireSimulation(t, 1, 2, 200_000) }
