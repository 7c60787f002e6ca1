package grid

import (
	"iter"

	"github.com/ergocert/ergocert/stages/internal/interval"
)

// Partition is a Grid, or the Edges of a mesh.
type Partition interface {
	Cells() int
	// Edge returns edge i, for i from 0 to the number of cells.
	Edge(i int) float64
	// Span returns the fewest consecutive cells, first to last inclusive, that cover x ∩ [0,1]. The interval must be defined.
	Span(x interval.Interval) (first, last int)
}

// Parts yields, from left to right, each cell that shares more than a point with x, and what they share.
func Parts(p Partition, x interval.Interval) iter.Seq2[int, interval.Interval] {
	return func(yield func(int, interval.Interval) bool) {
		for i, last := p.Span(x); i <= last; i++ {
			part := interval.Interval{Lo: max(x.Lo, p.Edge(i)), Hi: min(x.Hi, p.Edge(i+1))}
			if part.Lo < part.Hi && !yield(i, part) {
				return
			}
		}
	}
}
