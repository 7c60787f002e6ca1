package transfer

import (
	"slices"
	"sort"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// Sources tells from which cell of a partition a term brings mass to each point. The edges cut the piece into parts, and the
// images of those parts lie side by side, since T is monotone.
type Sources struct {
	Term
	// The image of part i lies between a point of Cuts[i] and a point of Cuts[i+1]. Both ends of these enclosures
	// increase with i.
	Cuts []interval.Interval

	first, last int // the cells that the piece may meet
}

// Sources carries a partition forward by each term.
func (op Operator) Sources(cells grid.Partition) []*Sources {
	all := make([]*Sources, len(op))
	for i, term := range op {
		all[i] = term.sources(cells)
	}
	return all
}

func (term Term) sources(cells grid.Partition) *Sources {
	first, last := cells.Span(term.Hull())
	cuts := append(make([]interval.Interval, 0, last-first+2), dynamics.Exactly(term.Lo.Image).At)
	for i := first + 1; i <= last; i++ {
		cuts = append(cuts, term.Image(interval.Point(cells.Edge(i))))
	}
	if cuts = append(cuts, dynamics.Exactly(term.Hi.Image).At); !term.Increasing {
		slices.Reverse(cuts)
	}
	for i, end := 1, len(cuts)-1; i <= end; i++ {
		cuts[i].Hi = max(cuts[i].Hi, cuts[i-1].Hi)
		cuts[end-i].Lo = min(cuts[end-i].Lo, cuts[end-i+1].Lo)
	}
	return &Sources{term, cuts, first, last}
}

// Meeting returns the range of the cuts that may lie strictly inside t. If from == to there is none,
// and t lies above the cuts before from and below the others.
func (s *Sources) Meeting(t interval.Interval) (from, to int) {
	from = sort.Search(len(s.Cuts), func(i int) bool { return s.Cuts[i].Hi > t.Lo })
	for to = from; to < len(s.Cuts) && s.Cuts[to].Lo < t.Hi; {
		to++
	}
	return from, to
}

// Below returns the cell of the part whose image lies just below Cuts[i], and false if none does.
func (s *Sources) Below(i int) (int, bool) {
	if i == 0 || i == len(s.Cuts) {
		return 0, false
	}
	if s.Increasing {
		return s.first + i - 1, true
	}
	return s.last - i + 1, true
}

// Source returns the cell that holds all of T_b⁻¹(t), if t is proved to lie between two cuts.
func (s *Sources) Source(t interval.Interval) (int, bool) {
	from, to := s.Meeting(t)
	cell, inside := s.Below(from)
	return cell, inside && from == to
}

// Misses reports whether t is proved to meet the image in at most a point.
func (s *Sources) Misses(t interval.Interval) bool {
	return t.Hi <= s.Cuts[0].Lo || t.Lo >= s.Cuts[len(s.Cuts)-1].Hi
}
