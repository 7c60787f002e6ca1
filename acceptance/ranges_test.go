package acceptance

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
	"github.com/ergocert/ergocert/certificates/claims"
)

// span is the range of one parameter.
type span struct {
	name           string
	centre, radius float64
}

func rangeSettings(box []span) (set []string) {
	for _, s := range box {
		set = append(set, fmt.Sprintf("%s=%v ± %v", s.name, s.centre, s.radius))
	}
	return set
}

// pointsOf returns the corners of a box and some random points, each coordinate from −1 to 1.
func pointsOf(box []span, random int) (points [][]float64) {
	source := rand.New(rand.NewPCG(13, uint64(len(box))))
	for i := range 1<<len(box) + random {
		point := make([]float64, len(box))
		for j := range point {
			if point[j] = float64(i>>j&1*2 - 1); i >= 1<<len(box) {
				point[j] = 2*source.Float64() - 1
			}
		}
		points = append(points, point)
	}
	return points
}

// requirePointsMeet proves a problem for a box and at its points, and compares the enclosures.
func requirePointsMeet(t *testing.T, problem string, random int, box ...span) *ergocert.Result {
	t.Helper()
	_, whole := prove(t, problem, rangeSettings(box)...)
	for _, point := range pointsOf(box, random) {
		set := []string{"accuracy.density=1e-7"}
		for j, s := range box {
			set = append(set, fmt.Sprintf("%s=%v + (%.6f)*%v", s.name, s.centre, point[j], s.radius))
		}
		_, single := prove(t, problem, set...)
		for name, claim := range single.Claims {
			if entry, _ := claims.Lookup(name); entry.Kind != claims.Enclosure {
				continue
			}
			lo, hi, _ := claim.Rats()
			if boxLo, boxHi, err := whole.Claims[name].Rats(); err != nil || lo.Cmp(boxHi) > 0 || boxLo.Cmp(hi) > 0 {
				t.Errorf("at %v, %s is %v, and over the box %v", set, name, claim, whole.Claims[name])
			}
		}
	}
	return whole
}

// requireValuesInside proves a problem for a box, and compares it with the exact values at its points.
func requireValuesInside(t *testing.T, problem string, exact func(p []float64) []reference, box ...span) {
	t.Helper()
	_, whole := prove(t, problem, rangeSettings(box)...)
	for _, point := range pointsOf(box, 50) {
		for j, s := range box {
			point[j] = s.centre + point[j]*s.radius
		}
		if requireClaims(t, whole, exact(point)...); t.Failed() {
			t.Fatalf("at %v", point)
		}
	}
}

func TestARangeOfThePapersMap(t *testing.T) {
	t.Parallel()
	dir, result := prove(t, "data/lorenz-dimension.toml", "α = 51/64 +/- 1e-6")
	// The dimension falls by 0.25 for each unit of α.
	requireClaims(t, result, reference{"dimension", 1.23736234139 - 2.5e-7, 0, 1e-4}, reference{"dimension", 1.23736234139 + 2.5e-7, 0, 1e-4})
	if !slices.Contains(result.Map, "alpha = 51/64 ± 1e-6") || !strings.Contains(result.Hypotheses[0], "for every value of alpha") {
		t.Errorf("the statements do not name the range: %q, %q", result.Map, result.Hypotheses)
	}
	if err := ergocert.Report(t.Context(), dir, io.Discard, io.Discard); err != nil {
		t.Fatal(err)
	}
	if page, err := os.ReadFile(filepath.Join(dir, "paper", "report.html")); err != nil || !strings.Contains(string(page), "for every value of alpha") {
		t.Errorf("the report does not name the range: %v", err)
	}
}

func TestPointsOfARangeMeetIt(t *testing.T) {
	t.Parallel()
	lanford := problemFile(t, "[parameters]\na = 0\n[observables]\nmean = \"x\"\n", "0; 1; 2*x + a*x*(1 - x) mod1")
	requirePointsMeet(t, lanford, 1, span{"a", 0.5, 1e-4})
}

const skewParameters = "[parameters]\nc = 0.4\nk = 0.25\n"

var skewBranches = []string{"0; c; x/c; k*y", "c; 1; (1 - x)/(1 - c); (y + 2)/3"}

func TestExactValuesWithAMovingEnd(t *testing.T) {
	t.Parallel()
	problem := problemFile(t, skewParameters+"[observables]\nleft = \"max(c - x, 0)\"\nheight = \"y\"\n", skewBranches...)
	requireValuesInside(t, problem, func(p []float64) []reference {
		c, k := p[0], p[1]
		unstable, stable := -c*math.Log(c)-(1-c)*math.Log(1-c), c*math.Log(k)-(1-c)*math.Log(3)
		return []reference{
			{"lyapunov.unstable", unstable, 0, 5e-3}, {"lyapunov.stable", stable, 0, 5e-3}, {"dimension", 1 - unstable/stable, 0, 5e-3},
			{"observable.left", c * c / 2, 0, 2e-3}, {"observable.height", 2 * (1 - c) / (2 + c - 3*c*k), 0, 0.03},
		}
	}, span{"c", 0.4, 1e-4}, span{"k", 0.25, 1e-4})
}

// parryMean is the mean of x under βx + a mod 1, whose density is Σ β⁻ⁿ·(1[x < Tⁿ1] − 1[x < Tⁿ0]), by Parry.
func parryMean(beta, a float64) float64 {
	var mass, moment float64
	for top, bottom, weight := 1.0, 0.0, 1.0; weight > 1e-18; weight /= beta {
		mass, moment = mass+weight*(top-bottom), moment+weight*(top*top-bottom*bottom)/2
		top, bottom = math.Mod(beta*top+a, 1), math.Mod(beta*bottom+a, 1)
	}
	return moment / mass
}

func TestExactValuesModuloOne(t *testing.T) {
	t.Parallel()
	problem := problemFile(t, "[parameters]\nbeta = 0\na = 0\n[observables]\nmean = \"x\"\n", "0; 1; beta*x + a mod1")
	exact := func(p []float64) []reference {
		return []reference{{"lyapunov.unstable", math.Log(p[0]), 0, 1e-3}, {"observable.mean", parryMean(p[0], p[1]), 1e-13, 0.02}}
	}
	requireValuesInside(t, problem, exact, span{"beta", 2.6, 1e-4}, span{"a", 0.1, 1e-4})
	// At the centre 1 goes to a cut, and the map is Markov.
	requireValuesInside(t, problem, exact, span{"beta", 2.5, 1e-5}, span{"a", 0.25 / 1.75, 1e-5})
}

func TestWhatARangeWithholds(t *testing.T) {
	t.Parallel()
	rest := "[observables]\nmean = \"x\"\nsteep = \"y*log(x)\"\n[statistics]\nvariance = [\"mean\"]\n[grid]\nx = 64\ndensity = 64\n[accuracy]\ndensity = 1e-30\n"
	dir := filepath.Join(t.TempDir(), "run")
	outcome, err := ergocert.Certify(t.Context(), problemFile(t, skewParameters+rest, skewBranches...), dir, ergocert.Options{Set: []string{"c=0.4±1e-3"}})
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"observable.steep", "variance.mean", "cells.count", "measure.wasserstein_error"} {
		if _, claimed := outcome.Claims[name]; claimed || !strings.Contains(outcome.Withheld[name], "ranges") {
			t.Errorf("%s is not withheld for the ranges: %q", name, outcome.Withheld[name])
		}
	}
	if _, claimed := outcome.Claims["density.step_l1_error"]; !claimed || !strings.Contains(fmt.Sprint(outcome.Notes), "1e-30 was not reached") {
		t.Errorf("got the claims %v and the notes %q", outcome.Claims, outcome.Notes)
	}
}

func TestRefusedRanges(t *testing.T) {
	t.Parallel()
	beta := problemFile(t, "[parameters]\nbeta = 0\n", "0; 1; beta*x mod1")
	refusal := func(set string) string {
		_, err := ergocert.Certify(t.Context(), beta, filepath.Join(t.TempDir(), "run"), ergocert.Options{Set: []string{set}})
		if err == nil || errors.Is(err, ergocert.ErrInput) {
			t.Fatalf("%s: got %v", set, err)
		}
		return err.Error()
	}
	for _, set := range []string{"beta=3.001 ± 0.002", "beta=3.5 ± 0.4"} { // a piece is born; too wide
		advice := regexp.MustCompile(`--set '([^']*)' works`).FindStringSubmatch(refusal(set))
		if advice == nil {
			t.Fatalf("%s: no width is offered", set)
		}
		prove(t, beta, advice[1])
	}
	for set, cause := range map[string]string{"beta=3 ± 1e-6": "structure changes there", "beta=0.5 ± 1e-6": "even at the centre"} {
		if message := refusal(set); !strings.Contains(message, cause) {
			t.Errorf("%s: %s", set, message)
		}
	}
}

// BenchmarkRange certifies and verifies one of the 500 parts that cover [0.78, 0.82].
func BenchmarkRange(b *testing.B) {
	for b.Loop() {
		if _, err := ergocert.Certify(b.Context(), "data/lorenz-dimension.toml", b.TempDir(), ergocert.Options{Set: []string{"alpha=0.80004 ± 0.00004"}}); err != nil {
			b.Fatal(err)
		}
	}
}
