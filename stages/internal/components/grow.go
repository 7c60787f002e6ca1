package components

import (
	"math"
	"slices"
	"sort"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// imageBudget limits the images of intervals that the whole search takes.
const imageBudget = 50_000

type span struct{ lo, hi dynamics.Point }

// set is a union of disjoint intervals, in order.
type set []span

func (s set) hull() set { return set{{s[0].lo, s[len(s)-1].hi}} }

func (s set) length() (sum float64) {
	for _, x := range s {
		sum += x.hi.At.Mid() - x.lo.At.Mid()
	}
	return sum
}

// around returns a small interval round the cut between two pieces.
func around(left, right *dynamics.Piece) span {
	cut := right.Lo.At
	reach := max(float64(0x1p-24*min(left.Core().Width(), right.Core().Width())), float64(0x1p-44*cut.Hi))
	return span{dynamics.Loose(interval.Point(max(cut.Lo-reach, 0))), dynamics.Loose(interval.Point(min(cut.Hi+reach, 1)))}
}

// grower takes images of intervals. Two points that it cannot tell apart count as equal.
type grower struct {
	system *dynamics.System
	seeds  []span // those grown so far, in order
	budget int
	doubt  float64 // about the most by which such points may differ
}

func (g *grower) undecided(a, b interval.Interval) int {
	g.doubt = max(g.doubt, a.Width(), b.Width(), math.SmallestNonzeroFloat64)
	return 0
}

func (g *grower) order(a, b dynamics.Point) int {
	switch {
	case a.At.Hi < b.At.Lo:
		return -1
	case a.At.Lo > b.At.Hi:
		return 1
	}
	first, hasFirst := a.Exact()
	if second, hasSecond := b.Exact(); hasFirst && hasSecond {
		if sign, decided := exact.Compare(first, second); decided {
			return sign
		}
	}
	return g.undecided(a.At, b.At)
}

func (g *grower) against(x dynamics.Point, p *dynamics.Piece, end *dynamics.End) int {
	if sign, decided := p.Compare(x, end); decided {
		return sign
	}
	return g.undecided(x.At, end.At)
}

// images returns the image of each part of x in a piece.
func (g *grower) images(x span) (images []span) {
	for _, p := range g.system.Meeting(interval.Hull(x.lo.At, x.hi.At)) {
		if g.against(x.lo, p, &p.Hi) >= 0 || g.against(x.hi, p, &p.Lo) <= 0 {
			continue
		}
		image := span{dynamics.Exactly(p.Lo.Image), dynamics.Exactly(p.Hi.Image)}
		if g.against(x.lo, p, &p.Lo) > 0 {
			image.lo = p.Map(x.lo)
		}
		if g.against(x.hi, p, &p.Hi) < 0 {
			image.hi = p.Map(x.hi)
		}
		if !p.Increasing {
			image.lo, image.hi = image.hi, image.lo
		}
		images, g.budget = append(images, image), g.budget-1
	}
	return images
}

// touching returns the range of the intervals of s that x meets or touches.
func (g *grower) touching(s set, x span) (from, to int) {
	from = sort.Search(len(s), func(i int) bool { return g.order(s[i].hi, x.lo) >= 0 })
	for to = from; to < len(s) && g.order(s[to].lo, x.hi) <= 0; {
		to++
	}
	return from, to
}

func (g *grower) holds(s set, x span) bool {
	from, to := g.touching(s, x)
	return to > from && g.order(s[from].lo, x.lo) <= 0 && g.order(x.hi, s[from].hi) <= 0
}

// meet reports whether two sets share more than points.
func (g *grower) meet(a, b set) bool {
	return slices.ContainsFunc(b, func(x span) bool {
		from, to := g.touching(a, x)
		return slices.ContainsFunc(a[from:to], func(y span) bool { return g.order(y.lo, x.hi) < 0 && g.order(x.lo, y.hi) < 0 })
	})
}

func (g *grower) invariant(s set) bool {
	return !slices.ContainsFunc(s, func(x span) bool {
		return slices.ContainsFunc(g.images(x), func(image span) bool { return !g.holds(s, image) })
	})
}

// grow returns the least invariant set that holds the seed. It returns nil if that set holds an earlier seed, and so all that
// grew from it, or if the budget ends.
func (g *grower) grow(seed span) set {
	earlier := set(g.seeds)
	g.seeds = append(g.seeds, seed)
	var s set
	for waiting := []span{seed}; len(waiting) > 0 && g.budget > 0; {
		x := waiting[len(waiting)-1]
		if waiting = waiting[:len(waiting)-1]; g.holds(s, x) {
			continue
		}
		from, to := g.touching(s, x)
		if to > from && g.order(s[from].lo, x.lo) < 0 {
			x.lo = s[from].lo
		}
		if to > from && g.order(s[to-1].hi, x.hi) > 0 {
			x.hi = s[to-1].hi
		}
		first, last := g.touching(earlier, x)
		if slices.ContainsFunc(earlier[first:last], func(y span) bool { return g.holds(set{x}, y) }) {
			return nil
		}
		s, waiting = slices.Replace(s, from, to, x), append(waiting, g.images(x)...)
	}
	if g.budget <= 0 {
		return nil
	}
	return s
}
