package verify_test

import (
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/forge"
	"github.com/ergocert/ergocert/verify"
)

// noiseRun is of a map with two wells, round ±0.9, which its noise joins.
const noiseRun = "testdata/format-3/noise"

func TestARunWithNoiseStillVerifies(t *testing.T) {
	result, err := verify.Run(t.Context(), noiseRun)
	if err != nil {
		t.Fatal(err)
	}
	said := strings.Join(result.Hypotheses, "\n")
	if !strings.Contains(said, "exactly one stationary") || !strings.Contains(said, "exponent is negative") || !strings.Contains(said, "Theorem N5") {
		t.Errorf("got %v, and %s", result.Claims, said)
	}
}

func TestForgedRunsWithNoiseFail(t *testing.T) {
	const size, noise, formula = `e = "0.5"`, `uniform = ["-e", "e"]`, `"1.5*x*exp(-x^2/2)"`
	rewrite := func(old, replacement string) func(forgery) { return func(f forgery) { f.rewrite(old, replacement) } }
	set := func(name string, value int64) func(forgery) {
		return func(f forgery) { f.Certificates[certificates.Measure].Settings[name] = value }
	}
	// falseVariance scales h̃ and g̃_0, and claims the variance that they then give.
	falseVariance := func(solution, source float64, claim certificates.Claim) func(forgery) {
		return func(f forgery) {
			for _, column := range f.table("dimension/variance").Columns {
				for row, function := range f.ints("dimension/variance/function") {
					if strings.HasPrefix(column.Name, "c") {
						column.Float64[row] *= []float64{solution, source}[function]
					}
				}
			}
			f.Certificates[certificates.Dimension].Claims["variance.mean"] = claim
		}
	}
	for name, c := range (forgeries{
		"two wells that the witness pretends to join": {"measure: noise-ergodicity: are not proved to reach", func(f forgery) {
			f.rewrite(size, `e = "0.1"`)
			set("small_set_first", 183)(f)
			set("small_set_cells", 4)(f)
		}},
		"a small set that is not small": {"measure: small-set", func(f forgery) {
			set("small_set_first", 1)(f)
			set("small_set_cells", 256)(f)
		}},
		"a small set that no orbit visits": {"measure: small-set", set("small_set_first", 1)},
		"too few steps":                    {"measure: noise-ergodicity", set("noise_steps", 1)},
		"a noise changed after the run":    {"measure: density.residual", rewrite(size, `e = "0.501"`)},
		"a noise moved after the run":      {"measure: density.residual", rewrite(noise, `uniform = ["0.001 - e", "0.001 + e"]`)},
		"a noise of another law":           {"measure: density.residual", rewrite(noise, "sigma = \"e/sqrt(3)\"\nboundary = \"reflect\"")},
		"a noise made a range":             {"measure: density.residual", rewrite(size, `e = "0.5 ± 0.001"`)},
		"a map made a range": {"measure: density.residual", func(f forgery) {
			f.rewrite(size, size+"\na = \"1.5 ± 0.001\"")
			f.rewrite(formula, `"a*x*exp(-x^2/2)"`)
		}},
		"a noise that leaves upwards":       {"measure: noise-boundary", rewrite(noise, `uniform = ["-e", "1.1"]`)},
		"a noise that leaves downwards":     {"measure: noise-boundary", rewrite(noise, `uniform = ["-1.1", "e"]`)},
		"a noise out of reach":              {"measure: noise-size: the noise", rewrite(size, `e = "1e9"`)},
		"a noise without a width":           {"measure: noise-size: the noise", rewrite(size, `e = "1e-330"`)},
		"a map out of reach":                {"measure: noise-size: T is not", rewrite(formula, `"1e9*x"`)},
		"a map with a pole":                 {"measure: hypotheses", rewrite(formula, `"1/(x^2 - 2)"`)},
		"too many taps":                     {"measure: noise-taps", set("noise_level", 22)},
		"too many cells":                    {"measure: setting-range: noise_level", set("noise_level", 23)},
		"too many steps":                    {"measure: setting-range: noise_steps", set("noise_steps", 1<<21)},
		"a small set past the end":          {"measure: setting-range: small_set_cells", set("small_set_first", 250)},
		"the kind of an expanding map":      {"measure: kind", set("system", 1)},
		"a changed density":                 {"measure: density.residual", func(f forgery) { f.floats("measure/density/c1")[f.widestCell()] += 0.01 }},
		"a witness for half the observable": {"dimension: variance.mean", falseVariance(0.5, 0.5, certificates.Claim{Lo: "10", Hi: "40"})},
		"half the solution":                 {"dimension: variance.mean", falseVariance(0.5, 1, certificates.Claim{Lo: "10", Hi: "40"})},
		"a changed solution": {"dimension: variance.mean", func(f forgery) {
			f.floats("dimension/variance/c1")[largest(f.floats("dimension/variance/c0"))] += 0.1
		}},
	}) {
		t.Run(name, func(t *testing.T) {
			f := forgery{forge.Load(t, noiseRun), t}
			c.edit(f)
			f.requireFailure(c.want)
		})
	}
}
