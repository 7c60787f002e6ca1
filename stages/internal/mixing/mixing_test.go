package mixing

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/stages/internal/stage"
	"github.com/ergocert/ergocert/stages/internal/testmaps"
)

// sampledWeight follows W_r along a fine sample of [lo, hi], which can only fall short of (S, V).
func sampledWeight(system *dynamics.System, lo, hi float64, r int) (total weight) {
	const samples = 2000
	lastValue, lastPath := 0.0, -1
	for i := range samples {
		x, value, path := lo+(hi-lo)*(float64(i)+0.5)/samples, 1.0, 0
		for range r {
			p := system.Locate(x)
			x, value, path = p.T.Float(x, 0), value*p.W.Float(x, 0), path*len(system.Pieces)+p.Index
		}
		if path == lastPath {
			total.variation += math.Abs(value - lastValue)
		} else if lastPath >= 0 {
			total.variation += value + lastValue
		}
		total.sup, lastValue, lastPath = max(total.sup, value), value, path
	}
	return total
}

func TestWeightsExceedSampledOnes(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, branches := range [][]string{testmaps.Lorenz, testmaps.Lanford, testmaps.Golden} {
		system := testmaps.System(t, branches...)
		w := newWeigher(system)
		w.budget = math.MaxInt
		for range 60 {
			lo, r := 0.95*random.Float64(), 1+random.IntN(6)
			hi := lo + 0.05*random.Float64()
			got, sampled := w.leaf(lo, hi, r), sampledWeight(system, lo, hi, r)
			if !(got.sup >= sampled.sup*(1-1e-12) && got.variation >= sampled.variation*(1-1e-12)-1e-12) {
				t.Fatalf("%v on [%v, %v], iterate %d: %v is below the sampled %v", branches, lo, hi, r, got, sampled)
			}
		}
	}
}

// The golden-mean map's r-th iterate has a Fibonacci number of branches, if its ties add no false ones.
func TestTiesAddNoCuts(t *testing.T) {
	w := newWeigher(testmaps.System(t, testmaps.Golden...))
	w.budget = math.MaxInt
	const r, branches = 8, 55
	want := 2 * (branches - 1) * math.Pow(math.Phi, -r)
	if got := w.leaf(0, 1, r).variation; math.Abs(got-want) > 1e-9 {
		t.Errorf("V = %v, want %v", got, want)
	}
}

func prove(t *testing.T, branches ...string) *Bound {
	t.Helper()
	system := testmaps.System(t, branches...)
	options, err := Search(t.Context(), system)
	if err != nil {
		t.Fatal(err)
	}
	bound, err := Prove(t.Context(), &stage.Input{Problem: &problem.Problem{}, Centre: system}, options)
	if err != nil {
		t.Fatal(err)
	}
	return bound
}

func TestBoundsAgainstKnownValues(t *testing.T) {
	bound := prove(t, testmaps.Golden...)
	// Parry's density falls from its peak in two steps, and the essential spectral radius is 1/φ.
	peak := (5 + 3*math.Sqrt(5)) / 10
	if got := bound.Main().Variation(); got < 2*peak || got > 30 {
		t.Errorf("Var f ≤ %v, and the true value is %v", got, 2*peak)
	}
	if rate, ok := bound.Rate(); !ok || rate < 1/math.Phi || rate > 0.9 {
		t.Errorf("rate %v, %t", rate, ok)
	}
	if got, steps := bound.Error(10, 1e-13); got < float64(steps)*1e-13 || got > 1e-10 {
		t.Errorf("error %v after %d steps", got, steps)
	}
}

func TestAMapWithAPeriodHasNoRate(t *testing.T) {
	if bound := prove(t, "0; 1/4; 2*x + 1/2", "1/4; 1/2; 2*x", "1/2; 3/4; 2*x - 1", "3/4; 1; 2*x - 3/2"); bound != nil {
		t.Errorf("got the norms %v", bound.Norms)
	}
}

// At the slope 1.001 the leaves beside the fixed point must be far shorter than elsewhere.
func TestASlopeCloseToOne(t *testing.T) {
	system := testmaps.System(t, "0; 1; 1.001*x + 0.999*x^2 mod1")
	options, err := Search(t.Context(), system)
	if err != nil {
		t.Fatal(err)
	}
	if q := options.ForResolvent().Main(); !(q.A < 1 && q.Variation() < 5000) || !strings.Contains(q.Blame(system.Frame.X), "stretches by only 1.00") {
		t.Errorf("A = %v and B = %v, as %s", q.A, q.B, q.Blame(system.Frame.X))
	}
}

func TestWeakExpansionIsRefusedWithItsPlace(t *testing.T) {
	_, err := Search(t.Context(), testmaps.System(t, "0; 1; 1.01*x mod1"))
	if err == nil || !strings.Contains(err.Error(), "T^64 may stretch by as little as 1.89") || !strings.Contains(err.Error(), "64, the highest that a run can hold") {
		t.Errorf("got %v", err)
	}
}

// The slope is infinite at the fixed point 0, so that A rises again after a few iterates.
func TestMapWithASingularFixedPoint(t *testing.T) {
	bound := prove(t, "0; 1; 2*x + sqrt(x)/4 mod1")
	if bound.Main().Iterate > 5 || !(bound.Main().A < 0.9) {
		t.Errorf("got %+v", bound)
	}
}

// In the coordinate u = 2x/(3 − 2x) the slope is 2, but intervals overrate this formula tenfold.
func TestANestedFormulaIsWeighedSharply(t *testing.T) {
	system := testmaps.System(t, "0; 1; 3*(2*x/(3 - 2*x) + 1/2)/(1 + 2*(2*x/(3 - 2*x) + 1/2)) + 3*x + sin(5*x)/3 mod1")
	w := newWeigher(system)
	for _, p := range system.Pieces {
		got, sampled := w.oneStep(p, p.Hull()), sampledWeight(system, p.Core().Lo, p.Core().Hi, 1)
		if !(sampled.sup <= got.sup && got.sup < sampled.sup+narrowWeight && sampled.variation <= got.variation && got.variation < sampled.variation+0.02) {
			t.Errorf("piece %d: got %v, and sampled %v", p.Index, got, sampled)
		}
	}
}
