package verify_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/forge"
	"github.com/ergocert/ergocert/verify"
)

// The runs are of the map of Liverani, Saussol and Vaienti with α = ¼, and of 4x(1 − x).
const neutralRun, criticalRun = "testdata/format-3/neutral", "testdata/format-3/critical"

func TestRunsWithNeutralAndCriticalPointsStillVerify(t *testing.T) {
	for run, words := range map[string]string{neutralRun: "neutral fixed point near x = 0", criticalRun: "central limit theorem holds"} {
		result, err := verify.Run(t.Context(), run)
		if err != nil {
			t.Fatal(err)
		}
		said := strings.Join(result.Hypotheses, "\n")
		if !strings.Contains(said, words) || strings.Contains(said, "mixing") || strings.Contains(said, "central limit") != (run == criticalRun) {
			t.Errorf("the verifier says %s", said)
		}
	}
}

// addMass adds an even mass to a row of the density, and scales the whole back to 1.
func (f forgery) addMass(row int, mass float64) {
	length := (f.floats("measure/charts/hi")[row] - f.floats("measure/charts/lo")[row]) * math.Abs(f.floats("measure/charts/reach")[row])
	f.floats("measure/charts/c0")[row] += mass / length
	for _, column := range f.table("measure/charts").Columns {
		for i := 0; column.Name[0] == 'c' && i < len(column.Float64); i++ {
			column.Float64[i] /= 1 + mass
		}
	}
}

// keepRows leaves those rows of a table for which keep holds.
func (f forgery) keepRows(name string, keep func(row int) bool) {
	for row := f.table(name).Rows() - 1; row >= 0; row-- {
		if !keep(row) {
			f.splice(name, row, row+1, 0)
		}
	}
}

// oneCellEach makes one cell of each chart of the coarse mesh, but for the first.
func (f forgery) oneCellEach() {
	charts, lo := slices.Clone(f.ints("measure/coarse/chart")), slices.Clone(f.floats("measure/coarse/lo"))
	f.keepRows("measure/coarse", func(row int) bool { return charts[row] == 0 || lo[row] == 0 })
	for row, chart := range f.ints("measure/coarse/chart") {
		if chart > 0 {
			f.floats("measure/coarse/hi")[row] = 1
		}
	}
}

func (f forgery) claimAtMost(name string, hi float64) {
	f.Certificates[certificates.Measure].Claims[name] = certificates.Claim{Lo: "0", Hi: fmt.Sprint(hi)}
}

func (all forgeries) failOn(t *testing.T, run string) {
	for name, c := range all {
		t.Run(name, func(t *testing.T) {
			f := forgery{forge.Load(t, run), t}
			c.edit(f)
			f.requireFailure(c.want)
		})
	}
}

func rewriting(pairs ...string) func(forgery) {
	return func(f forgery) {
		for pair := range slices.Chunk(pairs, 2) {
			f.rewrite(pair[0], pair[1])
		}
	}
}

func TestForgedRunsWithANeutralPointFail(t *testing.T) {
	const left, right = `"x*(1 + (2*x)^alpha)"`, `"2*x - 1"`
	forgeries{
		"mass in the first cell": {"measure: tip", func(f forgery) { f.addMass(0, 1e-3) }},
		// It hardly moves in a step, so the residual stays far below it.
		"mass hidden beside the neutral point": {"measure: density.l1_error: does not lie inside", func(f forgery) {
			f.addMass(2, 1e-3)
			f.claimAtMost("density.residual", 1e-5)
			f.claimAtMost("density.l1_error", 2e-3)
		}},
		"half the mass hidden there":   {"measure: density.l1_error: says nothing", func(f forgery) { f.addMass(2, 1) }},
		"another order":                {"measure: density.residual", rewriting(`"1/4"`, `"0.2501"`)},
		"an order with infinite mass":  {"measure: infinite-mass", rewriting(`"1/4"`, `"1"`)},
		"a range that reaches it":      {"measure: neutral-point: not proved to be finite", rewriting(`"1/4"`, `"1 ± 0.001"`)},
		"an order past the limit":      {"measure: neutral-point: T″ is not proved", rewriting(`"1/4"`, `"9"`)},
		"a point that attracts":        {"measure: neutral-point: attracts", rewriting(left, `"x*(1 - (2*x)^alpha/4)"`)},
		"a second fixed point near it": {"measure: neutral-point: move away", rewriting(left, `"x + x^2*(1/8 - x)*(1/2 - x)"`)},
		"a point that nearly repels":   {"measure: kind", rewriting(left, `"x*(1 + 1e-30 + (1 - 1e-30)*(2*x)^alpha)"`)},
		"a branch that may reach it":   {"measure: charts: not decided", rewriting(right, `"x - 1/2 + b^2"`, "[parameters]", "[parameters]\nb = \"0 ± 1e-9\"")},
		"a branch with a sink":         {"measure: expansion", rewriting(right, `"0.6 + (x - 1/2)/4"`)},
		"a flat branch":                {"measure: critical-point: constant", rewriting(right, `"1/3"`)},
		"a map that leaves":            {"measure: hypotheses", rewriting(right, `"3*x - 1"`)},
		"too many arcs":                {"measure: charts: more than 128", rewriting(right, `"400*x"`+"\nmod1 = true")},
		"cells that linger in turn": {"measure: mesh: another neutral point", func(f forgery) {
			rewriting(left, `"x + (x/0.9)^(5/4)/10"`, right, `"x - 0.9*sin(5*pi*(1 - x))^(5/4)"`, `"1/2"]`, `"0.9"]`, `["1/2"`, `["0.9"`)(f)
			lo := slices.Clone(f.floats("measure/coarse/lo"))
			f.keepRows("measure/coarse", func(row int) bool { return lo[row] == 0 })
			copy(f.floats("measure/coarse/hi"), []float64{1, 1, 1, 1})
		}},
		"a mesh that is too coarse":  {"measure: ergodicity: comes back", forgery.oneCellEach},
		"a coarse mesh with a gap":   {"measure: mesh", func(f forgery) { f.splice("measure/coarse", 5, 6, 0) }},
		"a coarse mesh that is huge": {"measure: table-size", func(f forgery) { f.splice("measure/coarse", 5, 6, 3000) }},
		"a chart left out":           {"measure: chart", func(f forgery) { f.ints("measure/charts/chart")[0] = 1 }},
		"a chart too many": {"measure: chart", func(f forgery) {
			f.ints("measure/coarse/chart")[f.table("measure/coarse").Rows()-1]++
		}},
		"a chart moved":           {"measure: chart-place", func(f forgery) { f.floats("measure/charts/anchor")[3] = 1e-9 }},
		"a chart stretched":       {"measure: chart-place", func(f forgery) { f.floats("measure/charts/reach")[3] *= -1 }},
		"too much mass":           {"measure: density-mass", func(f forgery) { f.floats("measure/charts/c0")[f.table("measure/charts").Rows()-1] += 1e-3 }},
		"a variance":              {"dimension: variance-neutral", rewriting("[accuracy]", "[statistics]\nvariance = [\"mean\"]\n[accuracy]")},
		"a mean that is infinite": {"dimension: observable.mean: not provably integrable", rewriting(`mean = "x"`, `mean = "x^(-0.8)"`)},
		"a mean of nothing":       {"dimension: observable.mean: undefined", rewriting(`mean = "x"`, `mean = "log(x - 2)"`)},
	}.failOn(t, neutralRun)
}

func TestForgedRunsWithACriticalPointFail(t *testing.T) {
	const formula, variance = `"r*x*(1 - x)"`, "dimension/chart_variance"
	change := func(function int32) func(forgery) {
		return func(f forgery) {
			f.floats(variance + "/c0")[slices.Index(f.ints(variance+"/function"), function+1)-2] += 10
		}
	}
	forgeries{
		"an orbit that only nearly lands": {"measure: critical-point: not proved to land", rewriting(`"4"`, `"4 - 1e-40"`)},
		"a range of orbits":               {"measure: critical-point: not proved to land", rewriting(`"4"`, `"3.99 ± 0.000001"`)},
		"an orbit that lands on itself":   {"measure: critical-point: not proved to repel", rewriting(`"4"`, `"2"`)},
		"a point of no order":             {"measure: charts: like powers", rewriting(formula, `"1 - exp(4 - 1/(x - 1/2)^2)"`)},
		"a slope that cancels at an end":  {"measure: charts: T″ is not proved to be integrable", rewriting(formula, `"sin(2*asin(sqrt(x)))^2"`)},
		"another map":                     {"measure: density.residual", rewriting(formula, `"1 - abs(2*x - 1)^2.0001"`)},
		"mass at the tip of a spike":      {"measure: tip", func(f forgery) { f.addMass(0, 1e-3) }},
		"mass deep in a spike":            {"measure: density.residual", func(f forgery) { f.addMass(1, 1e-5) }},
		"a changed solution":              {"dimension: variance.mean", change(0)},
		"a changed source":                {"dimension: variance.mean", change(1)},
		"a changed image": {"dimension: correlation.mean.1", func(f forgery) {
			f.floats(variance + "/c0")[f.table(variance).Rows()-1] += 0.1
		}},
		"a chain that stops early": {"dimension: correlation.mean.1: too short", func(f forgery) {
			f.splice(variance, slices.Index(f.ints(variance+"/function"), 2), f.table(variance).Rows(), 0)
		}},
		"no source": {"dimension: variance-rows: lacks", func(f forgery) {
			f.splice(variance, slices.Index(f.ints(variance+"/function"), 1), f.table(variance).Rows(), 0)
		}},
		"a function out of order": {"dimension: variance-rows: out of order", func(f forgery) { f.ints(variance + "/function")[0] = 1 }},
		"an unknown observable":   {"dimension: variance-rows: out of order", func(f forgery) { f.ints(variance + "/observable")[0] = 1 }},
		"a negative observable":   {"dimension: variance-rows: out of order", func(f forgery) { f.ints(variance + "/observable")[0] = -1 }},
		"a chain past the lags":   {"dimension: variance-rows: out of order", rewriting("correlations = 1", "")},
		"two meshes": {"dimension: variance-mesh", func(f forgery) {
			f.floats(variance + "/hi")[3] *= 1.01
			f.floats(variance + "/lo")[4] *= 1.01
		}},
		"an unbounded observable": {"dimension: variance.mean: bounded variation", func(f forgery) {
			f.rewrite(`mean = "x"`, `mean = "log(x)"`)
			f.Certificates[certificates.Dimension].Claims["observable.mean"] = certificates.Claim{Lo: "-9", Hi: "9"}
		}},
	}.failOn(t, criticalRun)
}
