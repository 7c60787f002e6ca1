// Package iterate is the fourth stage: it iterates the starting measure with the Ulam matrix, and bounds
// the distance of the result from the physical measure (Lemmas Q4 to Q6 in docs/mathematics/plane.md).
package iterate

import (
	"context"
	"fmt"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/plane"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

const (
	maxSteps = 1000 // the limit on grid.steps
	// The verifier need not refine its bounds on the distance once they are within this factor of the stage's own.
	nearEnough = 1.15
)

// Run finds the stored measure and proves the claims of the stage a second time.
func Run(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	cells, err := plane.LoadCells(in)
	if err != nil {
		return nil, err
	}
	marginal, err := plane.LoadDensity(in)
	if err != nil {
		return nil, err
	}
	l1Error, err := in.OfFloats(claims.DensityError)
	if err != nil {
		return nil, err
	}
	start, err := startingMasses(in, cells, marginal)
	if err != nil {
		return nil, err
	}
	matrix, err := plane.LoadMatrix(in, cells)
	if err != nil {
		return nil, err
	}
	enough := enoughSteps(in.System.Contraction, max(in.Problem.Grid.Iterate, 1), cells.Rows)
	steps := in.Problem.Grid.Steps
	if steps == 0 {
		steps = enough
	}

	progress := in.Progress(fmt.Sprintf("%d products with the matrix", steps), steps)
	masses, rounding, err := power(ctx, matrix, start, steps, progress.Add)
	progress.Done()
	if err != nil {
		return nil, err
	}
	measure := &plane.Measure{Cells: cells, Mass: masses}
	progress = in.Progress("Wasserstein bound", int(cells.Columns))
	vertical, wasserstein, err := boundDistance(ctx, in.System, measure, marginal, l1Error.Hi, progress.Add)
	progress.Done()
	if err != nil {
		return nil, err
	}
	out := stage.NewOutput(measure.Table(start))
	out.Settings["steps"] = int64(steps)
	out.Bound(claims.RoundingError, rounding)
	out.Bound(claims.VerticalError, vertical)
	out.Bound(claims.WassersteinError, wasserstein)
	out.Aims[claims.VerticalError], out.Aims[claims.WassersteinError] = nearEnough*vertical, nearEnough*wasserstein
	if 2*steps < enough { // the fibres may be far from invariant because they have not settled, whatever the rows are
		out.Levers[draft.FibreDistance] = "grid.steps"
	}
	return out, nil
}

// enoughSteps is the number of products after which the fibres have shrunk to a sixteenth of a row.
func enoughSteps(contraction float64, iterate int, rows grid.Grid) int {
	height := float64(16 * rows) // of a fibre, in sixteenths of a row
	for steps := 1; ; steps++ {
		for range iterate {
			height *= contraction
		}
		if height <= 1 || steps == maxSteps {
			return steps
		}
	}
}
