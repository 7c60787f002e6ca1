package verify_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/forge"
)

// leaves gives a run a partition with these edges, for the iterate 1, and a coarse matrix.
func leaves(t *testing.T, run *forge.Run, cells, powers int64, edges ...float64) *forge.Run {
	iterates := certificates.Column{Name: "iterate", Int32: slices.Repeat([]int32{1}, len(edges)-1)}
	run.Table(t, certificates.Measure, "partition").Columns = append(tiling(edges), iterates)
	settings := run.Certificates[certificates.Measure].Settings
	settings["coarse_cells"], settings["powers"] = cells, powers
	return run
}

// A leaf of length 1/64 round a cut of 8x mod 1 makes B = 16, at which a matrix on 64 cells just fails to show mixing. With a
// leaf that is a little longer it shows the rate 1 − 9e-5, which is too slow for Lemma D6 to halve an error.
func TestARateTooNearOneSolvesNoEquation(t *testing.T) {
	for excess, check := range map[float64]string{5.2e-6: "variance-solvable", 0.03: ""} {
		run := leaves(t, varianceRun(t).Run, 64, 2, 0, 0.3, 0.55, 0.8, 0.87, 0.87+1.0/64+excess, 1)
		requireVerdict(t, run, check, "Lemma V3")
	}
}

// Each cell of a mesh meets each of 1024 pieces, and 2²⁴ such terms are allowed.
func TestAMeshTooFineForItsMapIsRefused(t *testing.T) {
	steep := func(run *forge.Run) *forge.Run {
		run.Problem = []byte("name = 'steep'\n" + strings.Replace(octal, "8*x", "1024*x", 1))
		return leaves(t, run, 16, 1, 0, 0.3, 0.55, 0.8, 1)
	}
	ones := func(cells int) certificates.Column {
		return certificates.Column{Name: "c0", Float64: slices.Repeat([]float64{1}, cells)}
	}
	t.Run("floats", func(t *testing.T) {
		const cells = 1 << 14
		run := steep(handMade(2, ""))
		run.Table(t, certificates.Measure, "density").Columns = append(tiling(evenEdges(cells))[1:], ones(cells))
		requireVerdict(t, run, "residual-size", "intervals for 1024 pieces")
	})
	t.Run("many digits", func(t *testing.T) {
		const cells = 7169
		run, mesh := steep(digitsRun("")), tiling(evenEdges(cells))
		mesh[0].Name, mesh[1].Name, mesh[2].Name = "cell", "lo0", "hi0"
		run.Table(t, certificates.Measure, "precise_mesh").Columns = mesh[1:]
		run.Table(t, certificates.Measure, "precise_terms").Columns = []certificates.Column{{Name: "function", Int32: make([]int32, cells)}, mesh[0], ones(cells)}
		requireVerdict(t, run, "residual-size", "7169 cells for 1024 pieces")
	})
}
