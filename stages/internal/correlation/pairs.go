package correlation

import (
	"cmp"
	"context"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/parallel"
)

// For a radius r, cut the square into vertical strips of width r, each sorted by y. Two points within r
// lie in one strip, where only y matters, or in neighbouring strips, where a window slides up the left
// one and a Fenwick tree counts the points in it that are far enough to the right. The strips of one
// radius are merged in twos to give those of the next, so no pair is ever visited.

// ranked is a point by its y, and its place in the order of x.
type ranked struct {
	y    int64
	rank int32
}

// countPairs returns the number of pairs of points within 2^−k of each other, for each k from coarsest
// to finest. It reorders the points.
func countPairs(ctx context.Context, points []point) ([]int64, error) {
	slices.SortFunc(points, func(a, b point) int { return cmp.Compare(a.x, b.x) })
	byY, spare := make([]ranked, len(points)), make([]ranked, len(points))
	for i, p := range points {
		byY[i] = ranked{p.y, int32(i)}
	}
	counts := make([]int64, finest-coarsest+1)
	var starts []int32
	for k := finest; k >= coarsest; k-- {
		c := counter{points: points, byY: byY, shift: bits - k}
		starts = c.sortStrips(starts[:0], spare, k == finest)

		strips := len(starts) - 1
		sums, err := parallel.Collect(ctx, strips, strips/64+1, func(lo, hi int) (int64, error) { return c.count(starts, lo, hi), nil })
		if err != nil {
			return nil, err
		}
		for _, sum := range sums {
			counts[k-coarsest] += sum
		}
	}
	return counts, nil
}

// counter counts the pairs within the radius 2^shift.
type counter struct {
	points []point  // sorted by x
	byY    []ranked // the same points, sorted by strip and then y
	shift  int
}

// sortStrips sorts each strip by y and appends its start, and at last the end, to starts. Except at the
// first radius, both halves of each strip are sorted already.
func (c counter) sortStrips(starts []int32, spare []ranked, first bool) []int32 {
	for lo := 0; lo < len(c.points); {
		left, mid := c.points[lo].x>>c.shift<<c.shift, lo
		for mid < len(c.points) && c.points[mid].x < left+1<<(c.shift-1) {
			mid++
		}
		hi := mid
		for hi < len(c.points) && c.points[hi].x < left+1<<c.shift {
			hi++
		}
		if first {
			slices.SortFunc(c.byY[lo:hi], func(a, b ranked) int { return cmp.Compare(a.y, b.y) })
		} else if lo < mid && mid < hi {
			merge(c.byY[lo:hi], mid-lo, spare)
		}
		starts, lo = append(starts, int32(lo)), hi
	}
	return append(starts, int32(len(c.points)))
}

// merge sorts a strip whose parts before and after mid are sorted.
func merge(strip []ranked, mid int, spare []ranked) {
	a, b := append(spare[:0], strip[:mid]...), strip[mid:]
	for i := 0; len(a) > 0; i++ {
		if len(b) > 0 && b[0].y < a[0].y {
			strip[i], b = b[0], b[1:]
		} else {
			strip[i], a = a[0], a[1:]
		}
	}
}

// count returns the number of close pairs whose right point is in one of the strips from first up to end.
func (c counter) count(starts []int32, first, end int) (pairs int64) {
	radius := int64(1) << c.shift
	var scratch []int32
	for s := first; s < end; s++ {
		strip, low := c.byY[starts[s]:starts[s+1]], 0
		for i, p := range strip {
			for strip[low].y < p.y-radius {
				low++
			}
			pairs += int64(i - low)
		}
		if s > 0 && c.points[starts[s]].x-c.points[starts[s]-1].x <= radius {
			scratch = slices.Grow(scratch[:0], int(starts[s+1]-starts[s-1]))
			pairs += c.across(starts[s-1], starts[s], starts[s+1], scratch)
		}
	}
	return pairs
}

// across returns the number of close pairs with one point in the strip [lo, mid) and one in [mid, hi).
func (c counter) across(lo, mid, hi int32, scratch []int32) (pairs int64) {
	radius := int64(1) << c.shift
	window, reach := fenwick(scratch[:mid-lo]), scratch[mid-lo:hi-lo]
	clear(window)
	// reach is the number of points at the right end of the left strip that are close enough in x.
	for i, nearest := mid, lo; i < hi; i++ {
		for nearest < mid && c.points[nearest].x < c.points[i].x-radius {
			nearest++
		}
		reach[i-mid] = mid - nearest
	}
	entering, leaving := lo, lo
	for _, p := range c.byY[mid:hi] {
		for ; entering < mid && c.byY[entering].y <= p.y+radius; entering++ {
			window.add(mid-1-c.byY[entering].rank, 1)
		}
		for ; leaving < entering && c.byY[leaving].y < p.y-radius; leaving++ {
			window.add(mid-1-c.byY[leaving].rank, -1)
		}
		pairs += int64(window.before(reach[p.rank-mid]))
	}
	return pairs
}

// fenwick is a row of counts with logarithmic updates and partial sums.
type fenwick []int32

func (f fenwick) add(i, change int32) {
	for ; int(i) < len(f); i |= i + 1 {
		f[i] += change
	}
}

// before returns the sum of the first n counts.
func (f fenwick) before(n int32) (sum int32) {
	for ; n > 0; n &= n - 1 {
		sum += f[n-1]
	}
	return sum
}
