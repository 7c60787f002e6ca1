package plane

import (
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
)

// strip is a part of a column whose inner points all visit the pieces of path, and then land in the
// column target. The strips of a column have disjoint interiors.
type strip struct {
	x      dynamics.Span
	path   []*dynamics.Piece
	target int
}

// appendStrips appends the strips whose paths begin with path; image contains where that takes the column.
func (w *rowProver) appendStrips(strips []strip, path []*dynamics.Piece, image dynamics.Span) []strip {
	if !w.take(1) {
		return strips
	}
	if len(path) < len(w.orbit.steps) {
		for _, p := range w.system.Meeting(image) {
			if x, _ := p.Clip(image); x.Lo < x.Hi {
				strips = w.appendStrips(strips, append(slices.Clip(path), p), p.Image(x))
			}
		}
		return strips
	}
	increasing := true
	for _, p := range path {
		increasing = increasing == p.Increasing
	}
	first, last := w.Columns.Span(image.Lo, image.Hi)
	from := pullBack(path, w.Columns.Edge(first))
	for target := first; target <= last && w.work >= 0; target++ {
		// A point strictly between two pulled-back edges follows the path, and lands between the edges.
		to := pullBack(path, w.Columns.Edge(target+1))
		x := dynamics.Span{Lo: from.Hi, Hi: to.Lo}
		if !increasing {
			x = dynamics.Span{Lo: to.Hi, Hi: from.Lo}
		}
		if x = x.Meet(w.column); x.Lo < x.Hi {
			strips = append(strips, strip{x, path, target})
		}
		from = to
		w.take(len(path))
	}
	return strips
}

// pullBack encloses the image of t under the inverse branches of path. Each of those is continued by
// constants beyond its image, and so has the Lipschitz constant sup w.
func pullBack(path []*dynamics.Piece, t float64) dynamics.Span {
	x := ball.Exact(t)
	for _, p := range slices.Backward(path) {
		x = p.Preimage(dynamics.Point(x.Mid)).Ball().Widen(x.Radius().Mul(p.MaxW))
	}
	return dynamics.SpanOf(x)
}

// patch is the part of a cell between two heights. It is not split to place less than tolerance of the cell.
type patch struct {
	cell      int
	y         dynamics.Span
	tolerance float64
}

// place adds to the lower bounds what is proved to land in each cell from s.x × (each patch).
func (w *rowProver) place(s strip, patches []patch) {
	w.orbit.follow(s)
	width := s.x.Length().Div(w.column.Length())
	left, right, divisible := s.x.Halves()
	var later []patch
	for _, p := range patches {
		later = w.placePatch(later, s.target, width, p, divisible)
	}
	if len(later) > 0 {
		w.place(strip{left, s.path, s.target}, later)
		w.place(strip{right, s.path, s.target}, later)
	}
}

// placePatch places one rectangle, whose width is that share of its cell's, or appends its patch to
// later if the strip should be halved first.
func (w *rowProver) placePatch(later []patch, target int, width ball.Ball, p patch, divisible bool) []patch {
	area := width
	if row := w.rowOf(p.cell); p.y != row {
		area = area.Mul(p.y.Length()).Div(row.Length())
	}
	add := func(row int, share ball.Ball) {
		if k, ok := w.entry(p.cell, target, row); ok {
			w.lower[k-w.base] = w.lower[k-w.base].Add(share)
		} else {
			w.stray[p.cell-w.start[w.Column[p.cell]]] += share.Mid
		}
	}
	heights := w.orbit.height(p.y)
	low, high := w.Rows.Span(heights.Ends())
	if w.take(1 + high - low); low == high {
		add(low, area)
		return later
	}
	if w.work < 0 {
		return later
	}
	model := w.orbit.linear(p.y)
	shares, placed := model.shares(w.orbit.shares[:0], w.Rows, low, high)
	w.orbit.shares = shares
	if area.Mid*(1-placed) > p.tolerance {
		if below, above, ok := p.y.Halves(); ok && model.bentInY {
			later = w.placePatch(later, target, width, patch{p.cell, below, p.tolerance}, divisible)
			return w.placePatch(later, target, width, patch{p.cell, above, p.tolerance}, divisible)
		}
		if divisible {
			return append(later, p)
		}
	}
	for i, share := range shares {
		add(low+i, area.Mul(ball.Exact(share.Float())))
	}
	return later
}
