package verify_test

import (
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/forge"
	"github.com/ergocert/ergocert/verify"
)

// Both runs are of a logistic map. The first has many digits, a response and eigenvalues, and the second has two ranges.
const gaussianRun, gaussianRangeRun = "testdata/format-3/gaussian", "testdata/format-3/gaussian-range"

func TestRunsWithGaussianNoiseStillVerify(t *testing.T) {
	for run, digits := range map[string]map[string]string{
		gaussianRun:      {"lyapunov": "0.281366200206864328", "response.a.lyapunov": "1.13050047868", "eigenvalue.2.re": "-0.0031415964"},
		gaussianRangeRun: {"observable.mean": "0.53"},
	} {
		result, err := verify.Run(t.Context(), run)
		if err != nil {
			t.Fatal(err)
		}
		for name, want := range digits {
			if got := result.Claims[name]; !strings.HasPrefix(got.Lo, want) || !strings.HasPrefix(got.Hi, want) {
				t.Errorf("%s: %s is %v", run, name, got)
			}
		}
	}
}

// loosen widens the claims of the stage measure, so that a changed problem gets past it.
func (f forgery) loosen() {
	for name := range f.Certificates[certificates.Measure].Claims {
		f.Certificates[certificates.Measure].Claims[name] = certificates.Claim{Lo: "0", Hi: "1e9"}
	}
}

func TestForgedRunsWithGaussianNoiseFail(t *testing.T) {
	shift := func(column string, row int, by float64) func(forgery) {
		return func(f forgery) { f.floats(column)[(row+len(f.floats(column)))%len(f.floats(column))] += by }
	}
	frequencies := func(n int64) func(forgery) {
		return func(f forgery) { f.Certificates[certificates.Dimension].Settings["frequencies"] = n }
	}
	for run, all := range map[string]forgeries{
		gaussianRun: {
			"a noise changed in its 18th digit": {"measure: density.residual", func(f forgery) { f.rewrite(`"0.5"`, `"0.500000000000000001"`) }},
			"another boundary":                  {"measure: density.float_residual", func(f forgery) { f.rewrite(`"reflect"`, `"wrap"`) }},
			"a changed precise density":         {"measure: density.residual", shift("measure/precise_terms/c1", 1, 1e-17)},
			"a changed density of the response": {"dimension: response.a.observable.mean", shift("dimension/tangents/c1", 0, 1e-9)},
			"a changed tangent":                 {"dimension: response.a.observable.mean", shift("dimension/tangents/c1", -1, 1e-9)},
			"a tangent without a cell":          {"dimension: tangents-rows", func(f forgery) { f.dropLast("dimension/tangents") }},
			"a tangent with a gap":              {"dimension: mesh", shift("dimension/tangents/lo", -1, 0.01)},
			"too many waves":                    {"dimension: setting-range: frequencies", frequencies(513)},
			"fewer waves than the vectors have": {"dimension: table-size", frequencies(2)},
		},
		gaussianRangeRun: {
			"a wider range":     {"dimension: observable.mean", func(f forgery) { f.loosen(); f.rewrite("0.9 ± 0.001", "0.9 ± 0.002") }},
			"a changed tangent": {"dimension: observable.mean", shift("dimension/tangents/c1", -1, 1)},
			"a changed density": {"dimension: observable.mean", shift("dimension/tangents/c1", 0, 1e-3)},
			"an infinite slope that moves": {"dimension: gaussian-ranges: bounded derivative", func(f forgery) {
				f.loosen()
				f.rewrite("4*a*x*(1 - x)", "abs(x - a)^(1/2)")
			}},
			"a noise with a kink in its parameter": {"dimension: gaussian-ranges: noise.sigma", func(f forgery) {
				f.loosen()
				f.rewrite(`sigma = "s"`, `sigma = "1/2 + abs(s - 1/2)"`)
			}},
		},
	} {
		for name, c := range all {
			t.Run(name, func(t *testing.T) {
				f := forgery{forge.Load(t, run), t}
				c.edit(f)
				f.requireFailure(c.want)
			})
		}
	}
}
