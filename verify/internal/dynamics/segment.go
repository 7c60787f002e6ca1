package dynamics

import (
	"fmt"

	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/problem"
)

// Segment is an open interval of [0,1].
type Segment struct {
	Lo, Hi End
	frame  *problem.Frame
}

// End is an end of a segment.
type End struct {
	At    Span          // contains the end
	Exact *exact.Number // the end, or nil if it is a cut of a wrapped branch that is not known exactly
	Image exact.Number  // at the end of a piece: the limit of T from inside it

	known  []formula.Equation // these hold at the end; the first is the one whose root it is
	branch *Piece             // at a cut of a wrapped branch: the whole branch, whose T is the part of that equation
}

func exactEnd(at exact.Number) End { return End{At: Unit.narrow(at.Ball()), Exact: &at} }

// Crossing returns a formula that takes the value level at the end, or nil.
func (e End) Crossing() (_ *formula.Expr, level exact.Number) {
	if len(e.known) == 0 {
		return nil, level
	}
	return e.known[0].Part, e.known[0].Value
}

// Compare returns the sign of p − e, if it can be decided.
func (e End) Compare(p exact.Number) (sign int, decided bool) {
	if e.Exact != nil {
		if sign, decided = exact.Compare(p, *e.Exact); decided {
			return sign, true
		}
	}
	switch at := SpanOf(p.Ball()); {
	case at.Hi < e.At.Lo:
		return -1, true
	case at.Lo > e.At.Hi:
		return 1, true
	case e.branch == nil || !e.branch.holds(p):
		return 0, false
	}
	sign, decided = exact.Compare(e.branch.T.Exact(p), e.known[0].Value)
	return sign * e.branch.direction(), decided
}

// holds reports whether x is proved to lie inside the segment.
func (s *Segment) holds(x exact.Number) bool {
	fromLo, _ := s.Lo.Compare(x)
	fromHi, _ := s.Hi.Compare(x)
	return fromLo > 0 && fromHi < 0
}

// Hull returns a span that contains the segment.
func (s *Segment) Hull() Span { return Span{s.Lo.At.Lo, s.Hi.At.Hi} }

// Core returns a span inside the closure of the segment. It may be empty.
func (s *Segment) Core() Span { return Span{s.Lo.At.Hi, s.Hi.At.Lo} }

// Clip returns a span that contains x ∩ the closure of the segment, and false if
// that is proved to be empty.
func (s *Segment) Clip(x Span) (Span, bool) {
	x = x.Meet(s.Hull())
	return x, !(x.Lo > x.Hi)
}

// Place writes a span of x in the user's coordinate, for a message.
func (s *Segment) Place(x Span) string { return place(s.frame.X, x) }

func place(axis formula.Axis, s Span) string {
	start, length := axis.Start.Ball().Mid, axis.Length.Ball().Mid
	return fmt.Sprint(Span{start + float64(length*s.Lo), start + float64(length*s.Hi)})
}
