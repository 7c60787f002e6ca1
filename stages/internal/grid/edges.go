package grid

import (
	"slices"
	"sort"

	"github.com/ergocert/ergocert/stages/internal/interval"
)

// Edges is a mesh: a partition of [0,1] into cells of any widths. The edges rise strictly from 0 to 1.
type Edges []float64

// Cells returns the size of the mesh.
func (e Edges) Cells() int { return len(e) - 1 }

// Edge returns edge i.
func (e Edges) Edge(i int) float64 { return e[i] }

// Cell returns the closed cell i.
func (e Edges) Cell(i int) interval.Interval { return interval.Interval{Lo: e[i], Hi: e[i+1]} }

// Width is about the length of cell i.
func (e Edges) Width(i int) float64 { return e[i+1] - e[i] }

// Local is about the coordinate of x in cell i, which runs from −1 to 1.
func (e Edges) Local(i int, x float64) float64 { return float64(2*(x-e[i]))/e.Width(i) - 1 }

// Locate returns the cell that holds the points just right of x, or the nearest cell.
func (e Edges) Locate(x float64) int {
	return sort.Search(e.Cells()-1, func(i int) bool { return x < e[i+1] })
}

// Span is that of a Partition.
func (e Edges) Span(x interval.Interval) (first, last int) {
	first, last = e.Locate(x.Lo), e.Locate(x.Hi)
	if last > first && x.Hi == e[last] {
		last--
	}
	return first, last
}

// Insert makes x an edge and reports true, unless it is within gap of one, or outside (0,1).
func (e *Edges) Insert(x, gap float64) bool {
	i := e.Locate(x)
	if cell := e.Cell(i); !(x-cell.Lo > gap && cell.Hi-x > gap) {
		return false
	}
	*e = slices.Insert(*e, i+1, x)
	return true
}
