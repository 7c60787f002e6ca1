package ulam

import (
	"iter"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// strip is an interval x[0] whose inner points all visit the same pieces and end in the same column.
// For each k, T^k maps those points into x[k], which lies in the core of pieces[k].
type strip struct {
	pieces []*dynamics.Piece
	x      []interval.Interval
	target int
	last   []bracket // the latest at each step: the next strip shares an end with this one
}

// bracket holds the preimage x of t under a piece.
type bracket struct {
	piece *dynamics.Piece
	t, x  interval.Interval
}

// stripsOf yields strips of n steps in x, with disjoint interiors. They fill x except for slivers a few
// ulps wide. The slices of a strip are used again for the next.
func stripsOf(system *dynamics.System, columns grid.Grid, x interval.Interval, n int) iter.Seq[*strip] {
	return func(yield func(*strip) bool) {
		s := &strip{pieces: make([]*dynamics.Piece, n), x: make([]interval.Interval, n), last: make([]bracket, n)}
		reach := make([]interval.Interval, n) // the part of each piece that the path so far may reach
		var follow func(k int, x interval.Interval) bool
		follow = func(k int, x interval.Interval) bool {
			if k == n {
				first, last := columns.Span(x)
				for s.target = first; s.target <= last; s.target++ {
					if s.pullBack(columns.Cell(s.target), reach) && !yield(s) {
						return false
					}
				}
				return true
			}
			for _, piece := range system.Meeting(x) {
				if part, ok := inside(piece, x); ok {
					s.pieces[k], reach[k] = piece, part
					if !follow(k+1, piece.Image(part)) {
						return false
					}
				}
			}
			return true
		}
		follow(0, x)
	}
}

// pullBack sets each x[k] to an interval in reach[k] that its piece maps into the next, the last being
// mapped into t. It takes the inner ends of the brackets (Lemma P1), and fails if nothing is left.
func (s *strip) pullBack(t interval.Interval, reach []interval.Interval) bool {
	from, to := interval.Point(t.Lo), interval.Point(t.Hi)
	left, right := &from, &to // hold the ends of the interval so far
	for k := len(s.pieces) - 1; k >= 0; k-- {
		from, to = s.preimage(k, from), s.preimage(k, to)
		if !s.pieces[k].Increasing {
			left, right = right, left
		}
		if left.Hi < reach[k].Lo {
			*left = interval.Point(reach[k].Lo)
		}
		if right.Lo > reach[k].Hi {
			*right = interval.Point(reach[k].Hi)
		}
		if s.x[k] = (interval.Interval{Lo: left.Hi, Hi: right.Lo}); !(left.Hi < right.Lo) {
			return false
		}
	}
	return true
}

// preimage contains that of a narrow t under the piece of the step k.
func (s *strip) preimage(k int, t interval.Interval) interval.Interval {
	if piece := s.pieces[k]; s.last[k].piece != piece || s.last[k].t != t {
		s.last[k] = bracket{piece, t, piece.Bracket(t)}
	}
	return s.last[k].x
}

// countStrips is at least the number of strips of n steps in x, but stops counting once past limit.
func countStrips(system *dynamics.System, columns grid.Grid, x interval.Interval, n, limit int) int {
	if n == 0 {
		first, last := columns.Span(x)
		return last - first + 1
	}
	count := 0
	for _, piece := range system.Meeting(x) {
		if part, ok := inside(piece, x); ok && count <= limit {
			count += countStrips(system, columns, piece.Image(part), n-1, limit-count)
		}
	}
	return count
}

// inside returns the part of x in the core of the piece, and false if that has no length.
func inside(piece *dynamics.Piece, x interval.Interval) (interval.Interval, bool) {
	part, ok := interval.Intersect(x, piece.Core())
	return part, ok && part.Lo < part.Hi
}
