package verify_test

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/forge"
	"github.com/ergocert/ergocert/verify"
)

// forgery is the frozen run, to be changed and written again with valid checksums. A table is named as
// "stage/table", and a column as "stage/table/column".
type forgery struct {
	*forge.Run
	t *testing.T
}

func path(name string) (stage certificates.Stage, table, column string) {
	parts := append(strings.Split(name, "/"), "", "")
	return certificates.Stage(parts[0]), parts[1], parts[2]
}

func (f forgery) table(name string) *certificates.Table {
	stage, table, _ := path(name)
	return f.Table(f.t, stage, table)
}

func (f forgery) floats(name string) []float64 {
	stage, table, column := path(name)
	return f.Floats(f.t, stage, table, column)
}

func (f forgery) ints(name string) []int32 {
	stage, table, column := path(name)
	return f.Ints(f.t, stage, table, column)
}

// splice replaces the rows from lo up to hi by that many copies of row lo.
func (f forgery) splice(name string, lo, hi, copies int) {
	columns := f.table(name).Columns
	for i, c := range columns {
		if c.Int32 != nil {
			columns[i].Int32 = slices.Replace(c.Int32, lo, hi, slices.Repeat(c.Int32[lo:lo+1], copies)...)
		} else {
			columns[i].Float64 = slices.Replace(c.Float64, lo, hi, slices.Repeat(c.Float64[lo:lo+1], copies)...)
		}
	}
}

func (f forgery) dropLast(name string) {
	f.splice(name, f.table(name).Rows()-1, f.table(name).Rows(), 0)
}

func (f forgery) rewrite(old, replacement string) {
	if !bytes.Contains(f.Problem, []byte(old)) {
		f.t.Fatalf("the problem has no %q", old)
	}
	f.Problem = bytes.Replace(f.Problem, []byte(old), []byte(replacement), 1)
}

// onlyTheDensity leaves the stages measure and dimension, with claims so wide that the hypotheses alone decide.
func (f forgery) onlyTheDensity() {
	f.Problem = append(f.Problem[:bytes.Index(f.Problem, []byte("[observables]"))], "[grid]\ndensity = 1000\n"...)
	for _, stage := range []certificates.Stage{"cells", "ulam", "iterate"} {
		delete(f.Certificates, stage)
	}
	claims := f.Certificates["dimension"].Claims
	delete(claims, "observable.wave")
	for name := range claims {
		claims[name] = certificates.Claim{Lo: "-99", Hi: "99"}
	}
}

// largest is the index of the largest of the values.
func largest(values []float64) int { return slices.Index(values, slices.Max(values)) }

func (f forgery) widestCell() int {
	widths := slices.Clone(f.floats("measure/density/hi"))
	for i, lo := range f.floats("measure/density/lo") {
		widths[i] -= lo
	}
	return largest(widths)
}

// requireFailure checks that the edit fails at "stage: check", with a cause that holds any text after that.
func requireFailure(t *testing.T, want string, edit func(forgery)) {
	t.Helper()
	f := forgery{forge.Load(t, frozenRun), t}
	edit(f)
	f.requireFailure(want)
}

func (f forgery) requireFailure(want string) {
	t := f.t
	t.Helper()
	_, err := verify.Run(t.Context(), f.Write(t))
	parts := append(strings.SplitN(want, ": ", 3), "")
	var failure *verify.Failure
	if !errors.As(err, &failure) || failure.Stage != parts[0] || failure.Check != parts[1] || !strings.Contains(failure.Cause, parts[2]) {
		t.Errorf("got %v, want %s", err, want)
	}
}

type forgeries map[string]struct {
	want string
	edit func(forgery)
}

func (all forgeries) run(t *testing.T) {
	for name, c := range all {
		t.Run(name, func(t *testing.T) { requireFailure(t, c.want, c.edit) })
	}
}

func TestEachNarrowedClaimFails(t *testing.T) {
	for stage, certificate := range forge.Load(t, frozenRun).Certificates {
		for name, claim := range certificate.Claims {
			lo, _ := strconv.ParseFloat(claim.Lo, 64)
			hi, _ := strconv.ParseFloat(claim.Hi, 64)
			decimal := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
			narrowed := []certificates.Claim{{Lo: "0", Hi: decimal(0.7 * hi)}}
			switch {
			case name == "measure.rounding_error" || strings.HasPrefix(name, "density.") && name != "density.variation":
				narrowed[0].Hi = decimal(0.2 * hi)
			case lo == hi:
				narrowed = append(narrowed, certificates.Claim{Lo: decimal(lo + 1), Hi: decimal(hi + 1)})
			case lo != 0:
				narrowed = []certificates.Claim{{Lo: claim.Lo, Hi: decimal(0.4*lo + 0.6*hi)}, {Lo: decimal(0.6*lo + 0.4*hi), Hi: claim.Hi}}
			}
			for _, forged := range narrowed {
				t.Run(name, func(t *testing.T) {
					requireFailure(t, string(stage)+": "+name+": does not lie inside", func(f forgery) { f.Certificates[stage].Claims[name] = forged })
				})
			}
		}
	}
}

func TestForgedCertificatesFail(t *testing.T) {
	setClaim := func(stage certificates.Stage, name, lo, hi string) func(forgery) {
		return func(f forgery) { f.Certificates[stage].Claims[name] = certificates.Claim{Lo: lo, Hi: hi} }
	}
	setting := func(stage certificates.Stage, name string, value int64) func(forgery) {
		return func(f forgery) { f.Certificates[stage].Settings[name] = value }
	}
	forgeries{
		"the paper's dimension":  {"dimension: dimension", setClaim("dimension", "dimension", "1.24063", "1.24129")},
		"unknown claim":          {"measure: unknown: claim riemann", setClaim("measure", "riemann", "0", "1")},
		"claim of another stage": {"cells: unknown", setClaim("cells", "dimension", "0", "3")},
		"NaN in a claim":         {"files: files: NaN", setClaim("measure", "mixing.rate", "0", "NaN")},
		"missing claim":          {"measure: claim-missing", func(f forgery) { delete(f.Certificates["measure"].Claims, "mixing.rate") }},
		"missing dimension":      {"dimension: claim-missing", func(f forgery) { delete(f.Certificates["dimension"].Claims, "dimension") }},
		"claimed and withheld": {"dimension: unknown: claim dimension", func(f forgery) {
			f.Certificates["dimension"].Withheld = map[string]string{"dimension": "no"}
		}},
		"another claim withheld": {"cells: unknown: withheld", func(f forgery) { f.Certificates["cells"].Withheld = map[string]string{"cells.count": "no"} }},
		"missing stage":          {"files: stages", func(f forgery) { delete(f.Certificates, "iterate") }},
		"missing last stage":     {"files: stages", func(f forgery) { delete(f.Certificates, "dimension") }},
		"unknown setting":        {"measure: unknown: setting", setting("measure", "trust", 1)},
		"no powers":              {"measure: setting-range", setting("measure", "powers", 0)},
		"too many cells":         {"measure: setting-range", setting("measure", "coarse_cells", 1<<40)},
		"too few powers":         {"measure: mixing", setting("measure", "powers", 2)},
		"too much work": {"measure: mixing-size", func(f forgery) {
			f.Certificates["measure"].Settings = map[string]int64{"coarse_cells": 1 << 14, "powers": 1 << 10}
		}},
		"another grid":    {"cells: setting-fixed", setting("cells", "rows", 51)},
		"another iterate": {"ulam: setting-fixed", setting("ulam", "iterate", 1)},
		"other steps":     {"iterate: setting-fixed", setting("iterate", "steps", 4)},
		"unknown table": {"cells: unknown: file", func(f forgery) {
			f.Tables["cells"] = append(f.Tables["cells"], *f.table("ulam/rows"))
		}},
		"missing table":  {"cells: table", func(f forgery) { f.Tables["cells"] = nil }},
		"empty table":    {"measure: table-size", func(f forgery) { f.splice("measure/partition", 0, f.table("measure/partition").Rows(), 0) }},
		"long table":     {"measure: table-size", func(f forgery) { f.splice("measure/step_density", 0, 1, 2) }},
		"missing column": {"ulam: column", func(f forgery) { f.table("ulam/matrix").Columns[0].Name = "from" }},
	}.run(t)
}

func TestForgedProblemsFail(t *testing.T) {
	const (
		firstT = `"theta * (1/2 - x)^alpha"`
		firstG = `"(y - 1/2) * (1/2 - x)^beta + 1/4"`
	)
	rewrite := func(old, replacement string) func(forgery) { return func(f forgery) { f.rewrite(old, replacement) } }
	withG := func(g string) func(forgery) {
		return func(f forgery) {
			f.onlyTheDensity()
			f.rewrite(firstG, g)
		}
	}
	forgeries{
		"changed alpha":                  {"measure: density.residual", rewrite("51/64", "51/64 + 1e-5")},
		"changed beta":                   {"ulam: row-error", rewrite("396/256", "396/256 + 1e-3")},
		"changed observable":             {"dimension: observable.wave", rewrite("sin(3*x)", "sin(4*x)")},
		"undefined observable":           {"dimension: observable.wave", rewrite("sin(3*x)", "log(x - 1/3)")},
		"unbounded observable":           {"dimension: observable.wave: not proved to be defined and integrable for x in [0, ", rewrite("sin(3*x)", "1/x")},
		"overflowing observable":         {"dimension: observable.wave: too large for 64-bit floats for x in [0, ", rewrite("sin(3*x)", "exp(1/x)")},
		"unknown key":                    {"problem: problem: unknown key", rewrite("[grid]", "[grid]\ntrust = 1")},
		"gap in the domains":             {"problem: problem", rewrite(`["1/2", "1"]`, `["0.51", "1"]`)},
		"not expanding":                  {"problem: hypotheses: H1", rewrite(firstT, `"1/2 - x"`)},
		"not monotone":                   {"problem: hypotheses: H1", rewrite(firstT, `"abs(4*x - 1)"`)},
		"a kink":                         {"problem: hypotheses: H1", rewrite(firstT, `"0.9 - 1.7*x + abs(x - 0.2)/9"`)},
		"T above 1":                      {"problem: hypotheses: H2", rewrite("109/64", "112/64")},
		"T below 0":                      {"problem: hypotheses: H2", rewrite(firstT, `"theta * (1/2 - x)^alpha - 1e-30"`)},
		"T above 1 behind a denominator": {"problem: hypotheses: H2", rewrite(firstT, `"(1 - 2*x) * (pi/(pi-1) - (1-1e-40)/(pi-1))"`)},
		"no contraction":                 {"problem: hypotheses: H3", rewrite(firstG, `"y"`)},
		"a fold":                         {"problem: hypotheses: H3", rewrite(firstG, `"(y - 1/3)^2/2"`)},
		"G undefined":                    {"problem: hypotheses: H3", rewrite(firstG, `"y/4 + sqrt(x - 1/4)/9"`)},
		"G below 0":                      {"problem: hypotheses: H4", rewrite(firstG, `"y/4 - x/1e9"`)},
		"G above 1":                      {"problem: hypotheses: H4", rewrite(firstG, `"y/4 + 3/4 + x/1e9"`)},
		"G tangent from below":           {"problem: hypotheses: H4", rewrite(firstG, `"y/4 - x^2/1e9"`)},
		"G tangent below 0":              {"problem: hypotheses: H4", rewrite(firstG, `"y/4 + x^2/9 - 1e-30"`)},
		"G nearly tangent":               {"problem: hypotheses: H4", rewrite(firstG, `"y/4 + x^2/9 - x/1e30"`)},
		"G with a kink":                  {"dimension: dimension-hypotheses: S1", withG(`"y/4 + abs(x - 0.3)/9"`)},
		"unbounded G_x":                  {"dimension: dimension-hypotheses: S1", withG(`"y/4 + sqrt(x)/9"`)},
		"overlapping images":             {"dimension: dimension-hypotheses: S3", withG(`"y/2 + 1/4"`)},
	}.run(t)
}

func TestForgedDensitiesFail(t *testing.T) {
	forgeries{
		"nudged coefficient": {"measure: density.residual", func(f forgery) { f.floats("measure/density/c3")[f.widestCell()] += 1e-6 }},
		"narrow spike": {"measure: density.residual", func(f forgery) {
			i := f.widestCell()
			f.splice("measure/density", i, i+1, 2)
			lo, hi := f.floats("measure/density/lo"), f.floats("measure/density/hi")
			hi[i], lo[i+1] = lo[i]+1e-13, lo[i]+1e-13
			f.floats("measure/density/c1")[i] = 1e7 // of mass 0
		}},
		"gap":            {"measure: mesh", func(f forgery) { f.floats("measure/density/lo")[9] += 1e-15 }},
		"overlap":        {"measure: mesh", func(f forgery) { f.floats("measure/density/lo")[9] -= 1e-15 }},
		"mesh too short": {"measure: mesh: end at", func(f forgery) { f.dropLast("measure/density") }},
		"cell turned round": {"measure: mesh", func(f forgery) {
			lo, hi := f.floats("measure/density/lo"), f.floats("measure/density/hi")
			hi[9], lo[10] = lo[8], lo[8]
		}},
		"mass not 1": {"measure: density-mass", func(f forgery) { f.floats("measure/density/c0")[f.widestCell()] += 1e-6 }},
		"NaN":        {"measure: table: NaN", func(f forgery) { f.floats("measure/density/c2")[3] = math.NaN() }},
		"overflow": {"measure: density-mass", func(f forgery) {
			f.floats("measure/density/c1")[3], f.floats("measure/density/c3")[3] = 1.7e308, 1.7e308
		}},
		"high degree": {"measure: degree", func(f forgery) {
			for table := f.table("measure/density"); len(table.Columns) < 20; {
				table.Columns = append(table.Columns, certificates.Column{Name: "c" + strconv.Itoa(len(table.Columns)-2), Float64: make([]float64, table.Rows())})
			}
		}},
		"gap in the partition": {"measure: partition", func(f forgery) { f.splice("measure/partition", 500, 501, 0) }},
		"no first iterate": {"measure: partition-iterate", func(f forgery) {
			f.splice("measure/partition", 0, slices.IndexFunc(f.ints("measure/partition/iterate"), func(r int32) bool { return r > 1 }), 0)
		}},
		"iterates out of order": {"measure: partition-iterate", func(f forgery) { f.relabel(0) }},
		"iterate too high":      {"measure: partition-iterate", func(f forgery) { f.relabel(65) }},
		"one group":             {"measure: lasota-yorke", func(f forgery) { clear(f.ints("measure/partition/group")) }},
		"altered Ulam density":  {"measure: density.step_l1_error", func(f forgery) { f.floats("measure/step_density/mass")[500] += 5e-4 }},
		"negative Ulam mass":    {"measure: step-density", func(f forgery) { f.floats("measure/step_density/mass")[0] = -1e-30 }},
		"short Ulam density":    {"measure: step-density", func(f forgery) { f.dropLast("measure/step_density") }},
	}.run(t)
}

// relabel gives the partition's last iterate another number.
func (f forgery) relabel(iterate int32) {
	iterates := f.ints("measure/partition/iterate")
	for i := slices.Index(iterates, slices.Max(iterates)); i < len(iterates); i++ {
		iterates[i] = iterate
	}
}

func TestForgedPlanesFail(t *testing.T) {
	heaviest := func(f forgery) int { return largest(f.floats("iterate/measure/mass")) }
	forgeries{
		"dropped cell":        {"cells: cover", func(f forgery) { f.splice("cells/cells", heaviest(f), heaviest(f)+1, 0) }},
		"empty column":        {"cells: empty-column", func(f forgery) { f.splice("cells/cells", 0, slices.Index(f.ints("cells/cells/column"), 1), 0) }},
		"repeated cell":       {"cells: cell-order", func(f forgery) { f.splice("cells/cells", 7, 8, 2) }},
		"row out of range":    {"cells: cell-index", func(f forgery) { f.ints("cells/cells/row")[7] = 50 }},
		"negative column":     {"cells: cell-index", func(f forgery) { f.ints("cells/cells/column")[0] = -1 }},
		"dropped entry":       {"ulam: row-error", func(f forgery) { k := largest(f.floats("ulam/matrix/probability")); f.splice("ulam/matrix", k, k+1, 0) }},
		"moved entry":         {"ulam: row-error", func(f forgery) { f.ints("ulam/matrix/target")[0]-- }},
		"shifted share":       {"ulam: row-error", func(f forgery) { p := f.floats("ulam/matrix/probability"); p[0], p[1] = p[0]+1e-3, p[1]-1e-3 }},
		"narrowed row bound":  {"ulam: row-error", func(f forgery) { f.floats("ulam/rows/error")[100] = 0 }},
		"widened row bounds":  {"ulam: ulam.row_error", func(f forgery) { f.floats("ulam/rows/error")[heaviest(f)] = 2 }},
		"missing row bound":   {"ulam: row-count", func(f forgery) { f.dropLast("ulam/rows") }},
		"target out of range": {"ulam: entry-index", func(f forgery) { f.ints("ulam/matrix/target")[3] = math.MaxInt32 }},
		"negative source":     {"ulam: entry-index", func(f forgery) { f.ints("ulam/matrix/source")[0] = -1 }},
		"repeated entry":      {"ulam: entry-order", func(f forgery) { f.splice("ulam/matrix", 7, 8, 2) }},
		"negative entry":      {"ulam: entry-value", func(f forgery) { f.floats("ulam/matrix/probability")[3] = -1e-30 }},
		"infinite entry":      {"ulam: table: Inf", func(f forgery) { f.floats("ulam/matrix/probability")[3] = math.Inf(1) }},
		"negative mass":       {"iterate: negative-mass", func(f forgery) { f.floats("iterate/measure/mass")[0] = -1e-30 }},
		"negative start":      {"iterate: negative-mass: start", func(f forgery) { f.floats("iterate/measure/start")[0] = -1e-30 }},
		"extra mass":          {"iterate: total-mass", func(f forgery) { f.floats("iterate/measure/mass")[0] += 1e-5 }},
		"missing mass":        {"iterate: mass-count", func(f forgery) { f.dropLast("iterate/measure") }},
		"nudged mass":         {"iterate: measure.rounding_error", func(f forgery) { f.floats("iterate/measure/mass")[0] += 1e-11 }},
		"another measure": {"iterate: measure.vertical_error", func(f forgery) {
			copy(f.floats("iterate/measure/mass"), f.floats("iterate/measure/start"))
			f.Certificates["iterate"].Claims["measure.rounding_error"] = certificates.Claim{Lo: "0", Hi: "2"}
		}},
		"a stage from another run": {"dimension: lyapunov.unstable", func(f forgery) {
			f.onlyTheDensity()
			f.Certificates["dimension"] = forge.Load(f.t, "../certificates/lorenz").Certificates["dimension"]
		}},
	}.run(t)
}
