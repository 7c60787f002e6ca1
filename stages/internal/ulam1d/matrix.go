// Package ulam1d is the Ulam matrix of the operator of densities, or of an iterate of it, with a proved error. The bound
// on mixing, the search for the resolvent's mesh and the step density all rest on it. The proof is Lemma A8 of
// docs/mathematics/stage-arithmetic.md.
package ulam1d

import (
	"slices"

	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// run holds, for one branch of Tⁿ, the preimages of the consecutive edges from first on. The part of the
// branch that maps into cell first + i lies between points[i] and points[i+1].
type run struct {
	first  int
	points []float64
}

// Matrix is the Ulam matrix: the entry from cell j to cell i is the share of j that the runs map into i.
type Matrix struct {
	cells      grid.Partition
	runs       [][]run // by chunk of target cells
	pointError float64 // bounds the error of every point
}

// Entry is the share of the cell Source that goes into the cell of its row.
type Entry struct {
	Source int32
	Share  float64
}

// Rows lists the entries that are not 0, with one for each branch that joins two cells.
func (m *Matrix) Rows() [][]Entry {
	rows := make([][]Entry, m.cells.Cells())
	for _, r := range slices.Concat(m.runs...) {
		for i, x := range r.points[1:] {
			for j, part := range grid.Parts(m.cells, interval.Hull(interval.Point(r.points[i]), interval.Point(x))) {
				rows[r.first+i] = append(rows[r.first+i], Entry{int32(j), (part.Hi - part.Lo) / m.width(j)})
			}
		}
	}
	return rows
}

// width is the width of a cell, rounded down. On a grid it is exact.
func (m *Matrix) width(i int) float64 { return interval.SubDown(m.cells.Edge(i+1), m.cells.Edge(i)) }

// ColumnError bounds the L¹ error of every column of Rows: each uncertain point near its cell ends two intervals.
func (m *Matrix) ColumnError() float64 {
	near := make([]int, m.cells.Cells())
	for _, r := range slices.Concat(m.runs...) {
		for _, x := range r.points {
			for j := range grid.Parts(m.cells, interval.Point(x).Widen(m.pointError)) {
				near[j]++
			}
		}
	}
	worst := 0.0
	for j, count := range near {
		worst = max(worst, interval.DivUp(interval.MulUp(float64(2*count), m.pointError), m.width(j)))
	}
	return interval.AddUp(worst, interval.MulUp(0x1p-50, interval.AddUp(1, worst)))
}

// EntryError bounds the error of every entry, on a grid: each run that adds to it has two uncertain ends.
func (m *Matrix) EntryError() float64 {
	most := 0
	for _, runs := range m.runs {
		most = max(most, len(runs))
	}
	narrowest := interval.SubDown(interval.DivDown(1, float64(m.cells.Cells())), 0x1p-53)
	return interval.DivUp(interval.MulUp(float64(2*most), m.pointError), narrowest)
}
