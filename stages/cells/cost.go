package cells

import (
	"context"
	"math"

	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/plane"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// The numerator of V̄ in Lemma Q5 is about rowCost/rows + columnCost/columns. The weights here are fitted to
// runs. They steer the choice of a grid, and no claim rests on them.
const (
	rowCost     = 0.45
	smallEnough = 1e-5 // an estimate at which the grid is not refined further
)

func estimate(columns, rows grid.Grid, columnCost float64) float64 {
	return rowCost/float64(rows) + columnCost/float64(columns)
}

// costOfColumns weighs what varies across a column: the density, G and w, and the fibres where an image ends.
// It is 0 for a problem that sets a side of the grid, which leaves no shape to choose.
func costOfColumns(ctx context.Context, in *stage.Input) (float64, error) {
	const samples = grid.Grid(1024)
	if in.Problem.Grid.X > 0 || in.Problem.Grid.Y > 0 {
		return 0, nil
	}
	system := in.System
	marginal, err := plane.LoadDensity(in)
	if err != nil {
		return 0, err
	}
	steps, err := marginal.StepDistance(ctx, marginal.Masses(samples))
	if err != nil {
		return 0, err
	}
	cost := float64(1.5 * system.Offset * steps * float64(samples))
	for i := range int(samples) {
		x := (float64(i) + 0.3183) / float64(samples) // off the simple fractions, where cuts tend to lie
		p := system.Locate(x)
		tilt := math.Abs(p.GX.Float(x, 0.25)) + math.Abs(p.GX.Float(x, 0.75))
		if here := float64(0.15*tilt) + float64(0.5*system.Offset*math.Abs(p.DW.Float(x, 0))); here < math.Inf(1) {
			cost += float64(min(here, 10) / float64(samples))
		}
	}
	for _, p := range system.Pieces {
		if p.ImageHull().Width() < 1 {
			return cost + 0.05, nil
		}
	}
	return cost, nil
}
