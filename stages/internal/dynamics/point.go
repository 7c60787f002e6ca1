package dynamics

import (
	"sync"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// Point is an end of an interval in the sense of Lemma D1: exact, or loose.
type Point struct {
	At    interval.Interval           // contains the point
	value func() (exact.Number, bool) // nil for a loose point; called only to decide a tie
}

// Loose returns the point known only to lie in at.
func Loose(at interval.Interval) Point { return Point{At: at} }

// Exactly returns the exact point n of [0,1].
func Exactly(n exact.Number) Point {
	return Point{clampUnit(n.Enclosure()), func() (exact.Number, bool) { return n, true }}
}

// Exact returns the point itself, if exact arithmetic can follow it.
func (x Point) Exact() (exact.Number, bool) {
	if x.value == nil {
		return exact.Number{}, false
	}
	return x.value()
}

// Map returns the image of a point that is proved to lie strictly inside the piece.
func (p *Piece) Map(x Point) Point {
	image := Loose(p.Image(x.At))
	if x.value != nil {
		image.value = sync.OnceValues(func() (exact.Number, bool) {
			if n, ok := x.value(); ok {
				return p.T.Exact(n)
			}
			return exact.Number{}, false
		})
	}
	return image
}

// Compare orders x against an end of the piece. A loose point is never found equal to it.
func (p *Piece) Compare(x Point, end *End) (sign int, decided bool) {
	switch {
	case x.At.Hi < end.At.Lo:
		return -1, true
	case x.At.Lo > end.At.Hi:
		return 1, true
	case x.value == nil:
		return 0, false
	}
	n, ok := x.value()
	if !ok {
		return 0, false
	}
	if end.Exact != nil {
		return exact.Compare(n, *end.Exact)
	}
	// The formula that defines the cut is monotone across it.
	root := end.root
	if !(root.within.Lo <= x.At.Lo && x.At.Hi <= root.within.Hi) {
		return 0, false
	}
	value, ok := root.formula.Exact(n)
	if !ok {
		return 0, false
	}
	sign, decided = exact.Compare(value, root.level)
	return sign * root.direction, decided
}
