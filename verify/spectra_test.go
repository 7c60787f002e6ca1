package verify_test

import (
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/forge"
)

// spectrumRun has three eigenvalues of 3x + cx(1 − x) modulo 1, and its response.
const spectrumRun = "testdata/format-3/spectrum"

func TestForgedSpectra(t *testing.T) {
	last := func(f forgery) *certificates.Certificate { return f.Certificates[certificates.Dimension] }
	length := func(f forgery) int {
		return f.table("dimension/spectrum_vectors").Rows() / f.table("dimension/spectrum_values").Rows()
	}
	for name, c := range (forgeries{
		"an eigenvalue is left out": {"dimension: spectrum-rest", func(f forgery) {
			f.splice("dimension/spectrum_vectors", length(f), 2*length(f), 0)
			f.splice("dimension/spectrum_values", 1, 2, 0)
		}},
		"it is left out, and the circle holds it": {"dimension: spectrum-discs", func(f forgery) {
			f.splice("dimension/spectrum_vectors", length(f), 2*length(f), 0)
			f.splice("dimension/spectrum_values", 1, 2, 0)
			f.floats("dimension/spectrum_rest/radius")[0] = 0.7
		}},
		"a vector is given twice": {"dimension: spectrum-rest", func(f forgery) {
			for _, column := range []string{"right", "dual"} {
				values := f.floats("dimension/spectrum_vectors/" + column)
				copy(values[2*length(f):], values[length(f):2*length(f)])
			}
		}},
		"an eigenvalue is claimed twice": {"dimension: eigenvalue.3.re", func(f forgery) {
			last(f).Claims["eigenvalue.3.re"] = last(f).Claims["eigenvalue.2.re"]
		}},
		"a response has the other sign": {"dimension: response.c.observable.x2", func(f forgery) {
			last(f).Claims["response.c.observable.x2"] = certificates.Claim{Lo: "-1", Hi: "0"}
		}},
		"a pole is inside the ellipse": {"dimension: spectrum-holomorphic", func(f forgery) {
			f.rewrite("c*x*(1 - x)", "x*(1 - x)*(c + 1e-30/((x - 1/6)^2 + 1/100))")
		}},
		"a branch point is inside it": {"dimension: spectrum-lift", func(f forgery) {
			f.floats("dimension/spectrum_regions/outer")[0], f.floats("dimension/spectrum_regions/inner")[0] = 99, 999
		}},
		"its image is too small": {"dimension: spectrum-image", func(f forgery) { f.floats("dimension/spectrum_regions/inner")[0] = 1.01 }},
		"no image is small enough": {"dimension: spectrum-compact", func(f forgery) {
			inner := f.floats("dimension/spectrum_regions/inner")
			inner[0] = inner[1]
		}},
		"a branch is not full":         {"dimension: spectrum-class: whole interval", func(f forgery) { f.rewrite("3*x", "(3 - 1e-13)*x") }},
		"the map is put on the circle": {"dimension: spectrum-class: circle", func(f forgery) { last(f).Settings["spectrum_space"] = 2 }},
		"the family leaves the class":  {"dimension: response.c.observable.x2: stay full", func(f forgery) { f.rewrite("3*x", "48*c*x") }},
		"the mean is withheld": {"dimension: response.c.observable.x2: mean itself", func(f forgery) {
			delete(last(f).Claims, "observable.x2")
			last(f).Withheld = map[string]string{"observable.x2": "just because"}
		}},
		"the family has a kink": {"dimension: response.c.observable.x2: smoothly", func(f forgery) {
			f.rewrite("c*x*(1 - x)", "(c + abs(c - 1/16))*x*(1 - x)")
		}},
		"the weight is 1":               {"dimension: spectrum-weight", func(f forgery) { f.floats("dimension/spectrum_basis/weight")[0] = 1 }},
		"the basis misses the interval": {"dimension: spectrum-weight", func(f forgery) { f.floats("dimension/spectrum_basis/centre")[0] = 9 }},
		"the basis is turned round":     {"dimension: spectrum-weight", func(f forgery) { f.floats("dimension/spectrum_basis/half")[0] *= -1 }},
		"a region is inside the weight": {"dimension: spectrum-ratios", func(f forgery) { f.floats("dimension/spectrum_regions/outer")[0] = 1.001 }},
		"an inner ratio is inverted": {"dimension: spectrum-ratios", func(f forgery) {
			inner := f.floats("dimension/spectrum_regions/inner")
			inner[0] = 1 / inner[0]
		}},
		"the circle has no radius": {"dimension: spectrum-radius", func(f forgery) { f.floats("dimension/spectrum_rest/radius")[0] = 0 }},
		"a vector is short":        {"dimension: spectrum-vectors", func(f forgery) { f.dropLast("dimension/spectrum_vectors") }},
		"the matrix is too large":  {"dimension: setting-range", func(f forgery) { last(f).Settings["spectrum_degrees"] = 1025 }},
	}) {
		t.Run(name, func(t *testing.T) {
			f := forgery{forge.Load(t, spectrumRun), t}
			c.edit(f)
			f.requireFailure(c.want)
		})
	}
}
