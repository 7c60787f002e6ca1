package fibres

import (
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/taylor"
)

const (
	maxResolving = 1 << 12 // halvings, of one part
	narrowest    = 0x1p-48
)

// resolve returns the edges of a tiling of x that is fine enough for samples of e to miss no narrow feature. It uses
// Taylor models of e on a few lines of constant y.
func resolve(e *formula.Expr, x interval.Interval, tolerance float64) []float64 {
	var lines []*formula.Expr
	for _, y := range []float64{0, 0.3125, 0.6875, 1} {
		lines = append(lines, e.AtY(exact.FromFloat(y)))
	}
	edges := []float64{x.Lo, x.Hi}
	for queue := []interval.Interval{x}; len(queue) > 0 && len(edges) < maxResolving; queue = queue[1:] {
		tile, width := queue[0], queue[0].Width()
		rough := slices.ContainsFunc(lines, func(line *formula.Expr) bool {
			model := line.Taylor(taylor.Variable(tile.Lo, tile.Hi))
			doubt := model.Rem + math.Abs(model.C[len(model.C)-1]) + math.Abs(model.C[len(model.C)-2])
			return !(doubt <= max(tolerance/width, 1e-8*model.Range().Mag()))
		})
		if rough && width > max(tolerance, narrowest) {
			left, right := tile.Halves()
			edges, queue = append(edges, left.Hi), append(queue, left, right)
		}
	}
	slices.Sort(edges)
	return edges
}
