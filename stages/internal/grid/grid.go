// Package grid holds the partitions of [0,1]: the grid of nearly equal cells that docs/format.md defines, and meshes.
package grid

import "github.com/ergocert/ergocert/stages/internal/interval"

// Grid is the partition with this many cells. Its edges are the floats nearest to i/size, so edges
// and widths are exact floats.
type Grid int

// Cells returns the size.
func (g Grid) Cells() int { return int(g) }

// Edge returns edge i, for i from 0 to the size.
func (g Grid) Edge(i int) float64 { return float64(float64(i) / float64(g)) }

// Cell returns the closed cell i.
func (g Grid) Cell(i int) interval.Interval {
	return interval.Interval{Lo: g.Edge(i), Hi: g.Edge(i + 1)}
}

// Width returns the exact width of cell i: neighbouring edges subtract exactly (Sterbenz).
func (g Grid) Width(i int) float64 { return g.Edge(i+1) - g.Edge(i) }

// MaxWidth returns the width of the widest cell.
func (g Grid) MaxWidth() float64 {
	widest := 0.0
	for i := range int(g) {
		widest = max(widest, g.Width(i))
	}
	return widest
}

// Locate returns the cell i with Edge(i) ≤ x < Edge(i+1), or the nearest cell for x outside [0,1).
func (g Grid) Locate(x float64) int {
	last := int(g) - 1
	if !(x > 0) {
		return 0
	}
	if x >= 1 {
		return last
	}
	i := min(int(x*float64(g)), last)
	switch {
	case x < g.Edge(i):
		return i - 1
	case i < last && x >= g.Edge(i+1):
		return i + 1
	}
	return i
}

// Span is that of a Partition.
func (g Grid) Span(x interval.Interval) (first, last int) {
	first, last = g.Locate(x.Lo), g.Locate(x.Hi)
	if last > first && x.Hi == g.Edge(last) {
		last--
	}
	return first, last
}
