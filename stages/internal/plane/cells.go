// Package plane holds what the stages of the plane store: the cell set, the Ulam matrix on it and the
// measure. The tables are described in docs/format.md, and the proofs are in docs/mathematics/plane.md.
package plane

import (
	"errors"
	"slices"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// The limits of the format.
const (
	MaxSide    = 1 << 22
	MaxCells   = 1 << 25
	MaxEntries = 1 << 27
)

const cellsTable = "cells"

var errCells = errors.New("the stored cell set is not a sorted set with a cell in every column of its grid")

// Cells is a set of cells of a grid, sorted by column and then row, with at least one in every column.
type Cells struct {
	Columns, Rows grid.Grid
	Start         []int32 // the cells of column c are those from Start[c] up to Start[c+1]
	Row           []int32 // the row of each cell
}

// Count returns the number of cells.
func (c *Cells) Count() int { return len(c.Row) }

// RowsOf returns the rows of the cells of one column, in increasing order.
func (c *Cells) RowsOf(column int) []int32 { return c.Row[c.Start[column]:c.Start[column+1]] }

// Find returns the index of a cell and true or, if it is not in the set, the index of a neighbouring
// cell of that column and false.
func (c *Cells) Find(column, row int) (int32, bool) {
	rows := c.RowsOf(column)
	place, found := slices.BinarySearch(rows, int32(row))
	return c.Start[column] + int32(min(place, len(rows)-1)), found
}

// Share divides the mass of each column equally among its cells.
func (c *Cells) Share(columnMasses []float64) []float64 {
	masses := make([]float64, 0, c.Count())
	for column, mass := range columnMasses {
		rows := c.RowsOf(column)
		for range rows {
			masses = append(masses, mass/float64(len(rows)))
		}
	}
	return masses
}

// Settings returns the settings of the stage cells.
func (c *Cells) Settings() map[string]int64 {
	return map[string]int64{"columns": int64(c.Columns), "rows": int64(c.Rows)}
}

// Table returns the stored form of the set.
func (c *Cells) Table() certificates.Table {
	columns := make([]int32, 0, c.Count())
	for column := range int(c.Columns) {
		for range c.RowsOf(column) {
			columns = append(columns, int32(column))
		}
	}
	return certificates.Table{
		Name:    cellsTable,
		Meaning: "a set of cells that holds the attractor and that F maps into itself",
		Columns: []certificates.Column{
			{Name: "column", Meaning: "index of the cell along x", Int32: columns},
			{Name: "row", Meaning: "index of the cell along y", Int32: c.Row},
		},
	}
}

// CellsFromTable is the inverse of Settings and Table.
func CellsFromTable(settings map[string]int64, table *certificates.Table) (*Cells, error) {
	columns, errColumns := table.Ints("column")
	rows, errRows := table.Ints("row")
	if err := errors.Join(errColumns, errRows); err != nil {
		return nil, err
	}
	cells := &Cells{Columns: grid.Grid(settings["columns"]), Rows: grid.Grid(settings["rows"]), Row: rows}
	for i, column := range columns {
		switch {
		case rows[i] < 0 || int(rows[i]) >= int(cells.Rows):
			return nil, errCells
		case int(column) == len(cells.Start):
			cells.Start = append(cells.Start, int32(i))
		case i == 0 || column != columns[i-1] || rows[i] <= rows[i-1]:
			return nil, errCells
		}
	}
	if len(rows) == 0 || len(cells.Start) != int(cells.Columns) {
		return nil, errCells
	}
	cells.Start = append(cells.Start, int32(len(rows)))
	return cells, nil
}

// LoadCells reads the result of the stage cells.
func LoadCells(in *stage.Input) (*Cells, error) {
	table, err := in.Table(certificates.Cells, cellsTable)
	if err != nil {
		return nil, err
	}
	return CellsFromTable(in.Certificate(certificates.Cells).Settings, table)
}
