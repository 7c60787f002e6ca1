package fibres_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/ergocert/ergocert"
	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/forge"
	"github.com/ergocert/ergocert/verify"
)

const (
	stage = certificates.Dimension
	wave  = "observable.wave"
)

// certify returns the folder of a run, whose weights are constant in x.
func certify(t *testing.T, observable string) string {
	t.Helper()
	dir := t.TempDir()
	problem := fmt.Sprintf("[[branch]]\ndomain = [0, 0.5]\nT = '2*x'\nG = 'y/3'\n[[branch]]\ndomain = [0.5, 1]\nT = '2*x - 1'\nG = '1 - y/4'\n"+
		"[observables]\nplain = 'x'\nwave = '%s'\n[grid]\nx = 8\ny = 16", observable)
	if err := os.WriteFile(filepath.Join(dir, "map.toml"), []byte(problem), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := ergocert.Certify(t.Context(), filepath.Join(dir, "map.toml"), filepath.Join(dir, "run"), ergocert.Options{}); err != nil {
		t.Fatal(err)
	}
	return filepath.Join(dir, "run")
}

// forgery is a run whose observable wave is sin(20·y), to be changed.
type forgery struct {
	*forge.Run
	t *testing.T
}

func (f forgery) floats(table, column string) []float64 {
	return f.Floats(f.t, stage, "fibre_"+table, column)
}
func (f forgery) table(name string) *certificates.Table { return f.Table(f.t, stage, "fibre_"+name) }
func (f forgery) cells() int                            { return f.table("weights").Rows() / f.table("nodes").Rows() }

func (f forgery) rewrite(old, replacement string) {
	f.Problem = bytes.Replace(f.Problem, []byte(old), []byte(replacement), 1)
}

// addNode adds a node with a constant weight.
func (f forgery) addNode(y, weight float64) {
	cells, columns := f.cells(), f.table("weights").Columns
	for i, c := range columns {
		added := make([]float64, cells)
		switch c.Name {
		case "lo", "hi":
			added = c.Float64[:cells]
		case "c0":
			added = slices.Repeat([]float64{weight}, cells)
		}
		columns[i].Float64 = slices.Concat(c.Float64, added)
	}
	f.table("nodes").Columns[0].Float64 = append(f.floats("nodes", "y"), y)
}

// claimTheQuadrature claims what the weights give, as a verifier would find it if it trusted them.
func (f forgery) claimTheQuadrature() {
	lo, hi, nodes := f.floats("weights", "lo"), f.floats("weights", "hi"), f.floats("nodes", "y")
	mean := math.Sin(10)
	for row, weight := range f.floats("weights", "c0") {
		mean += weight * (hi[row] - lo[row]) * (math.Sin(20*nodes[row/f.cells()]) - math.Sin(10))
	}
	f.Certificates[stage].Claims[wave] = certificates.Claim{Lo: fmt.Sprint(mean - 1e-8), Hi: fmt.Sprint(mean + 1e-8)}
}

func TestForgeries(t *testing.T) {
	honest, ofALine := certify(t, "sin(20*y)"), certify(t, "y")
	takeFewNodes := func(f forgery, tables ...string) {
		for _, name := range tables {
			*f.table(name) = *forgery{forge.Load(f.t, ofALine), f.t}.table(name)
		}
		f.claimTheQuadrature()
	}
	for name, c := range map[string]struct {
		check string
		forge func(f forgery)
	}{
		"no change but to the claim": {"", forgery.claimTheQuadrature},
		"one weight nudged":          {wave, func(f forgery) { f.floats("weights", "c0")[3*f.cells()] += 1e-5; f.claimTheQuadrature() }},
		"mass moved between two nodes": {wave, func(f forgery) {
			f.floats("weights", "c0")[3*f.cells()] += 1e-5
			f.floats("weights", "c0")[5*f.cells()] -= 1e-5
			f.claimTheQuadrature()
		}},
		"an invariant measure of the wrong mass": {wave, func(f forgery) {
			for i := range f.floats("weights", "c0") {
				f.floats("weights", "c0")[i] *= 1 + 1e-6
			}
			f.claimTheQuadrature()
		}},
		"large weights that cancel": {wave, func(f forgery) {
			f.addNode(0.25, 0x1p20)
			f.addNode(0.25+0x1p-40, -0x1p20)
			f.claimTheQuadrature()
		}},
		"too few nodes":                {wave, func(f forgery) { takeFewNodes(f, "nodes", "weights") }},
		"too few nodes, and no swing":  {"fibre-swing", func(f forgery) { takeFewNodes(f, "nodes", "weights", "bounds") }},
		"a rim that hides the swing":   {wave, func(f forgery) { f.floats("bounds", "rim")[0], f.floats("bounds", "swing")[0] = 0.5, 0 }},
		"an ellipse that is too thin":  {wave, func(f forgery) { f.floats("bounds", "rho")[0] = 1.01 }},
		"a slope that is too small":    {"fibre-slope", func(f forgery) { f.floats("bounds", "slope")[0] = 19.9 }},
		"a kink in the observable":     {"fibre-swing", func(f forgery) { f.rewrite("sin(20*y)", "sin(20*y) + abs(y - 1/3)/10^30") }},
		"an undefined observable":      {"fibre-defined", func(f forgery) { f.rewrite("sin(20*y)", "sin(20*y) + 0*log(y - 1/4)") }},
		"a pole of G near the fibre":   {"fibre-ellipse", func(f forgery) { f.rewrite("1 - y/4", "1 - y/4 - 1e-20/(y + 1/10)") }},
		"a node outside the fibre":     {"fibre-nodes", func(f forgery) { f.addNode(1+0x1p-52, 0) }},
		"a node below the fibre":       {"fibre-nodes", func(f forgery) { f.addNode(-0x1p-60, 0) }},
		"a single node":                {"fibre-nodes", func(f forgery) { f.table("nodes").Columns[0].Float64 = []float64{0.5} }},
		"a row too few":                {"fibre-rows", func(f forgery) { f.DeleteRow(f.t, stage, "fibre_weights", 0) }},
		"a gap in a mesh":              {"mesh", func(f forgery) { f.floats("weights", "hi")[f.cells()] /= 2 }},
		"a mesh of its own":            {"fibre-mesh", func(f forgery) { f.floats("weights", "hi")[0] /= 2; f.floats("weights", "lo")[1] /= 2 }},
		"bounds of a function of x":    {"fibre-function", func(f forgery) { f.Ints(f.t, stage, "fibre_bounds", "function")[0] = 1 }},
		"bounds of an affine G":        {"fibre-function", func(f forgery) { f.Ints(f.t, stage, "fibre_bounds", "function")[0] = 0 }},
		"bounds of no function":        {"fibre-function", func(f forgery) { f.Ints(f.t, stage, "fibre_bounds", "function")[0] = 3 }},
		"a function without bounds":    {"observable.plain", func(f forgery) { f.rewrite(`plain = "x"`, `plain = "y"`) }},
		"bounds twice":                 {"fibre-function", repeatBounds},
		"an ellipse that is a segment": {"fibre-bounds", func(f forgery) { f.floats("bounds", "rho")[0] = 1 }},
		"an ellipse past the limit":    {"fibre-bounds", func(f forgery) { f.floats("bounds", "rho")[0] = 1<<15 + 1 }},
		"a rim that overflows":         {wave, func(f forgery) { f.floats("bounds", "rim")[0] = math.MaxFloat64 }},
		"a swing that overflows":       {wave, func(f forgery) { f.floats("bounds", "swing")[0] = math.MaxFloat64 }},
		"too many nodes":               {"table-size", func(f forgery) { f.table("nodes").Columns[0].Float64 = make([]float64, 257) }},
		"a negative slope":             {"fibre-bounds", func(f forgery) { f.floats("bounds", "slope")[0] *= -1 }},
		"a negative swing":             {"fibre-bounds", func(f forgery) { f.floats("bounds", "swing")[0] *= -1 }},
		"a negative rim":               {"fibre-bounds", func(f forgery) { f.floats("bounds", "rim")[0] *= -1 }},
		"no effort":                    {"setting-range", func(f forgery) { delete(f.Certificates[stage].Settings, "fibre_bits") }},
		"weights in format 1":          {wave, func(f forgery) { f.Certificates[stage].Format = 1 }},
	} {
		t.Run(name, func(t *testing.T) {
			f := forgery{forge.Load(t, honest), t}
			c.forge(f)
			_, err := verify.Run(t.Context(), f.Write(t))
			if failure := new(verify.Failure); c.check == "" && err != nil || c.check != "" && !(errors.As(err, &failure) && failure.Check == c.check) {
				t.Errorf("got %v, want the check %q", err, c.check)
			}
		})
	}
}

func repeatBounds(f forgery) {
	columns := f.table("bounds").Columns
	for i, c := range columns {
		columns[i].Float64, columns[i].Int32 = append(c.Float64, c.Float64...), append(c.Int32, c.Int32...)
	}
}
