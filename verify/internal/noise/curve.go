package noise

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// curve is the function C(y) = F(T_b⁻¹(y)) of Lemma N4, for the primitive F of a function g and one piece b. Past the ends
// of the image it is constant. Its tiles cover the line, in order.
type curve []tile

// tile says that C − base has the model rest on y. If y is unbounded the model is a constant.
type tile struct {
	y    dynamics.Span
	base float64
	rest taylor.Model
}

// window is a span that the piece covers with a part of one cell, or with cell = −1 a gap between two such spans.
type window struct {
	y, x dynamics.Span // x is that part
	cell int
}

// tracer finds the tiles of one piece.
type tracer struct {
	*dynamics.Piece
	ctx   context.Context
	f     *piecewise.Primitive
	guide tiling
}

func newCurve(ctx context.Context, p *dynamics.Piece, mesh []dynamics.Span, f *piecewise.Primitive, guide tiling) (curve, error) {
	t := tracer{p, ctx, f, guide}
	windows := t.windows(mesh)
	found, err := proof.Each(ctx, len(windows), 64, func(i int) []tile { return t.tiles(windows[i]) })
	bottom, top, image := p.Lo.At, p.Hi.At, p.ImageHull()
	if !p.Increasing {
		bottom, top = top, bottom
	}
	below, above := t.level(dynamics.Span{Lo: math.Inf(-1), Hi: image.Lo}, bottom), t.level(dynamics.Span{Lo: image.Hi, Hi: math.Inf(1)}, top)
	return slices.Concat([]tile{below}, slices.Concat(found...), []tile{above}), err
}

// windows tiles the hull of the image. Those of the cells are disjoint, since T is strictly monotone or they are empty.
func (t tracer) windows(mesh []dynamics.Span) (all []window) {
	var ofCells []window
	for cell, x := range piecewise.Parts(mesh, t.Core()) {
		if y := t.ImageInside(x); y.Lo < y.Hi {
			ofCells = append(ofCells, window{y, x, cell})
		}
	}
	if !t.Increasing {
		slices.Reverse(ofCells)
	}
	reached := t.ImageHull().Lo
	fill := func(to float64) {
		if reached < to {
			all = append(all, window{y: dynamics.Span{Lo: reached, Hi: to}, cell: -1})
		}
	}
	for _, w := range ofCells {
		fill(w.y.Lo)
		all, reached = append(all, w), w.y.Hi
	}
	fill(t.ImageHull().Hi)
	return all
}

// level returns the constant tile on y, given a span x that holds its preimage.
func (t tracer) level(y, x dynamics.Span) tile {
	base, rest := t.f.Values(x)
	return tile{y, base, taylor.Constant(rest)}
}

// tiles covers a window.
func (t tracer) tiles(w window) []tile {
	if w.cell < 0 {
		w.x = t.Preimage(w.y)
	}
	whole := t.level(w.y, w.x)
	guide := t.guide.within(w, whole)
	if work.Spend(t.ctx, 2*t.InverseCost()+piecewise.ModelCost) != nil || !guide.loose(whole) {
		return []tile{whole}
	}
	job := halving.Job[dynamics.Span, tile]{Halves: dynamics.Span.Halves, Compare: guide.compare, Budget: guide.Budget}
	job.Bound = func(y dynamics.Span) (_ tile, loose bool) {
		found := t.tile(w.cell, y)
		return found, guide.loose(found)
	}
	return job.Cover(t.ctx, nil, w.y)
}

// tile returns a tile for a part y of the window of a cell, or of a gap.
func (t tracer) tile(cell int, y dynamics.Span) tile {
	_ = work.Spend(t.ctx, work.ModelFactor*t.InverseCost()+2*piecewise.ModelCost) // the driver notices
	if cell >= 0 {
		if base, rest := t.f.Compose(cell, t.InverseModel(y)); rest.IsFinite() {
			return tile{y, base, rest}
		}
	}
	return t.level(y, t.Preimage(y))
}

// at returns a base and a model of C − base along a line, whose values lie in the span y.
func (c curve) at(line taylor.Model, y dynamics.Span) (base float64, rest taylor.Model) {
	first := sort.Search(len(c)-1, func(i int) bool { return y.Lo < c[i].y.Hi })
	if y.Hi <= c[first].y.Hi {
		return c[first].base, c[first].at(line)
	}
	var hull ball.Ball
	for i := first; i < len(c) && c[i].y.Lo < y.Hi; i++ {
		part := y.Meet(c[i].y)
		if here := ball.Exact(c[i].base).Sub(ball.Exact(c[first].base)).Add(c[i].at(taylor.Variable(part.Lo, part.Hi)).Range()); i == first {
			hull = here
		} else {
			hull = ball.Hull(hull, here)
		}
	}
	return c[first].base, taylor.Constant(hull)
}

// at is a model of C − base, for a model of points of the tile.
func (t *tile) at(y taylor.Model) taylor.Model {
	whole := taylor.Constant(t.rest.Range())
	if t.rest.Mid[1] == 0 {
		return whole
	}
	local := y.Sub(taylor.Constant(ball.Exact(t.y.Lo))).Mul(taylor.Constant(ball.Exact(2).Div(t.y.Length()))).Sub(taylor.Constant(ball.Exact(1)))
	if part := taylor.Polynomial(t.rest.Mid[:], local).Widen(ball.AtMost(t.rest.Rad)); sharper(part, whole) {
		return part
	}
	return whole
}
