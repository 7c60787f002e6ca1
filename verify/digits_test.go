package verify_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/forge"
)

func around(centre string, zeros int) certificates.Claim {
	return certificates.Claim{Lo: centre + "4" + strings.Repeat("9", zeros), Hi: centre + "5" + strings.Repeat("0", zeros-1) + "1"}
}

// digitsRun is a run for 8x mod 1, whose precise density is 1 on two cells that meet at a number of three parts.
func digitsRun(rest string) *forge.Run {
	run := handMade(2, octal+"G = 'y/64 + floor(8*x)/8'\n[observables]\nmean = 'x'\n"+rest,
		claims.FloatError, claims.StableExponent)
	measure, dimension := run.Certificates[certificates.Measure], run.Certificates[certificates.Dimension]
	measure.Claims[claims.FloatResidual], measure.Claims[claims.FloatError] = dimension.Claims[claims.FloatError], dimension.Claims[claims.FloatError]
	delete(dimension.Claims, claims.FloatError)
	measure.Settings["precision"] = 150
	measure.Claims[claims.DensityResidual] = certificates.Claim{Lo: "0", Hi: "1e-36"}
	measure.Claims[claims.DensityError] = certificates.Claim{Lo: "0", Hi: "1e-33"}
	dimension.Claims[claims.Observable("mean")], dimension.Claims[claims.Dimension] = around("0.", 31), around("1.", 31)
	const ln8, ln64 = "2.07944154167983592825169636437452", "-4.15888308335967185650339272874905"
	dimension.Claims[claims.UnstableExponent] = certificates.Claim{Lo: ln8, Hi: ln8 + "99"}
	dimension.Claims[claims.StableExponent] = certificates.Claim{Lo: ln64 + "99", Hi: ln64}

	mesh := certificates.Table{Name: "precise_mesh"}
	for k, part := range []float64{0.3, 1e-18, 1e-36} {
		mesh.Columns = append(mesh.Columns,
			certificates.Column{Name: fmt.Sprint("lo", k), Float64: []float64{0, part}},
			certificates.Column{Name: fmt.Sprint("hi", k), Float64: []float64{part, max(float64(1-k), 0)}})
	}
	run.Tables[certificates.Measure] = append(run.Tables[certificates.Measure], mesh, certificates.Table{Name: "precise_terms", Columns: []certificates.Column{
		{Name: "function", Int32: []int32{0, 0, 0}}, {Name: "cell", Int32: []int32{0, 1, 1}},
		{Name: "c0", Float64: []float64{1, 1, 0}}, {Name: "c1", Float64: []float64{0, 0, 0}},
	}})
	return run
}

func TestForgeriesOfManyDigitsFail(t *testing.T) {
	const mesh, terms = "measure/precise_mesh", "measure/precise_terms"
	claim := func(stage certificates.Stage, name, lo, hi string) func(forgery) {
		return func(f forgery) { f.Certificates[stage].Claims[name] = certificates.Claim{Lo: lo, Hi: hi} }
	}
	precision := func(bits int64) func(forgery) {
		return func(f forgery) { f.Certificates["measure"].Settings["precision"] = bits }
	}
	for name, c := range map[string]struct {
		check, cause string
		edit         func(forgery)
	}{
		"the honest run":         {"", "", func(forgery) {}},
		"a nudged slope":         {claims.DensityResidual, "", func(f forgery) { f.floats(terms + "/c1")[2] = 1e-35 }},
		"a nudged height":        {claims.DensityResidual, "", func(f forgery) { f.floats(terms + "/c1")[0] = 1e-35 }},
		"a nudged mass":          {claims.DensityError, "", func(f forgery) { copy(f.floats(terms+"/c1"), []float64{2e-33, 2e-33}) }},
		"a gap of 1e-40":         {"precise-mesh", "1e-40", func(f forgery) { f.floats(mesh + "/lo2")[1] += 1e-40 }},
		"an overlap":             {"precise-mesh", "-1e-40", func(f forgery) { f.floats(mesh + "/hi2")[0] += 1e-40 }},
		"a late start":           {"precise-mesh", "cell 0", func(f forgery) { f.floats(mesh + "/lo2")[0] = 1e-200 }},
		"an early end":           {"precise-mesh", "last one", func(f forgery) { f.floats(mesh + "/hi2")[1] = -1e-200 }},
		"a cell turned round":    {"precise-mesh", "length -0.", func(f forgery) { f.floats(mesh + "/hi0")[0], f.floats(mesh + "/lo0")[1] = 1.5, 1.5 }},
		"a precision too low":    {claims.DensityResidual, "", precision(110)},
		"a precision of one bit": {claims.DensityResidual, "", precision(1)},
		"a precision too high":   {"setting-range", "896", precision(897)},
		"a bit out of range":     {"precise-number", "", func(f forgery) { f.floats(terms + "/c1")[2] = 1e-300 }},
		"an edge out of range":   {"precise-number", "", func(f forgery) { f.floats(mesh + "/lo2")[0] = 1e-300 }},
		"a huge edge":            {"precise-number", "", func(f forgery) { f.floats(mesh + "/hi2")[0] = 1e300 }},
		"a cell without rows":    {"precise-rows", "cell 1", func(f forgery) { f.splice(terms, 1, 3, 0) }},
		"a degree too high":      {"degree", "128", func(f forgery) { f.splice(terms, 2, 3, 128) }},
		"another function":       {"precise-functions", "", func(f forgery) { copy(f.ints(terms+"/function"), []int32{1, 1, 1}) }},
		"a function twice":       {"precise-rows", "row 4", func(f forgery) { repeatRows(f.table(terms), 0) }},
		"a second function":      {"precise-functions", "", func(f forgery) { repeatRows(f.table(terms), 1) }},
		"a misnamed column":      {"column", "c1", func(f forgery) { f.table(terms).Columns[3].Name = "c2" }},
		"a column for one end":   {"column", "", func(f forgery) { f.table(mesh).Columns = f.table(mesh).Columns[:5] }},
		"too many parts": {"precise-parts", "25", func(f forgery) {
			for k := 2; k < 25; k++ {
				f.table(terms).Columns = append(f.table(terms).Columns, certificates.Column{Name: fmt.Sprint("c", k), Float64: make([]float64, 3)})
			}
		}},
		"format 1": {"problem", "", func(f forgery) { f.Certificates["measure"].Format = 1 }},
		"no witness": {"unknown", claims.FloatError, func(f forgery) {
			f.Tables["measure"] = f.Tables["measure"][:2]
		}},
		"an aim before format 3": {"unknown", "aim", func(f forgery) {
			f.Certificates["measure"].Aims = map[string]string{claims.FloatResidual: "1"}
		}},
		"an aim for an error": {"unknown", "aim", func(f forgery) {
			f.Certificates["measure"].Format, f.Certificates["measure"].Aims = 3, map[string]string{claims.FloatError: "1"}
		}},
		"no claim on the floats": {"claim-missing", claims.FloatError, func(f forgery) { delete(f.Certificates["measure"].Claims, claims.FloatError) }},
		"a false claim on floats": {claims.FloatError, "", func(f forgery) {
			f.floats("measure/density/c0")[0] += 1e-10
			claim("measure", claims.FloatError, "0", "9e-11")(f)
		}},
		"an error too sharp":        {claims.DensityError, "", claim("measure", claims.DensityError, "0", "1e-40")},
		"a mean too sharp":          {claims.Observable("mean"), "", claim("dimension", claims.Observable("mean"), around("0.", 40).Lo, "0.6")},
		"a mean just off":           {claims.Observable("mean"), "", claim("dimension", claims.Observable("mean"), around("0.", 40).Hi, "0.6")},
		"a dimension just off":      {claims.Dimension, "", claim("dimension", claims.Dimension, "1", around("1.", 40).Lo)},
		"an exponent's wrong digit": {claims.UnstableExponent, "", claim("dimension", claims.UnstableExponent, "2.07944154167983592825169636437453", "2.07944154167983592825169636437454")},
	} {
		t.Run(name, func(t *testing.T) {
			f := forgery{digitsRun(""), t}
			c.edit(f)
			requireVerdict(t, f.Run, c.check, c.cause)
		})
	}
}

// A slope of 1e-25 on the second cell makes the mean of x seem to be ½ + 8e-27.
func TestTheErrorOfThePreciseDensityReachesTheMeans(t *testing.T) {
	f, name := forgery{digitsRun(""), t}, claims.Observable("mean")
	f.floats("measure/precise_terms/c1")[2] = 1e-25
	claiming(claiming(f.Run, certificates.Measure, claims.DensityResidual, "0", "1e-24"), certificates.Measure, claims.DensityError, "0", "1e-20")
	for _, other := range []string{claims.Dimension, claims.StableExponent, claims.UnstableExponent} {
		claiming(f.Run, certificates.Dimension, other, "-1e3", "1e3")
	}
	requireVerdict(t, claiming(f.Run, certificates.Dimension, name, around("0.", 26).Hi, around("0.", 20).Hi), name, "does not lie inside")
	requireVerdict(t, claiming(f.Run, certificates.Dimension, name, around("0.", 20).Lo, around("0.", 20).Hi), "", "")
}

// For φ = 7x, g = 3.5·s and h = 4·s with s = 2x − 1, and the variance is 21/4.
func TestForgedVariancesOfManyDigitsFail(t *testing.T) {
	const name, lagZero, terms = "variance.phi", "correlation.phi.0", "dimension/precise_terms"
	singular := func(f forgery) {
		f.rewrite("phi = '7*x'", "phi = '7*x + 1 + sqrt(x)/1e60'")
		f.rewrite("['phi']", "['phi']\ncorrelations = 0")
		f.Certificates[certificates.Dimension].Claims["observable.phi"] = around("4.", 30)
	}
	claim := func(f forgery, lo, hi string) { claiming(f.Run, certificates.Dimension, name, lo, hi) }
	for title, c := range map[string]struct {
		check, cause string
		edit         func(forgery)
	}{
		"the honest run": {"", "", func(f forgery) { claim(f, around("5.2", 28).Lo, around("5.2", 28).Hi) }},
		"a nudged solution": {name, "does not lie inside", func(f forgery) {
			f.floats(terms + "/c1")[1] = 1e-25
			claim(f, around("5.2", 26).Hi, "6")
		}},
		"the same, with a fair claim": {"", "", func(f forgery) {
			f.floats(terms + "/c1")[1] = 1e-25
			claim(f, around("5.2", 19).Lo, around("5.2", 19).Hi)
		}},
		"a solution near overflow": {name, "integrable", func(f forgery) { f.floats(terms + "/c0")[0] = 2e276 }},
		"a jump too near an end": {name, "too rough", func(f forgery) {
			f.rewrite("phi = '7*x'", "phi = '7*x + sign(x - 1e-60)/1e50'")
		}},
		// A root makes 0 a singular end, whose cut-off costs about 1e-15 by Lemma V5, however small the root is.
		"a variance without the cut-off": {name, "does not lie inside", func(f forgery) {
			singular(f)
			claim(f, around("5.2", 19).Lo, around("5.2", 19).Hi)
		}},
		"a correlation without the cut-off": {lagZero, "does not lie inside", func(f forgery) {
			singular(f)
			claiming(f.Run, certificates.Dimension, lagZero, "4.08333333333333333333", "4.08333333333333333334")
		}},
		"both, with fair claims": {"", "", func(f forgery) {
			singular(f)
			claim(f, around("5.2", 12).Lo, around("5.2", 12).Hi)
			claiming(f.Run, certificates.Dimension, lagZero, "4.0833333333333", "4.0833333333334")
		}},
		"no source": {"precise-functions", "all 2 functions", func(f forgery) { f.splice(terms, 2, 4, 0) }},
		"a rough observable": {name, "too rough", func(f forgery) {
			f.rewrite("phi = '7*x'", "phi = 'x^(-1/2)'")
			claiming(f.Run, certificates.Dimension, "observable.phi", "-1e3", "1e3")
		}},
	} {
		t.Run(title, func(t *testing.T) {
			f := forgery{digitsRun("phi = '7*x'\n[statistics]\nvariance = ['phi']\n"), t}
			f.Certificates[certificates.Dimension].Claims["observable.phi"] = around("3.", 30)
			claim(f, "-1e3", "1e3")
			f.Tables[certificates.Dimension] = []certificates.Table{
				{Name: "variance", Columns: []certificates.Column{
					{Name: "observable", Int32: []int32{0, 0}}, {Name: "function", Int32: []int32{0, 1}},
					{Name: "lo", Float64: []float64{0, 0}}, {Name: "hi", Float64: []float64{1, 1}},
					{Name: "c0", Float64: []float64{0, 0}}, {Name: "c1", Float64: []float64{4, 3.5}},
				}},
				{Name: "precise_mesh", Columns: []certificates.Column{{Name: "lo0", Float64: []float64{0}}, {Name: "hi0", Float64: []float64{1}}}},
				{Name: "precise_terms", Columns: []certificates.Column{
					{Name: "function", Int32: []int32{0, 0, 1, 1}}, {Name: "cell", Int32: make([]int32, 4)},
					{Name: "c0", Float64: []float64{0, 4, 0, 3.5}}, {Name: "c1", Float64: make([]float64, 4)},
				}},
			}
			c.edit(f)
			requireVerdict(t, f.Run, c.check, c.cause)
		})
	}
}

// repeatRows doubles a table of terms, and gives the new rows a function's number.
func repeatRows(table *certificates.Table, function int32) {
	for i, c := range table.Columns {
		if c.Name == "function" {
			table.Columns[i].Int32 = append(c.Int32, slices.Repeat([]int32{function}, len(c.Int32))...)
		} else if c.Int32 != nil {
			table.Columns[i].Int32 = slices.Repeat(c.Int32, 2)
		} else {
			table.Columns[i].Float64 = slices.Repeat(c.Float64, 2)
		}
	}
}
