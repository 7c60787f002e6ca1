package dynamics

import (
	"math"
	"slices"
	"sort"

	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/halving"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

const (
	smallestBox    = 0x1p-44
	coverBudget    = 50_000 // boxes halved before a statement counts as not proved
	supremumBudget = 2000   // boxes split to sharpen a supremum
)

// Box is a rectangle.
type Box struct{ X, Y interval.Interval }

// Split halves a box, in x or in y.
func (b Box) Split(inY bool) (first, second Box) {
	first, second = b, b
	if inY {
		first.Y, second.Y = b.Y.Halves()
	} else {
		first.X, second.X = b.X.Halves()
	}
	return first, second
}

// Cover subdivides piece × [0,1], in y only if splitY is set, until holds is true on every box. If it
// cannot, it returns false and the box at which it gave up.
func (p *Piece) Cover(splitY bool, holds func(Box) bool) (Box, bool) {
	halves := func(b Box) (first, second Box, ok bool) {
		first, second = b.Split(splitY && b.Y.Width() > b.X.Width())
		return first, second, b.X.Width() >= smallestBox
	}
	for box, held := range halving.Leaves(Box{p.Hull(), Unit}, new(coverBudget), holds, halves) {
		if !held {
			return box, false
		}
	}
	return Box{}, true
}

// Supremum bounds |e| on (x ∩ piece) × [0,1] by branch and bound. It stops once the bound is at most
// goal(a), for a value a that |e| attains. The result is +Inf if e cannot be bounded.
func (p *Piece) Supremum(e *formula.Expr, x interval.Interval, goal func(attained float64) float64) float64 {
	type scored struct {
		Box
		bound float64
	}
	attained := 0.0
	score := func(b Box) scored {
		if centre := e.Interval(interval.Point(b.X.Mid()), interval.Point(b.Y.Mid())); centre.IsFinite() {
			attained = max(attained, centre.Mig())
		}
		return scored{b, p.magnitude(e, b, goal(attained))}
	}
	boxes := []scored{score(Box{x, Unit})} // sorted by bound
	for range supremumBudget {
		worst := boxes[len(boxes)-1]
		if worst.bound <= goal(attained) || worst.X.Width() < smallestBox {
			break
		}
		first, second := worst.Split(!e.HasX())
		parts := []scored{score(first), score(second)}
		if e.HasX() && e.HasY() {
			first, second = worst.Split(true)
			byY := []scored{score(first), score(second)}
			// Take the split that lowers the bounds more; between equals, cut the longer side.
			sumX, sumY := parts[0].bound+parts[1].bound, byY[0].bound+byY[1].bound
			if sumY < sumX || sumY == sumX && worst.Y.Width() > max(worst.X.Width(), 1.0/16) {
				parts = byY
			}
		}
		boxes = boxes[:len(boxes)-1]
		for _, part := range parts {
			at := sort.Search(len(boxes), func(i int) bool { return boxes[i].bound > part.bound })
			boxes = slices.Insert(boxes, at, part)
		}
	}
	return boxes[len(boxes)-1].bound
}

// magnitude bounds |e| on a box. Unless plain evaluation gives enough, it also tries the germ at the
// nearer end, in which powers of the distance cancel.
func (p *Piece) magnitude(e *formula.Expr, b Box, enough float64) float64 {
	bound := math.Inf(1)
	if plain := e.Interval(b.X, b.Y); plain.IsFinite() {
		bound = plain.Mag()
	}
	if bound <= enough {
		return bound
	}
	if germ, u, ok := p.germWithin(1, e, b.X, b.Y); ok {
		if values := germ.Range(u.Lo, u.Hi); values.IsFinite() {
			bound = min(bound, values.Mag())
		}
	}
	return bound
}
