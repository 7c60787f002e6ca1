package cells

import (
	"context"
	"errors"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/plane"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

const (
	entryBudget = 3 << 19 // about the entries of the matrix on a chosen grid
	finestRows  = 1 << 13 // where the choice stops, however thin the attractor is
	aspect      = 4       // columns to a row; a column's width costs more in Lemma Q5 than a row's height
	cellsToSide = 32      // cells allowed for each column or row that the problem asks for
)

// find covers the attractor. The sides of the grid that the problem leaves open are doubled, from 1,
// while the cell set stays within a budget.
func find(ctx context.Context, system *dynamics.System, wanted problem.Grid) (*plane.Cells, error) {
	best, err := cover(ctx, system, grid.Grid(max(wanted.X, 1)), grid.Grid(max(wanted.Y, 1)), plane.MaxCells)
	if err != nil {
		return nil, err
	}
	budget := max(cellBudget(system, wanted.Iterate), min(cellsToSide*max(wanted.X, wanted.Y), plane.MaxCells))
	for {
		columns, rows, ok := finer(wanted, best.Columns, best.Rows)
		if !ok {
			return best, nil
		}
		next, err := cover(ctx, system, columns, rows, budget)
		if errors.Is(err, errTooMany) {
			return best, nil
		}
		if err != nil {
			return nil, err
		}
		best = next
	}
}

// finer returns the next grid to try, and false if a finer one would gain little.
func finer(wanted problem.Grid, columns, rows grid.Grid) (_, _ grid.Grid, ok bool) {
	switch {
	case wanted.X > 0 && wanted.Y > 0:
		return columns, rows, false
	case wanted.X > 0:
		return columns, 2 * rows, rows < columns
	case wanted.Y > 0:
		return 2 * columns, rows, columns < min(2*aspect*rows, plane.MaxSide)
	}
	return 2 * columns, max(2*columns/aspect, 1), rows < finestRows
}

// cellBudget is the number of cells whose matrix has about entryBudget entries. The image of a column
// is wider by the mean of |T′| at each step, and that mean is the total length of the pieces' images.
func cellBudget(system *dynamics.System, iterate int) int {
	stretch, spread := 0.0, 1.0
	for _, piece := range system.Pieces {
		stretch += piece.ImageHull().Width()
	}
	for range max(iterate, 1) {
		spread = float64(spread * stretch)
	}
	return int(entryBudget / (spread + 1))
}
