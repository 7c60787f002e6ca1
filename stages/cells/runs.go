package cells

import (
	"cmp"
	"slices"
	"sort"
)

// run is the rows from lo up to hi, which is left out.
type run struct{ lo, hi int32 }

// rowSet is a growing set of rows. Additions are merged in batches, so that each costs a logarithm.
type rowSet struct {
	kept  []run // sorted, and neither overlapping nor touching
	inbox []run // added, but not yet merged into kept
	fresh []run // the parts of kept whose images have not been taken
}

// holds reports whether all of r is known to be in the set.
func (s *rowSet) holds(r run) bool {
	i := sort.Search(len(s.kept), func(i int) bool { return s.kept[i].hi >= r.hi })
	return i < len(s.kept) && s.kept[i].lo <= r.lo
}

// merge empties the inbox into kept, notes the new rows in fresh, and returns their number.
func (s *rowSet) merge() (added int) {
	incoming, old := union(s.inbox), s.kept
	for _, r := range incoming {
		for r.lo < r.hi {
			for len(old) > 0 && old[0].hi <= r.lo {
				old = old[1:]
			}
			gap, next := r, r.hi
			if len(old) > 0 && old[0].lo < r.hi {
				gap.hi, next = old[0].lo, old[0].hi
			}
			if gap.lo < gap.hi {
				s.fresh = append(s.fresh, gap)
				added += int(gap.hi - gap.lo)
			}
			r.lo = next
		}
	}
	s.kept, s.inbox = union(append(s.kept, incoming...)), s.inbox[:0]
	return added
}

// union sorts runs and joins those that overlap or touch, in place.
func union(runs []run) []run {
	slices.SortFunc(runs, func(a, b run) int { return cmp.Compare(a.lo, b.lo) })
	joined := runs[:0]
	for _, r := range runs {
		if last := len(joined) - 1; last >= 0 && r.lo <= joined[last].hi {
			joined[last].hi = max(joined[last].hi, r.hi)
		} else {
			joined = append(joined, r)
		}
	}
	return joined
}
