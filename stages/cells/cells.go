// Package cells is the second stage: a set of cells that holds the attractor and that F maps into
// itself (Lemma Q1 in docs/mathematics/plane.md).
package cells

import (
	"context"
	"errors"
	"fmt"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/plane"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// Run finds the cell set, on the problem's grid or on one chosen for it.
func Run(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	progress := in.Progress("cell set", 1)
	defer progress.Done()
	columnCost, err := costOfColumns(ctx, in)
	if err != nil {
		return nil, err
	}
	set, err := find(ctx, in.System, in.Problem.Grid, columnCost)
	if errors.Is(err, errTooMany) {
		return nil, fmt.Errorf("the attractor needs more than the %d cells that a run can hold; lower grid.x or grid.y", plane.MaxCells)
	}
	if err != nil {
		return nil, err
	}
	out := stage.NewOutput(set.Table())
	out.Settings, out.Second[claims.CellCount] = set.Settings(), interval.Point(float64(set.Count()))
	if in.Problem.Grid.X == 0 || in.Problem.Grid.Y == 0 {
		out.Notef("A grid of %d columns and %d rows was chosen; grid.x and grid.y set another.", set.Columns, set.Rows)
	}
	return out, nil
}
