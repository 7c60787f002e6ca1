package ulam

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/parallel"
	"github.com/ergocert/ergocert/stages/internal/plane"
)

// maxStrips limits the strips of one column.
const maxStrips = 1 << 22

// mostReserved limits the entries for which a part of the matrix gets room on the evidence of its first column.
const mostReserved = 1 << 18

var errTooLarge = fmt.Errorf("the Ulam matrix needs more than the %d entries that a run can hold; "+
	"lower grid.iterate, grid.x or grid.y", plane.MaxEntries)

// assemble returns the matrix of F^iterate on a cell set that F maps into itself. For each row it also
// returns a bound on its L¹ distance from the exact row. It calls advance as columns are finished.
func assemble(ctx context.Context, system *dynamics.System, cells *plane.Cells, iterate int, advance func(int)) (*plane.Matrix, []float64, error) {
	if err := checkSize(ctx, system, cells, iterate); err != nil {
		return nil, nil, err
	}
	columns := int(cells.Columns)
	rowErrors := make([]float64, cells.Count())
	formulas := compile(system)
	var entries atomic.Int64
	parts, err := parallel.Collect(ctx, columns, (columns+255)/256, func(lo, hi int) (part plane.Matrix, _ error) {
		worker := newAssembler(system, cells, formulas, iterate)
		for column := lo; column < hi; column++ {
			before := len(part.Source)
			if err := worker.column(ctx, column, &part, rowErrors); err != nil {
				return part, err
			}
			if entries.Add(int64(len(part.Source)-before)) > plane.MaxEntries {
				return part, errTooLarge
			}
			if column == lo {
				reserve(&part, min(len(part.Source)*(hi-lo-1)*9/8, mostReserved))
			}
		}
		advance(hi - lo)
		return part, nil
	})
	if err != nil {
		return nil, nil, err
	}
	matrix, err := join(ctx, parts)
	return matrix, rowErrors, err
}

// checkSize refuses, before the work starts, a matrix for which there are too many pairs of a cell and
// a strip of its column. Each such pair is at least one contribution to an entry.
func checkSize(ctx context.Context, system *dynamics.System, cells *plane.Cells, iterate int) error {
	left := plane.MaxEntries
	for column := range int(cells.Columns) {
		height := len(cells.RowsOf(column))
		limit := min(left/height, maxStrips)
		strips := countStrips(system, cells.Columns, cells.Columns.Cell(column), iterate, limit)
		if strips > limit {
			return fmt.Errorf("the iterate F^%d cuts the %d cells into too many parts for one run; lower grid.iterate, grid.x or grid.y",
				iterate, cells.Count())
		}
		left -= strips * height
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

func reserve(m *plane.Matrix, entries int) {
	m.Source, m.Target, m.Probability = slices.Grow(m.Source, entries), slices.Grow(m.Target, entries), slices.Grow(m.Probability, entries)
}

// join puts the parts end to end, and lets go of each as it does so.
func join(ctx context.Context, parts []plane.Matrix) (*plane.Matrix, error) {
	starts, entries := make([]int, len(parts)), 0
	for i, part := range parts {
		starts[i], entries = entries, entries+len(part.Source)
	}
	m := &plane.Matrix{Source: make([]int32, entries), Target: make([]int32, entries), Probability: make([]float64, entries)}
	return m, parallel.Each(ctx, len(parts), 1, func(i int) {
		copy(m.Source[starts[i]:], parts[i].Source)
		copy(m.Target[starts[i]:], parts[i].Target)
		copy(m.Probability[starts[i]:], parts[i].Probability)
		parts[i] = plane.Matrix{}
	})
}

// assembler makes the rows of one column at a time. It belongs to one goroutine.
type assembler struct {
	system    *dynamics.System
	cells     *plane.Cells
	orbit     *orbit
	tolerance float64 // the share of a cell that one rectangle may leave unplaced

	width  float64       // of the column
	rows   []row         // one for each cell of the column
	target int           // the column to which the current strip goes
	queues [][]rectangle // by depth of halving in x, kept to be used again
}

func newAssembler(system *dynamics.System, cells *plane.Cells, formulas []pieceFormulas, iterate int) *assembler {
	return &assembler{
		system: system, cells: cells, orbit: newOrbit(formulas, iterate),
		// The grid itself moves mass by about a column, so finer rows than this would buy nothing.
		tolerance: min(max(1/float64(64*cells.Columns), 1e-6), 1e-4),
		queues:    make([][]rectangle, maxDepth+2),
	}
}

// column appends the rows of the cells of one column to the matrix, and stores their bounds.
func (a *assembler) column(ctx context.Context, column int, matrix *plane.Matrix, rowErrors []float64) error {
	x, indices := a.cells.Columns.Cell(column), a.cells.RowsOf(column)
	a.width = a.cells.Columns.Width(column)
	for len(a.rows) < len(indices) {
		a.rows = append(a.rows, row{})
	}
	for i, index := range indices {
		a.rows[i] = row{y: a.cells.Rows.Cell(int(index)), parts: a.rows[i].parts[:0], halvings: rowHalvings}
	}
	rows, strips := a.rows[:len(indices)], 0
	for strip := range stripsOf(a.system, a.cells.Columns, x, len(a.orbit.steps)) {
		if err := ctx.Err(); err != nil {
			return err
		}
		a.placeStrip(strip, rows)
		strips++
	}
	// Room for the verifier: its own slivers, and a floor so that it need not match a lucky result.
	floor := a.tolerance + float64(float64(strips)*0x1p-46/a.width)
	for i := range rows {
		source := a.cells.Start[column] + int32(i)
		rowErrors[source] = interval.AddUp(interval.MulUp(2, rows[i].store(source, matrix)), floor)
	}
	return nil
}
