package verify_test

import (
	"math"
	"slices"
	"testing"

	"github.com/ergocert/ergocert/certificates"
)

func TestForgedStartsAndSizesFail(t *testing.T) {
	// free takes a line out of the problem's grid, so that only the limit holds the setting.
	free := func(line string, stage certificates.Stage, name string, value int64) func(forgery) {
		return func(f forgery) {
			f.rewrite(line, "")
			f.Certificates[stage].Settings[name] = value
		}
	}
	forgeries{
		"another start": {"iterate: starting-measure", func(f forgery) {
			start := f.floats("iterate/measure/start")
			start[0], start[1] = start[0]+1e-6, start[1]-1e-6
		}},
		"a start from the Ulam density, without one": {"iterate: starting-measure", func(f forgery) {
			f.rewrite("density = 1000", "")
			delete(f.Certificates["measure"].Claims, "density.step_l1_error")
			f.Tables["measure"] = slices.DeleteFunc(f.Tables["measure"], func(table certificates.Table) bool { return table.Name == "step_density" })
		}},
		"too little mass":    {"iterate: total-mass", func(f forgery) { mass := f.floats("iterate/measure/mass"); mass[largest(mass)] -= 1e-5 }},
		"NaN mass":           {"iterate: table: NaN", func(f forgery) { f.floats("iterate/measure/mass")[3] = math.NaN() }},
		"negative row bound": {"ulam: row-error", func(f forgery) { f.floats("ulam/rows/error")[0] = -1 }},
		"overflowing bounds": {"ulam: ulam.row_error: no finite bound", func(f forgery) { copy(f.floats("ulam/rows/error"), slices.Repeat([]float64{1e308}, 9)) }},
		"too many columns":   {"cells: setting-range", free("x = 120", "cells", "columns", 1<<22+1)},
		"too many rows":      {"cells: setting-range", free("y = 50", "cells", "rows", 1<<22+1)},
		"too many steps":     {"iterate: setting-range", free("steps = 3", "iterate", "steps", 1001)},
		"one step fewer":     {"iterate: measure.rounding_error", free("steps = 3", "iterate", "steps", 2)},
		"iterate not given":  {"ulam: setting-fixed", free("iterate = 2", "ulam", "iterate", 2)},
		"other columns":      {"cells: setting-fixed", func(f forgery) { f.Certificates["cells"].Settings["columns"]++ }},
		"the matrix of another iterate": {"ulam: row-error", func(f forgery) {
			f.rewrite("iterate = 2", "iterate = 3")
			f.Certificates["ulam"].Settings["iterate"] = 3
		}},
		"stages that are not asked for": {"files: stages", func(f forgery) {
			all := f.Certificates["cells"]
			f.onlyTheDensity()
			f.Certificates["cells"] = all
		}},
		"a poorer density under the same bound": {"iterate: measure.vertical_error", func(f forgery) {
			i := f.widestCell()
			f.floats("measure/density/c1")[i] += 6e-4 / (f.floats("measure/density/hi")[i] - f.floats("measure/density/lo")[i])
			for _, name := range []string{"density.residual", "density.l1_error", "density.step_l1_error"} {
				f.Certificates["measure"].Claims[name] = certificates.Claim{Lo: "0", Hi: "1"}
			}
		}},
		"a count short by 1e-30": {"cells: cells.count", func(f forgery) {
			claim := f.Certificates["cells"].Claims["cells.count"]
			claim.Lo, claim.Hi = claim.Lo+".000000000000000000000000000001", "1e9"
			f.Certificates["cells"].Claims["cells.count"] = claim
		}},
	}.run(t)
}
