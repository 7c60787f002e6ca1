package cells

import (
	"context"
	"errors"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/plane"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

const (
	entryBudget  = 3 << 19 // about the entries of the matrix on a chosen grid
	aspect       = 4       // columns to a row, until the grid is fine enough for the estimate to hold
	estimateFrom = 256     // columns
	costlyCells  = 1 << 16
	cellsToSide  = 32 // cells allowed for each column or row that the problem asks for
)

// find covers the attractor. The sides of the grid that the problem leaves open are doubled, from 1,
// while the cell set stays within a budget. Each time it takes the side that gains most for the cells it adds.
func find(ctx context.Context, system *dynamics.System, wanted problem.Grid, columnCost float64) (*plane.Cells, error) {
	best, err := cover(ctx, system, grid.Grid(max(wanted.X, 1)), grid.Grid(max(wanted.Y, 1)), plane.MaxCells)
	if err != nil {
		return nil, err
	}
	budget := max(cellBudget(system, wanted.Iterate), min(cellsToSide*max(wanted.X, wanted.Y), plane.MaxCells))
	for {
		from, bestGain := best, 0.0
		for _, size := range finer(wanted, from.Columns, from.Rows, columnCost) {
			next, err := cover(ctx, system, size.columns, size.rows, budget)
			if errors.Is(err, errTooMany) {
				continue
			}
			if err != nil {
				return nil, err
			}
			fall := approx.Log(estimate(from.Columns, from.Rows, columnCost) / estimate(size.columns, size.rows, columnCost))
			growth := approx.Log(max(float64(next.Count())/float64(from.Count()), 1.05))
			if gain := fall / growth; best == from || gain > bestGain {
				best, bestGain = next, gain
			}
		}
		if best == from || wanted.X+wanted.Y == 0 && costly(system, best) {
			return best, nil
		}
	}
}

// costly reports whether a cell set is large enough, for a map whose attractor fills the square and whose G bends in y. The
// images of its cells are curved and cross many rows, so each takes many times the usual work.
func costly(system *dynamics.System, cells *plane.Cells) bool {
	bends := slices.ContainsFunc(system.Pieces, func(p *dynamics.Piece) bool { return p.GY.HasY() })
	return bends && cells.Count() >= costlyCells && 2*cells.Count() > int(cells.Columns)*int(cells.Rows)
}

type size struct{ columns, rows grid.Grid }

// finer returns the grids to try next, and none if a finer one would gain little.
func finer(wanted problem.Grid, columns, rows grid.Grid, columnCost float64) []size {
	var sizes []size
	offer := func(worthwhile bool, columns, rows grid.Grid) {
		if worthwhile {
			sizes = append(sizes, size{columns, rows})
		}
	}
	switch {
	case wanted.X > 0 && wanted.Y > 0:
	case wanted.X > 0:
		offer(rows < columns, columns, 2*rows)
	case wanted.Y > 0:
		offer(columns < min(2*aspect*rows, plane.MaxSide), 2*columns, rows)
	case columns < estimateFrom:
		offer(true, 2*columns, max(2*columns/aspect, 1))
	default:
		now := estimate(columns, rows, columnCost)
		offer(now > smallEnough && estimate(2*columns, rows, columnCost) < 0.9*now, 2*columns, rows)
		offer(now > smallEnough && estimate(columns, 2*rows, columnCost) < 0.9*now, columns, 2*rows)
	}
	return sizes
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
