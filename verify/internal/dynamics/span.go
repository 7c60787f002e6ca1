package dynamics

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/exact"
)

// Span is the closed interval between two floats. Unlike a ball it can be cut
// and joined without rounding. It is empty if Lo > Hi.
type Span struct{ Lo, Hi float64 }

// Unit is [0,1].
var Unit = Span{0, 1}

// Point returns the span that holds f alone.
func Point(f float64) Span { return Span{f, f} }

// SpanOf returns a span that contains b.
func SpanOf(b ball.Ball) Span { return Outer(b.Lo(), b.Hi()) }

// Outer returns a span that contains an interval, given bounds on its two ends.
func Outer(lo ball.Lower, hi ball.Upper) Span { return Span{lo.Float(), hi.Float()} }

// Inner returns a span inside an interval, given bounds on its two ends. It may be empty.
func Inner(lo ball.Upper, hi ball.Lower) Span { return Span{lo.Float(), hi.Float()} }

// Ball returns a ball that contains s.
func (s Span) Ball() ball.Ball { return ball.Closed(s.Lo, s.Hi) }

// Mid returns a float near the middle of s.
func (s Span) Mid() float64 { return float64((s.Lo + s.Hi) / 2) }

// Length returns a ball that contains the length of s.
func (s Span) Length() ball.Ball { return ball.Exact(s.Hi).Sub(ball.Exact(s.Lo)) }

// Width returns about the length of s, for the effort.
func (s Span) Width() float64 { return s.Hi - s.Lo }

// Halves returns two spans that tile s, and whether both are shorter than s.
func (s Span) Halves() (left, right Span, ok bool) {
	mid := s.Mid()
	return Span{s.Lo, mid}, Span{mid, s.Hi}, s.Lo < mid && mid < s.Hi
}

// Meet returns the common part of two spans.
func (s Span) Meet(other Span) Span { return Span{max(s.Lo, other.Lo), min(s.Hi, other.Hi)} }

// Join returns the hull of two spans.
func (s Span) Join(other Span) Span { return Span{min(s.Lo, other.Lo), max(s.Hi, other.Hi)} }

// Holds reports whether other lies in s.
func (s Span) Holds(other Span) bool { return s.Lo <= other.Lo && other.Hi <= s.Hi }

// Misses reports whether two spans are proved to have at most a point in common.
func (s Span) Misses(other Span) bool { return s.Hi <= other.Lo || other.Hi <= s.Lo }

// Cuts returns the ends of s and those of the given points that lie in it, in order and each once. It reuses the slice.
func (s Span) Cuts(points []float64) []float64 {
	points = slices.DeleteFunc(append(points, s.Lo, s.Hi), func(t float64) bool { return !s.Holds(Point(t)) })
	slices.Sort(points)
	return slices.Compact(points)
}

func (s Span) String() string { return fmt.Sprintf("[%.9g, %.9g]", s.Lo, s.Hi) }

// clamp returns the point of s that is nearest to f, and Lo if f is NaN.
func (s Span) clamp(f float64) float64 {
	if !(f >= s.Lo) {
		return s.Lo
	}
	return min(f, s.Hi)
}

// narrow returns a part of s that holds the point of s nearest to each number
// in b. That is all of s if b is undefined.
func (s Span) narrow(b ball.Ball) Span {
	if !b.IsFinite() {
		return s
	}
	lo, hi := b.Ends()
	return Span{s.clamp(lo), s.clamp(hi)}
}

// guess returns a point of s at which a formula may well be singular: the simplest fraction.
func (s Span) guess() (_ exact.Number, inside bool) {
	r := effort.Simplest(s.Lo, s.Hi)
	return exact.FromRat(r), new(big.Rat).SetFloat64(s.Lo).Cmp(r) <= 0 && r.Cmp(new(big.Rat).SetFloat64(s.Hi)) <= 0
}

// Box is the rectangle X × Y.
type Box struct{ X, Y Span }

// Halves returns two boxes that tile b, split in x or in y, and whether both are smaller than b.
func (b Box) Halves(inY bool) (first, second Box, ok bool) {
	first, second = b, b
	if inY {
		first.Y, second.Y, ok = b.Y.Halves()
	} else {
		first.X, second.X, ok = b.X.Halves()
	}
	return first, second, ok
}
