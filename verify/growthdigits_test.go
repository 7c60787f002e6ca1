package verify_test

import (
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/forge"
)

// The run is of an open map with two components. The left half keeps ⅔ of its length at each step and the right half ⅘, so the
// escape rate is log(5/4). Its witnesses have the place 0.
func TestForgedGrowthRatesOfManyDigitsFail(t *testing.T) {
	const rate, mesh, terms = "dimension/precise_growth_0_rate", "dimension/precise_growth_0_mesh", "dimension/precise_growth_0_terms"
	setG := func(f forgery, value func(lo float64) float64) { // g is constant on each cell
		for _, column := range f.table(terms).Columns[2:] {
			clear(column.Float64)
		}
		for row, cell := range f.ints(terms + "/cell") {
			f.floats(terms + "/c0")[row] = value(f.floats(mesh + "/lo0")[cell])
		}
	}
	for name, c := range map[string]struct {
		check, cause string
		edit         func(forgery)
	}{
		"the honest run":      {"", "", func(forgery) {}},
		"a nudged rate":       {claims.EscapeRate, "does not lie inside", func(f forgery) { f.floats(rate + "/c1")[1] += 1e-25 }},
		"a nudged height":     {claims.EscapeRate, "does not lie inside", func(f forgery) { f.floats(terms + "/c0")[f.table(terms).Rows()-1] += 1e-14 }},
		"a wrong rate":        {"precise-residual", "", func(f forgery) { f.floats(rate + "/c0")[1] = 0.81 }},
		"a negative rate":     {"precise-weight", "", func(f forgery) { f.floats(rate + "/c0")[1] = -0.8 }},
		"a rate far too high": {"precise-component", "", func(f forgery) { f.floats(rate + "/c0")[1] = 1e12 }},
		"the function 0":      {"precise-eigenfunction", "", func(f forgery) { setG(f, func(float64) float64 { return 0 }) }},
		"the weaker component": {"precise-eigenfunction", "", func(f forgery) {
			setG(f, func(lo float64) float64 { return map[bool]float64{true: 1}[lo < 0.499] })
			f.floats(rate + "/c0")[1] = 2.0 / 3
		}},
		"no rate":          {"precise-functions", "", func(f forgery) { f.dropLast(rate) }},
		"another function": {"precise-functions", "", func(f forgery) { repeatRows(f.table(terms), 1) }},
		"no function 0": {"precise-functions", "", func(f forgery) {
			for row := range f.ints(terms + "/function") {
				f.ints(terms + "/function")[row] = 1
			}
		}},
		"a bit out of range":        {"precise-number", "", func(f forgery) { f.floats(rate + "/c1")[0] = 1e-300 }},
		"a gap moved after the run": {claims.EscapeRate, "does not lie inside", func(f forgery) { f.rewrite(`"0.7"]`, `"0.7 - 1e-24"]`) }},
		"a precision too low": {claims.EscapeRate, "does not lie inside", func(f forgery) {
			f.Certificates[certificates.Dimension].Settings["precise_growth_0_precision"] = 80
		}},
	} {
		t.Run(name, func(t *testing.T) {
			f := forgery{forge.Load(t, "testdata/format-3/growth-digits"), t}
			c.edit(f)
			requireVerdict(t, f.Run, c.check, c.cause)
		})
	}
}
