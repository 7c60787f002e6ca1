package digits

import (
	"context"
	"iter"

	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// This file has what needs no more than the order of points: the range of a function on a span, and the image and the
// preimage of a span under a monotone branch. Unlike models, these serve at jumps and at singular points.

// atMost reports whether a ≤ b is proved.
func atMost(a, b multi.Model) bool {
	return less(a, b) || a.Rad() == 0 && b.Rad() == 0 && multi.Compare(a, b) <= 0
}

// outer returns an exact span that holds all from one ball to another, within [0,1]. It is [0,1] if nothing else is proved.
func (n Numbers) outer(from, to multi.Model) span {
	x := span{n.Int(0), n.Int(1)}
	if lo := beyond(from, -1); atMost(x.lo, lo) && atMost(lo, from) {
		x.lo = lo
	}
	if hi := beyond(to, 1); atMost(hi, x.hi) && atMost(to, hi) {
		x.hi = hi
	}
	return x
}

// ball holds all the points of x.
func (x span) ball() multi.Model {
	middle := x.lo.Add(x.hi).Ldexp(-1).Mid()
	return middle.Widen(x.lo.Sub(middle).Mag().Max(x.hi.Sub(middle).Mag()))
}

// rangesOn yields balls that between them hold the values of f inside x, one for each cell.
func (f *function) rangesOn(ctx context.Context, x span) iter.Seq[multi.Model] {
	return func(yield func(multi.Model) bool) {
		first := f.mesh.after(x.lo)
		for i := first; i < len(f.mesh) && (i == first || multi.Compare(f.mesh[i].lo, x.hi) < 0); i++ {
			p, part := f.polynomials[i], f.mesh[i].span
			values := p.Term(0).Widen(p.Swing())
			if multi.Compare(part.lo, x.lo) < 0 {
				part.lo = x.lo
			}
			if multi.Compare(x.hi, part.hi) < 0 {
				part.hi = x.hi
			}
			if _ = work.Spend(ctx, cellCost(p)); p.Terms() > 1 { // the next tile notices
				if onPart := p.Compose(f.mesh[i].local(part.ball()), 0); onPart.Swing().Beats(values.Swing()) {
					values = onPart
				}
			}
			if !yield(values) {
				return
			}
		}
	}
}

// rangeOn holds the values of f inside x.
func (f *function) rangeOn(ctx context.Context, x span) (hull multi.Model) {
	first := true
	for values := range f.rangesOn(ctx, x) {
		if !first {
			values = hull.Mid().Widen(hull.Radius().Max(values.Sub(hull.Mid()).Mag()))
		}
		hull, first = values, false
	}
	return hull
}

// lap is a branch with the images of its ends.
type lap struct {
	*branch
	images [2]multi.Model // the limits of T at lo and at hi
}

// lapOf encloses the images. Where T has a value at an end, that is its limit, since it has no jumps.
func (n Numbers) lapOf(ctx context.Context, b *branch) lap {
	l := lap{b, [2]multi.Model{n.Of(ctx, b.Lo.Image), n.Of(ctx, b.Hi.Image)}}
	for i, end := range []multi.Model{b.lo, b.hi} {
		if value := b.t.At(ctx, end)[0]; value.Rad() < l.images[i].Rad() {
			l.images[i] = value
		}
	}
	return l
}

// byImage returns the two of a pair, which belong to a left and a right point of the piece, the lower image first.
func (l lap) byImage(pair [2]multi.Model) (lower, upper multi.Model) {
	if l.Increasing {
		return pair[0], pair[1]
	}
	return pair[1], pair[0]
}

// inside holds T(x), and is undefined unless x is proved to lie in the piece.
func (l lap) inside(ctx context.Context, x multi.Model) multi.Model {
	if !increasing(l.lo, x, l.hi) {
		return multi.Model{}
	}
	return l.t.At(ctx, x)[0]
}

// image holds T(x ∩ piece). Any points left and right of x may stand for its ends, and so may the ends of the piece.
func (n Numbers) image(ctx context.Context, l lap, x span) span {
	ends := l.images
	if left := clearOf(l.hi, x.lo, -1); atMost(left, x.lo) {
		ends[0] = definedOr(l.inside(ctx, left), ends[0])
	}
	if right := clearOf(l.lo, x.hi, 1); atMost(x.hi, right) {
		ends[1] = definedOr(l.inside(ctx, right), ends[1])
	}
	return n.outer(l.byImage(ends))
}

func definedOr(a, otherwise multi.Model) multi.Model {
	if a.Defined() {
		return a
	}
	return otherwise
}

// preimage holds the points of the piece that T maps into t. It checks two guesses, one with an image below t and one with
// an image above, by Lemma P1; an end of the piece serves for one that fails.
func (n Numbers) preimage(ctx context.Context, l lap, t span, below, above multi.Model) span {
	from, to := l.byImage([2]multi.Model{l.lo, l.hi})
	if less(l.inside(ctx, below), t.lo) {
		from = below
	}
	if less(t.hi, l.inside(ctx, above)) {
		to = above
	}
	return n.outer(l.byImage([2]multi.Model{from, to}))
}
