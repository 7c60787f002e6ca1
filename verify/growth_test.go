package verify_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/internal/forge"
	"github.com/ergocert/ergocert/verify"
)

// The run is of an open map with two components. The left half keeps ⅔ of its length at each step. The right half keeps more, and
// so sets the escape rate, whose witness is the first.
const (
	growthRun       = "testdata/format-3/growth"
	growthRates     = "dimension/growth_rates"
	growthFunctions = "dimension/growth"
	trueEscapeRate  = 0.06122418333788
)

// setEigenfunction makes the first g a step function.
func (f forgery) setEigenfunction(value func(lo, before float64) float64) {
	heights := f.floats(growthFunctions + "/c0")
	for row, lo := range f.floats(growthFunctions + "/lo") {
		if f.ints(growthFunctions + "/witness")[row] == 0 {
			heights[row] = value(lo, heights[row])
		}
	}
}

// claimEscape makes a narrow claim on a false escape rate, with the eigenvalue to match.
func (f forgery) claimEscape(rate float64) {
	f.floats(growthRates + "/rate")[0] = math.Exp(-rate)
	f.Certificates[certificates.Dimension].Claims[claims.EscapeRate] = certificates.Claim{Lo: fmt.Sprint(rate - 1e-9), Hi: fmt.Sprint(rate + 1e-9)}
}

// spike gives the first g this height on a sliver that starts at an edge.
func (f forgery) spike(at, height float64) {
	row := slices.Index(f.floats(growthFunctions+"/lo"), at)
	f.splice(growthFunctions, row, row+1, 2)
	f.floats(growthFunctions + "/hi")[row], f.floats(growthFunctions + "/lo")[row+1] = math.Nextafter(at, 1), math.Nextafter(at, 1)
	f.floats(growthFunctions + "/c0")[row] = height
}

// requireTheTruth checks that the run fails, and that whatever the verifier has proved of the escape rate is true.
func (f forgery) requireTheTruth() {
	f.t.Helper()
	_, err := verify.Run(f.t.Context(), f.Write(f.t))
	failure, failed := errors.AsType[*verify.Failure](err)
	if failed && failure.Check == "growth-inequality" {
		return
	}
	var lo, hi float64
	if failed && failure.Check == claims.EscapeRate {
		_, _ = fmt.Sscanf(strings.ReplaceAll(failure.Cause, "]", " ]"), "the verifier's enclosure [%g, %g ]", &lo, &hi)
	}
	if !(lo <= trueEscapeRate+1e-14 && trueEscapeRate-1e-14 <= hi) {
		f.t.Errorf("got %v, want a refusal with a true enclosure", err)
	}
}

func TestAFalseEigenfunctionProvesNothingFalse(t *testing.T) {
	for name, edit := range map[string]func(forgery){
		"it sees only the weaker component": func(f forgery) {
			f.setEigenfunction(func(lo, _ float64) float64 { return map[bool]float64{true: 1}[lo < 0.5] })
			f.claimEscape(math.Log(1.5))
		},
		"it vanishes somewhere": func(f forgery) {
			f.setEigenfunction(func(lo, before float64) float64 { return map[bool]float64{true: before}[lo < 0.9] })
			f.claimEscape(0.2)
		},
		"it vanishes everywhere": func(f forgery) { f.setEigenfunction(func(_, _ float64) float64 { return 0 }); f.claimEscape(5) },
		"it is negative":         func(f forgery) { f.setEigenfunction(func(_, g float64) float64 { return -g }); f.claimEscape(0.06) },
		"it hides a spike":       func(f forgery) { f.spike(0.5, 1e40); f.claimEscape(0.06) },
		"it hides a pit":         func(f forgery) { f.spike(0.75, -1e40); f.claimEscape(0.07) },
		"the rate is nudged":     func(f forgery) { f.claimEscape(trueEscapeRate + 2e-9) },
	} {
		t.Run(name, func(t *testing.T) {
			f := forgery{forge.Load(t, growthRun), t}
			edit(f)
			f.requireTheTruth()
		})
	}
	for seed := range uint64(6) {
		f, random := forgery{forge.Load(t, growthRun), t}, rand.New(rand.NewPCG(18, seed))
		noise := math.Pow(10, -6*random.Float64())
		f.setEigenfunction(func(_, g float64) float64 { return g + noise*random.NormFloat64() })
		f.claimEscape(trueEscapeRate + 1e-8 + noise*random.Float64())
		f.requireTheTruth()
	}
}

func TestForgedGrowthRatesFail(t *testing.T) {
	last := func(f forgery) *certificates.Certificate { return f.Certificates[certificates.Dimension] }
	withKind := func(kind draft.Kind) func(forgery) {
		return func(f forgery) { f.Certificates[certificates.Measure].Settings[draft.KindSetting] = int64(kind) }
	}
	for name, c := range map[string]struct {
		check, cause string
		edit         func(forgery)
	}{
		"a hole moved after the run":   {claims.EscapeRate, "does not lie inside", func(f forgery) { f.rewrite(`"0.83"`, `"0.84"`) }},
		"another exponent":             {claims.RepellerDimension, "does not lie inside", func(f forgery) { f.floats(growthRates + "/s")[1] += 1e-9 }},
		"a negative exponent":          {"growth-inequality", "either side", func(f forgery) { f.floats(growthRates + "/s")[1] = -1 }},
		"a negative rate":              {"growth-inequality", "either side", func(f forgery) { f.floats(growthRates + "/rate")[0] *= -1 }},
		"no lower bound":               {"growth-inequality", "one side only", func(f forgery) { f.setEigenfunction(func(_, _ float64) float64 { return 0 }) }},
		"no lower bound on a pressure": {"growth-inequality", "one side only", func(f forgery) { f.floats(growthRates + "/rate")[3] = 0x1p50 }},
		"an open map that expands":     {"kind", "does not fit", withKind(draft.Expanding)},
		"a kind past the list":         {"kind", "does not know", withKind(draft.LastKind + 1)},
		"a kind before the list":       {"kind", "does not know", withKind(-1)},
		"noise that is not there": {"kind", "does not fit", func(f forgery) {
			withKind(draft.Noisy)(f)
			f.Problem = []byte("name = 'closed'\n" + octal)
		}},
		"a question passed over":  {"claim-missing", "neither", func(f forgery) { delete(last(f).Withheld, claims.UnstableExponent) }},
		"no witness":              {claims.EscapeRate, "no witness", func(f forgery) { f.ints(growthRates + "/claim")[0] = 2 }},
		"a claim past the list":   {"growth-claim", "", func(f forgery) { f.ints(growthRates + "/claim")[0] = 4 }},
		"a claim before the list": {"growth-claim", "", func(f forgery) { f.ints(growthRates + "/claim")[0] = -1 }},
		"a witness of a withheld claim": {"growth-claim", "", func(f forgery) {
			delete(last(f).Claims, claims.Entropy)
			last(f).Withheld[claims.Entropy] = "no reason"
		}},
		"a function without a rate": {"growth-order", "", func(f forgery) { f.dropLast(growthRates) }},
		"a gap in a mesh":           {"mesh", "", func(f forgery) { f.splice(growthFunctions, 1, 2, 0) }},
		"no column of rates":        {"column", "", func(f forgery) { f.table(growthRates).Columns[2].Name = "other" }},
		"a flat part that survives": {"growth-hypotheses", "constant", func(f forgery) { f.rewrite(`3*min(x, 1/2 - x)`, `min(1/8, 3*x)`) }},
		"too many cells for the pieces": {"growth-size", "", func(f forgery) {
			f.rewrite("6*x - floor(6*x)", "2000*x - floor(2000*x)")
			const cells = 5000
			f.splice(growthFunctions, 0, slices.Index(f.ints(growthFunctions+"/witness"), 1), cells)
			for i := range cells {
				f.floats(growthFunctions + "/lo")[i], f.floats(growthFunctions + "/hi")[i] = float64(i)/cells, float64(i+1)/cells
			}
			for _, name := range []string{claims.RepellerDimension, claims.Entropy, claims.Pressure("tilted")} {
				delete(last(f).Claims, name)
				last(f).Withheld[name] = "no reason"
			}
			f.splice(growthFunctions, cells, f.table(growthFunctions).Rows(), 0)
			f.splice(growthRates, 1, 4, 0)
		}},
	} {
		t.Run(name, func(t *testing.T) {
			f := forgery{forge.Load(t, growthRun), t}
			c.edit(f)
			requireVerdict(t, f.Run, c.check, c.cause)
		})
	}
}
