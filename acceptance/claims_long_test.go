//go:build long

package acceptance

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func TestLongAwkwardMaps(t *testing.T) {
	t.Parallel()
	const observe = "[observables]\nphi = "
	coarse := "\n[grid]\nx = 200\ny = 100"
	for name, c := range map[string]struct {
		branches []string
		rest     string
		want     reference
		withheld string
	}{
		"ties at the golden mean": {[]string{"0; 1; (1+sqrt(5))/2*x mod1"}, observe + "x", reference{"observable.phi", 1 / math.Sqrt(5), 0, 1e-9}, ""},
		"weak expansion":          {[]string{"0; 1; 1.2*x mod1"}, "", reference{"lyapunov.unstable", math.Log(1.2), 0, 1e-9}, ""},
		"logarithm at a cut":      {[]string{"0; 1; -2*x mod1"}, observe + "log(abs(x-1/2))", reference{"observable.phi", -1 - math.Ln2, 0, 1e-9}, ""},
		"logarithm of a sine":     {[]string{"0; 1; 3*x mod1"}, observe + "log(sin(pi*x))", reference{"observable.phi", -math.Ln2, 0, 1e-9}, ""},
		"a quotient that ties":    {[]string{"0; 1/2; 1 - 0.9*(exp(x)-1)/(exp(1/2)-1) - x/5", "1/2; 1; 2*x-1"}, observe + "1", reference{"observable.phi", 1, 0, 1e-9}, ""},
		"a loose accuracy":        {[]string{"0; 1; exp(1.5*x) mod1"}, observe + "1\n[accuracy]\ndensity = 0.5", reference{"observable.phi", 1, 0, 1}, ""},
		"a weak singularity":      {[]string{"0; 1; 2*x + sqrt(x)/100 + x*(1-x)/3 mod1"}, observe + "1", reference{"observable.phi", 1, 0, 1e-9}, ""},
		"a kink":                  {[]string{"0; 1; 2*x mod1"}, observe + "abs(x-1/3)", reference{"observable.phi", 5.0 / 18, 0, 1e-9}, ""},
		"a flat observable":       {[]string{"0; 1; 2*x mod1"}, observe + "exp(-1/x)", reference{"observable.phi", 0.14849550677592205, 0, 1e-9}, ""},
		"a slope that ties":       {[]string{"0; 1/pi; pi*x", "1/pi; 1; 1/(1-1/pi)*(1-x)"}, observe + "x", reference{"observable.phi", 0.5, 0, 1e-9}, ""},
		"a solenoid that touches": {[]string{"0; 1; 3*x mod1; y/3 + (1+cos(2*pi*x))/3"}, "", reference{"lyapunov.stable", -math.Log(3), 0, 1e-9}, "overlap"},
		"a parabola that touches": {[]string{"0; 1; 2*x mod1; y/9 + x*x - 2*x/3 + 1/9"}, "", reference{"lyapunov.stable", -math.Log(9), 0, 1e-9}, "overlap"},
		"curved fibres over a baker's map": { // by symmetry; the chosen grid needs many rows and few columns
			[]string{"0; 1/2; 2*x; (y+y^2)/8", "1/2; 1; 2*x-1; 1 - ((1-y) + (1-y)^2)/8"}, observe + "y", reference{"observable.phi", 0.5, 0, 1e-9}, "",
		},
		"irrational end": {
			[]string{"0; sqrt(1/2); sqrt(2)*x", "sqrt(1/2); 1; (1-x)/(1-sqrt(1/2))"}, observe + "log(abs(x-sqrt(1/2)))",
			reference{"observable.phi", math.Log(math.Sqrt(0.5))*math.Sqrt(0.5) + math.Log(1-math.Sqrt(0.5))*(1-math.Sqrt(0.5)) - 1, 0, 1e-9}, "",
		},
		"reversed fibres": {
			[]string{"0; 1/2; 2*x; (1-y)/3", "1/2; 1; 2*x-1; 1-y/3"}, observe + "y*log(x)" + coarse, reference{"observable.phi", -0.5, 0, 1e-8}, "",
		},
		"overlapping images": {
			[]string{"0; 1/2; 2*x; 0.6*y", "1/2; 1; 2*x-1; 0.6*y+0.4"}, observe + "y^2" + coarse, reference{"observable.phi", 0.3125, 0, 1e-9}, "overlap",
		},
		"steep fibres": {
			[]string{"0; 1/2; 2*x; y/4+sqrt(x)/4", "1/2; 1; 2*x-1; 1-y/4"}, "", reference{"lyapunov.stable", -math.Log(4), 0, 1e-9}, "bounded ∂G/∂x",
		},
	} {
		t.Run(name, func(t *testing.T) {
			_, result := prove(t, problemFile(t, c.rest, c.branches...))
			requireClaims(t, result, c.want)
			if reason := result.Withheld["dimension"]; (reason == "") != (c.withheld == "") || !strings.Contains(reason, c.withheld) {
				t.Errorf("the dimension is withheld for %q, want %q", reason, c.withheld)
			}
		})
	}
}

// timeAverage estimates the mean of log|x − ½| for the paper's family, with T(0) = top.
func timeAverage(alpha, top float64) (mean float64) {
	const steps = 1 << 21
	x := 0.1234
	for range steps {
		u := math.Abs(x - 0.5)
		mean += math.Log(u) / steps
		if image := top * math.Pow(2*u, alpha); x < 0.5 {
			x = image
		} else {
			x = 1 - image
		}
	}
	return mean
}

func TestLongTheFamilyAgainstTimeAverages(t *testing.T) {
	t.Parallel()
	const beta = 396.0 / 256
	for _, c := range [][2]float64{{0.65, 0.95}, {0.65, 0.99}, {0.75, 0.97}, {0.85, 0.95}, {0.85, 0.99}} {
		alpha, top := c[0], c[1]
		_, result := prove(t, "data/lorenz-dimension.toml", fmt.Sprint("alpha=", alpha), fmt.Sprint("theta=2^alpha*", top))
		mean := timeAverage(alpha, top)
		unstable := math.Log(alpha*top*math.Pow(2, alpha)) + (alpha-1)*mean
		requireClaims(t, result, reference{"density.l1_error", 0, 0, 1e-10}, reference{"lyapunov.unstable", unstable, 1e-3, 1e-9},
			reference{"lyapunov.stable", beta * mean, 4e-3, 1e-9}, reference{"dimension", 1 - unstable/(beta*mean), 2e-4, 1e-9})
	}
}
