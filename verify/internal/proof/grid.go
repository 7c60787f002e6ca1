package proof

import "github.com/ergocert/ergocert/verify/internal/dynamics"

// Tiling returns the intervals from each lo to its hi, if they tile [0,1] in order. There is at least one.
func Tiling(check string, lo, hi []float64) ([]dynamics.Span, error) {
	spans, reached := make([]dynamics.Span, len(lo)), 0.0
	for i := range spans {
		if lo[i] != reached || !(lo[i] < hi[i]) {
			return nil, Fail(check, "the intervals do not tile [0,1]: [%v, %v] comes after one that ends at %v", lo[i], hi[i], reached)
		}
		spans[i], reached = dynamics.Span{Lo: lo[i], Hi: hi[i]}, hi[i]
	}
	if reached != 1 {
		return nil, Fail(check, "the intervals do not tile [0,1]: they end at %v", reached)
	}
	return spans, nil
}

// Grid is the grid of docs/format.md with this many cells.
type Grid int

// Edge returns edge i, the float nearest to i/size.
func (g Grid) Edge(i int) float64 { return float64(float64(i) / float64(g)) }

// Cell returns cell i.
func (g Grid) Cell(i int) dynamics.Span { return dynamics.Span{Lo: g.Edge(i), Hi: g.Edge(i + 1)} }

// Mesh returns all the cells.
func (g Grid) Mesh() []dynamics.Span {
	mesh := make([]dynamics.Span, g)
	for i := range mesh {
		mesh[i] = g.Cell(i)
	}
	return mesh
}

// Span returns the fewest consecutive cells, first to last, that cover [lo, hi] cut down to [0,1]. If an
// end is NaN the cells reach to that end of the grid.
func (g Grid) Span(lo, hi float64) (first, last int) {
	last = int(g) - 1
	if lo > 0 { // the guess is at least the answer
		for first = min(int(min(lo, 1)*float64(g))+1, last); g.Edge(first) > lo; {
			first--
		}
	}
	if hi < 1 { // the guess is at most the answer
		for last = max(int(max(hi, 0)*float64(g))-1, first); g.Edge(last+1) < hi; {
			last++
		}
	}
	return first, last
}
