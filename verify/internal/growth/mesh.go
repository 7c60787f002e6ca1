package growth

import (
	"slices"
	"sort"

	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
)

// An eigenfunction jumps where the image of a piece ends. If that is at ⅓, a mesh of floats cannot follow it, and leaves a
// sliver with a large residual. So an edge here may be an exact number, and an image that is proved to equal it leaves none.

// point is a number of [0,1]: a float, an exact edge, or an image that is known by its enclosure alone.
type point struct {
	at    dynamics.Span // contains it
	exact *exact.Number // of an exact edge; points that share this pointer are equal
}

func floatPoint(f float64) point { return point{at: dynamics.Point(f)} }

// atMost reports whether p ≤ q is proved.
func (p point) atMost(q point) bool {
	return p.at.Hi <= q.at.Lo || p.exact != nil && p.exact == q.exact
}

// against returns the sign of p − end, if it can be decided.
func (p point) against(end dynamics.End) (sign int, decided bool) {
	switch {
	case p.at.Hi < end.At.Lo:
		return -1, true
	case p.at.Lo > end.At.Hi:
		return 1, true
	case p.exact != nil:
		return end.Compare(*p.exact)
	}
	return 0, p.at == end.At && p.at.Lo == p.at.Hi
}

// cell is the open interval between two points. It is not empty.
type cell struct{ lo, hi point }

func (c cell) hull() dynamics.Span { return dynamics.Span{Lo: c.lo.at.Lo, Hi: c.hi.at.Hi} }

func (c cell) holds(f float64) bool { return c.lo.at.Hi < f && f < c.hi.at.Lo }

func (c cell) halves() (left, right cell, ok bool) {
	mid := c.hull().Mid()
	return cell{c.lo, floatPoint(mid)}, cell{floatPoint(mid), c.hi}, c.holds(mid)
}

// cut returns cells that tile c, with edges at those of some sorted floats that lie in it.
func (c cell) cut(floats []float64) (parts []cell) {
	for i := sort.SearchFloat64s(floats, c.lo.at.Hi); i < len(floats) && floats[i] < c.hi.at.Lo; i++ {
		if c.holds(floats[i]) {
			parts, c.lo = append(parts, cell{c.lo, floatPoint(floats[i])}), floatPoint(floats[i])
		}
	}
	return append(parts, c)
}

// mesh is cells that tile [0,1] in order.
type mesh []cell

// meshOf returns the mesh with these edges, which the effort proposes. They must lie in their spans, and rise strictly from 0 to 1.
func meshOf(edges []point) (m mesh, ok bool) {
	for i, hi := range edges[1:] {
		inSpan := hi.at.Lo <= hi.at.Hi && (hi.exact == nil || hi.at.Holds(dynamics.SpanOf(hi.exact.Ball())))
		if m = append(m, cell{edges[i], hi}); !inSpan || !(edges[i].at.Hi < hi.at.Lo) {
			return nil, false
		}
	}
	return m, edges[0] == floatPoint(0) && edges[len(m)] == floatPoint(1)
}

// pointOf returns a number of [0,1] that lies in the span: as an edge, if it is proved to be one.
func (m mesh) pointOf(n exact.Number, at dynamics.Span) point {
	if n.Ball().IsFinite() {
		at = at.Meet(dynamics.SpanOf(n.Ball()))
	}
	i := sort.Search(len(m)-1, func(i int) bool { return m[i].hi.at.Hi >= at.Lo })
	for ; i < len(m) && m[i].hi.at.Lo <= at.Hi; i++ {
		if edge := m[i].hi; edge.exact != nil && n.Sub(*edge.exact).IsZero() {
			return edge
		}
	}
	return point{at: at}
}

// image is a mesh as one piece carries it forward. The parts of the cells in the piece have images that lie side by side.
type image struct {
	edges []point // of those images, which never decrease
	cells []int   // the cell whose part lies between edges[k] and edges[k+1]
}

func (m mesh) image(p *dynamics.Piece) (im image) {
	// However a comparison that is not decided steers these searches, what they find is proved to lie outside the piece.
	first := sort.Search(len(m)-1, func(i int) bool { sign, decided := m[i].hi.against(p.Lo); return !decided || sign > 0 })
	last := sort.Search(len(m)-1, func(i int) bool { sign, decided := m[i].hi.against(p.Hi); return decided && sign >= 0 })
	im.edges, im.cells = []point{m.pointOf(p.Lo.Image, dynamics.Unit)}, []int{first}
	for i := first; i < last; i++ {
		edge, value := m[i].hi, exact.Number{}
		if edge.exact != nil {
			fromLo, _ := edge.against(p.Lo)
			if fromHi, _ := edge.against(p.Hi); fromLo > 0 && fromHi < 0 {
				value = p.T.Exact(*edge.exact)
			}
		}
		im.edges, im.cells = append(im.edges, m.pointOf(value, p.Image(edge.at))), append(im.cells, i+1)
	}
	if im.edges = append(im.edges, m.pointOf(p.Hi.Image, dynamics.Unit)); !p.Increasing {
		slices.Reverse(im.edges)
		slices.Reverse(im.cells)
	}
	return im
}

// sources are the cells, from first to last, in which the preimages of the points of a cell lie.
type sources struct {
	first, last int
	covered     bool // every point of the cell has a preimage
}

// sources returns false if no point of c has a preimage.
func (im image) sources(c cell) (_ sources, reached bool) {
	from := sort.Search(len(im.edges), func(k int) bool { return !im.edges[k].atMost(c.lo) }) - 1
	to := sort.Search(len(im.edges), func(k int) bool { return c.hi.atMost(im.edges[k]) })
	if from == len(im.cells) || to == 0 {
		return sources{}, false
	}
	a, b := im.cells[max(from, 0)], im.cells[min(to, len(im.cells))-1]
	return sources{min(a, b), max(a, b), from >= 0 && to <= len(im.cells)}, true
}
