package verify_test

import (
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/forge"
	"github.com/ergocert/ergocert/verify"
)

// tailsRun is of the map that takes each interval from 2⁻ⁿ⁻¹ to 2⁻ⁿ linearly onto [0,1].
const tailsRun = "testdata/format-3/tails"

func TestARunWithInfinitelyManyBranchesStillVerifies(t *testing.T) {
	result, err := verify.Run(t.Context(), tailsRun)
	if err != nil {
		t.Fatal(err)
	}
	said := strings.Join(result.Hypotheses, "\n")
	if !strings.Contains(said, "infinitely many branches") || result.Claims["variance.digit"].Hi == "" || result.Claims["pressure.slope"].Hi == "" {
		t.Errorf("got %v, and %s", result.Claims, said)
	}
}

func TestForgedRunsWithInfinitelyManyBranchesFail(t *testing.T) {
	const digit = "floor(-log(x)/log(2))"
	const branch = "[[branch]]\ndomain = [\"0\", \"1\"]\nT = \"2^(" + digit + " + 1)*x - 1\""
	rewrite := func(old, replacement string) func(forgery) { return func(f forgery) { f.rewrite(old, replacement) } }
	set := func(name string, value int64) func(forgery) {
		return func(f forgery) { f.Certificates[certificates.Measure].Settings[name] = value }
	}
	claim := func(name, lo, hi string) func(forgery) {
		return func(f forgery) {
			f.Certificates[certificates.Dimension].Claims[name] = certificates.Claim{Lo: lo, Hi: hi}
		}
	}
	// onEach makes the map one formula below a point, and another above it. In both, θ is the phase.
	onEach := func(cut, below, above string) func(forgery) {
		part := func(lo, hi, formula string) string {
			return "[[branch]]\ndomain = [\"" + lo + "\", \"" + hi + "\"]\nT = \"" + strings.ReplaceAll(formula, "θ", "(2^("+digit+" + 1)*x - 1)") + "\"\n"
		}
		return func(f forgery) {
			f.rewrite(branch, part("0", cut, below)+part(cut, "1", above))
			for _, name := range []string{"lasota_yorke.a", "lasota_yorke.b", "density.variation", "mixing.rate"} {
				f.Certificates[certificates.Measure].Claims[name] = certificates.Claim{Lo: "0", Hi: "1e9"}
			}
		}
	}
	for name, c := range (forgeries{
		"a density that ignores what the last branches do": {"measure: density.residual", onEach("2^(-20)", "θ/2", "θ")},
		"a mean without the digits from 40 on":             {"dimension: observable.digit", claim("observable.digit", "0.99999999995", "0.99999999997")},
		"an exponent without them":                         {"dimension: lyapunov.unstable", claim("lyapunov.unstable", "1.38629436109", "1.38629436110")},
		"a variance without them":                          {"dimension: variance.digit", claim("variance.digit", "1.9999999985", "1.9999999987")},
		"the kind of a map with finitely many branches":    {"problem: hypotheses", func(f forgery) { delete(f.Certificates[certificates.Measure].Settings, "system") }},
		"a map with finitely many branches":                {"measure: tail-hypotheses: no argument", onEach("1/2", "2*x", "2*x - 1")},
		"a tail that leaves the interval":                  {"measure: tail-hypotheses: H2", onEach("1/2", "θ*1.001", "θ")},
		"a neutral point":                                  {"measure: lasota-yorke", onEach("1/2", "θ", "x")},
		"two halves that keep to themselves":               {"measure: mixing", onEach("1/2", "θ/2", "(θ + 1 - floor(2*θ))/2 + θ/2")},
		"too few powers":                                   {"measure: mixing", set("powers", 1)},
		"tails that start too late":                        {"measure: setting-range: tail_depth", set("tail_depth", 25)},
		"a changed density":                                {"measure: density.residual", func(f forgery) { f.floats("measure/density/c0")[0] += 1e-11 }},
		"a changed solution":                               {"dimension: variance.digit", func(f forgery) { f.floats("dimension/variance/c0")[0] += 1e-3 }},
		"a solution whose cells straddle those of the density": {"dimension: variance-mesh", func(f forgery) {
			for _, column := range []string{"lo", "hi"} {
				edges := f.floats("dimension/variance/" + column)
				for i, edge := range edges {
					edges[i] = edge * (1.5 - edge/2)
				}
			}
		}},
		"a digit that grows too fast for a variance": {"dimension: variance.digit: grow as slowly", func(f forgery) {
			f.rewrite(`digit = "`+digit, `digit = "2^(`+digit+`/3)`)
			claim("observable.digit", "0", "9")(f)
		}},
		"a pressure that is infinite": {"dimension: pressure.slope: not proved to be finite", func(f forgery) {
			f.rewrite(`"-2*log`, `"0*log`)
			claim("observable.slope", "-0.1", "0.1")(f)
		}},
		"a pressure of a product": {"dimension: growth-hypotheses: a sum of a function of x", func(f forgery) {
			f.rewrite(`"-2*log`, `"x*`+digit+` - 2*log`)
			claim("observable.slope", "-9", "9")(f)
		}},
		"a pressure of another observable": {"dimension: pressure.slope", func(f forgery) {
			f.rewrite(`"-2*log`, `"-2.001*log`)
			claim("observable.slope", "-9", "9")(f)
		}},
		"a mean that is not finite": {"dimension: observable.digit: integrable", rewrite(`digit = "`+digit, `digit = "2^`+digit)},
	}) {
		t.Run(name, func(t *testing.T) {
			f := forgery{forge.Load(t, tailsRun), t}
			c.edit(f)
			f.requireFailure(c.want)
		})
	}
}
