package correlation

import (
	"cmp"
	"context"
	mathbits "math/bits"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/parallel"
)

// For a radius r, cut the square into vertical strips of width r, each sorted by y. Two points within r
// lie in one strip, where only y matters, or in neighbouring strips, where a window slides up the left
// one and a Fenwick tree counts the points in it that are far enough to the right. The strips of one
// radius are merged in twos to give those of the next, so few pairs are ever visited.

// ranked is a point by its y, and its place in the order of x.
type ranked struct {
	y    int64
	rank int32
}

// countPairs returns the number of pairs of points within 2^−k of each other, for each k from coarsest
// to finest.
func countPairs(ctx context.Context, points []point) ([]int64, error) {
	c := counter{byY: make([]ranked, len(points))}
	var bands []int32
	c.points, bands = intoBands(points)
	counts := make([]int64, finest-coarsest+1)
	for k := finest; k >= coarsest; k-- {
		c.shift = bits - k
		err := parallel.Chunks(ctx, len(bands)-1, bandsAtOnce, func(_, lo, hi int) error {
			if k == finest {
				c.sortBands(bands[lo : hi+1])
			} else {
				c.mergeStrips(bands[lo], bands[hi])
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		sums, err := parallel.Collect(ctx, len(bands)-1, bandsAtOnce, func(lo, hi int) (int64, error) { return c.count(bands[lo], bands[hi]), nil })
		if err != nil {
			return nil, err
		}
		for _, sum := range sums {
			counts[k-coarsest] += sum
		}
	}
	return counts, nil
}

// A band is a strip of the width 2^−bandLevel. So many bands make whole strips of every radius.
const (
	bandLevel   = 15
	bandsAtOnce = 8 << (bandLevel - coarsest)
)

// intoBands returns the points in the order of their bands, with the start of each band and at last the end.
func intoBands(points []point) (sorted []point, starts []int32) {
	const shift = bits - bandLevel
	sorted, starts = make([]point, len(points)), make([]int32, 1<<bandLevel+2) // x = 1 has a band of its own
	for _, p := range points {
		starts[p.x>>shift]++
	}
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	for _, p := range points {
		starts[p.x>>shift]--
		sorted[starts[p.x>>shift]] = p
	}
	return sorted, starts
}

// counter counts the pairs within the radius 2^shift.
type counter struct {
	points []point  // sorted by x
	byY    []ranked // the same points, sorted by strip and then y
	shift  int
}

// stripEnd returns the end of the strip of width 2^shift that holds the point i. It looks no further than end.
func (c *counter) stripEnd(i, end int32, shift int) int32 {
	edge := (c.points[i].x>>shift + 1) << shift
	for i < end && c.points[i].x < edge {
		i++
	}
	return i
}

// sortBands sorts the bands with these starts by x, and their strips by y.
func (c *counter) sortBands(starts []int32) {
	for i, end := range starts[1:] {
		slices.SortFunc(c.points[starts[i]:end], func(a, b point) int { return cmp.Compare(a.x, b.x) })
		for rank := starts[i]; rank < end; rank++ {
			c.byY[rank] = ranked{c.points[rank].y, rank}
		}
		for lo := starts[i]; lo < end; {
			hi := c.stripEnd(lo, end, c.shift)
			slices.SortFunc(c.byY[lo:hi], func(a, b ranked) int { return cmp.Compare(a.y, b.y) })
			lo = hi
		}
	}
}

// mergeStrips sorts the strips among some points by y, where both halves of each are sorted already.
func (c *counter) mergeStrips(lo, end int32) {
	var spare []ranked
	for lo < end {
		mid := c.stripEnd(lo, end, c.shift-1)
		hi := mid
		if mid < end && c.points[mid].x>>c.shift == c.points[lo].x>>c.shift {
			hi = c.stripEnd(mid, end, c.shift-1)
			spare = append(spare[:0], c.byY[lo:mid]...)
			merge(c.byY[lo:hi], spare)
		}
		lo = hi
	}
}

// merge sorts a strip that has two sorted parts, given a copy of the first.
func merge(strip, a []ranked) {
	b := strip[len(a):]
	i, j := 0, 0
	for i < len(a) && j < len(b) { // without a branch on the order, which could not be predicted
		heads, second := [2]ranked{a[i], b[j]}, int(uint64(b[j].y-a[i].y)>>63)
		strip[i+j] = heads[second]
		i, j = i+1-second, j+second
	}
	copy(strip[i+j:], a[i:])
}

// count returns the number of close pairs whose right point is in one of the strips among some points.
func (c *counter) count(first, end int32) (pairs int64) {
	radius, before := int64(1)<<c.shift, first // the start of the strip before
	for before > 0 && c.points[before-1].x>>c.shift == c.points[first-1].x>>c.shift {
		before--
	}
	var w window
	var hi int32
	for lo := first; lo < end; before, lo = lo, hi {
		hi = c.stripEnd(lo, end, c.shift)
		strip, low := c.byY[lo:hi], 0
		for i, p := range strip {
			for strip[low].y < p.y-radius {
				low++
			}
			pairs += int64(i - low)
		}
		if lo > 0 && c.points[lo].x-c.points[lo-1].x <= radius {
			pairs += c.across(before, lo, hi, &w)
		}
	}
	return pairs
}

// So few pairs are quicker to visit.
const fewPairs = 400

// across returns the number of close pairs with one point in the strip [lo, mid) and one in [mid, hi).
func (c *counter) across(lo, mid, hi int32, w *window) (pairs int64) {
	radius := int64(1) << c.shift
	if int64(mid-lo)*int64(hi-mid) <= fewPairs {
		for _, p := range c.points[lo:mid] {
			for _, q := range c.points[mid:hi] {
				pairs += int64(uint64(max(q.x-p.x, q.y-p.y, p.y-q.y)-radius-1) >> 63)
			}
		}
		return pairs
	}
	w.reset(mid-lo, hi-mid)
	for i, nearest := mid, lo; i < hi; i++ {
		for nearest < mid && c.points[nearest].x < c.points[i].x-radius {
			nearest++
		}
		w.reach[i-mid] = mid - nearest
	}
	entering, leaving := lo, lo
	for _, p := range c.byY[mid:hi] {
		for ; entering < mid && c.byY[entering].y <= p.y+radius; entering++ {
			w.add(mid-1-c.byY[entering].rank, 1)
		}
		for ; leaving < entering && c.byY[leaving].y < p.y-radius; leaving++ {
			w.add(mid-1-c.byY[leaving].rank, -1)
		}
		pairs += int64(w.before(w.reach[p.rank-mid]))
	}
	return pairs
}

// window is a set of points of a strip, numbered from the right. It has a bit for each, and a Fenwick tree of the counts in
// the words of those bits.
type window struct {
	words []uint64
	tree  []int32
	reach []int32 // for each point of the next strip, how many of this one are close enough in x
}

// reset empties the window, for strips of so many points.
func (w *window) reset(left, right int32) {
	words := left/64 + 1
	w.words, w.tree = append(w.words[:0], make([]uint64, words)...), append(w.tree[:0], make([]int32, words-1)...)
	w.reach = slices.Grow(w.reach[:0], int(right))[:right]
}

// add puts a point in, for the change 1, or takes it out, for −1.
func (w *window) add(i, change int32) {
	w.words[i>>6] ^= 1 << (i & 63)
	for i >>= 6; int(i) < len(w.tree); i |= i + 1 {
		w.tree[i] += change
	}
}

// before returns how many of the first n points are in the window.
func (w *window) before(n int32) int32 {
	sum := int32(mathbits.OnesCount64(w.words[n>>6] & (1<<(n&63) - 1)))
	for n >>= 6; n > 0; n &= n - 1 {
		sum += w.tree[n-1]
	}
	return sum
}
