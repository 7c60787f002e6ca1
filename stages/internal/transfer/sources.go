package iterate

import (
	"slices"
	"sort"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// sources tells from which column a piece brings mass to each point. The edges of the columns cut the
// piece into parts, and the images of those parts lie side by side, since T is monotone.
type sources struct {
	piece       *dynamics.Piece
	first, last int // the columns that the piece may meet

	// The image of part i lies between a point of cuts[i] and a point of cuts[i+1]. Both ends of
	// these enclosures increase with i.
	cuts []interval.Interval
}

func newSources(piece *dynamics.Piece, columns grid.Grid) *sources {
	s := &sources{piece: piece}
	s.first, s.last = columns.Span(piece.Hull())
	s.cuts = append(make([]interval.Interval, 0, s.last-s.first+2), piece.Lo.Image.Enclosure())
	for column := s.first + 1; column <= s.last; column++ {
		s.cuts = append(s.cuts, piece.Image(interval.Point(columns.Edge(column))))
	}
	if s.cuts = append(s.cuts, piece.Hi.Image.Enclosure()); !piece.Increasing {
		slices.Reverse(s.cuts)
	}
	for i, last := 1, len(s.cuts)-1; i <= last; i++ {
		s.cuts[i].Hi = max(s.cuts[i].Hi, s.cuts[i-1].Hi)
		s.cuts[last-i].Lo = min(s.cuts[last-i].Lo, s.cuts[last-i+1].Lo)
	}
	return s
}

// meeting returns the range of the cuts that may lie strictly inside t. If from == to there is none,
// and t lies above the cuts before from and below the others.
func (s *sources) meeting(t interval.Interval) (from, to int) {
	from = sort.Search(len(s.cuts), func(i int) bool { return s.cuts[i].Hi > t.Lo })
	for to = from; to < len(s.cuts) && s.cuts[to].Lo < t.Hi; {
		to++
	}
	return from, to
}

// column returns the column of the part whose image lies just below cuts[i], and false if none does.
func (s *sources) column(i int) (int, bool) {
	if i == 0 || i == len(s.cuts) {
		return 0, false
	}
	if s.piece.Increasing {
		return s.first + i - 1, true
	}
	return s.last - i + 1, true
}
