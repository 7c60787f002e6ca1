package system

import (
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
)

// Piece is an open interval on which T is smooth, monotone and expanding.
type Piece struct {
	Index      int
	Lo, Hi     End
	Increasing bool
	MaxW       float64 // sup w ≤ MaxW < 1

	T, DT, DDT *formula.Expr // T, with the integer of mod1 taken off, T′ and T″
	W, DW      *formula.Expr // w = 1/|T′| and w′
	G, GX, GY  *formula.Expr // G and its partial derivatives; nil without a fibre
}

// End is an end of a piece.
type End struct {
	At    Span          // contains the end
	Exact *exact.Number // the end, or nil if it is not known
	Image exact.Number  // the limit of T from inside the piece

	// At a mod1 cut, the formula of branch takes the value level.
	branch *Piece
	level  exact.Number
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
	sign, decided = exact.Compare(e.branch.T.Exact(p), e.level)
	return sign * e.branch.direction(), decided
}

// holds reports whether x is proved to lie inside the piece.
func (p *Piece) holds(x exact.Number) bool {
	fromLo, _ := p.Lo.Compare(x)
	fromHi, _ := p.Hi.Compare(x)
	return fromLo > 0 && fromHi < 0
}

func (p *Piece) direction() int {
	if p.Increasing {
		return 1
	}
	return -1
}

// Hull returns a span that contains the piece.
func (p *Piece) Hull() Span { return Span{p.Lo.At.Lo, p.Hi.At.Hi} }

// Core returns a span inside the closure of the piece. It may be empty.
func (p *Piece) Core() Span { return Span{p.Lo.At.Hi, p.Hi.At.Lo} }

// Clip returns a span that contains x ∩ the closure of the piece, and false if
// that is proved to be empty.
func (p *Piece) Clip(x Span) (Span, bool) {
	x = Span{max(x.Lo, p.Lo.At.Lo), min(x.Hi, p.Hi.At.Hi)}
	return x, !(x.Lo > x.Hi)
}

// imageEnds returns the lower and the upper end of the image.
func (p *Piece) imageEnds() (lower, upper exact.Number) {
	if p.Increasing {
		return p.Lo.Image, p.Hi.Image
	}
	return p.Hi.Image, p.Lo.Image
}

// ImageHull returns a span that contains the image of the piece.
func (p *Piece) ImageHull() Span {
	lower, upper := p.imageEnds()
	return Span{max(lower.Ball().Lo(), 0), min(upper.Ball().Hi(), 1)}
}

// ImageCore returns a span inside the closure of the image. It may be empty.
func (p *Piece) ImageCore() Span {
	lower, upper := p.imageEnds()
	return Span{lower.Ball().Hi(), upper.Ball().Lo()}
}

// Image returns a span that contains T(x ∩ piece), by monotonicity.
func (p *Piece) Image(x Span) Span {
	hull := p.ImageHull()
	first := hull.narrow(p.valueAt(x.Lo, x.Lo <= p.Lo.At.Hi, x.Lo >= p.Hi.At.Hi))
	last := first
	if x.Hi != x.Lo || !(p.Lo.At.Hi < x.Lo && x.Hi < p.Hi.At.Lo) {
		last = hull.narrow(p.valueAt(x.Hi, x.Hi <= p.Lo.At.Lo, x.Hi >= p.Hi.At.Lo))
	}
	return Span{min(first.Lo, last.Lo), max(first.Hi, last.Hi)}
}

// valueAt encloses T at x, or at the end that is to stand for x.
func (p *Piece) valueAt(x float64, useLo, useHi bool) ball.Ball {
	switch {
	case useLo && useHi:
		return ball.Undefined()
	case useLo:
		return p.Lo.Image.Ball()
	case useHi:
		return p.Hi.Image.Ball()
	}
	return p.Enclose(p.T, Point(x), ball.Ball{})
}

// InverseFloat returns a float in the hull that T maps to about t, or about the
// end whose image is nearest to t. It guarantees nothing more.
func (p *Piece) InverseFloat(t float64) float64 {
	bracket := p.Hull()
	from, to := p.Lo.Image.Ball().Mid, p.Hi.Image.Ball().Mid
	share := (t - from) / (to - from)
	x := bracket.clamp(bracket.Lo + share*(bracket.Hi-bracket.Lo))
	if !(0 < share && share < 1) {
		return x
	}
	// Newton's method, with bisection whenever it leaves the bracket.
	for range 100 {
		excess := p.T.Float(x) - t
		if (excess > 0) == p.Increasing {
			bracket.Hi = x
		} else {
			bracket.Lo = x
		}
		next := x - excess/p.DT.Float(x)
		if math.Abs(excess) <= 0x1p-40 && math.Abs(next-x) <= 0x1p-40*min(x-p.Lo.At.Lo, p.Hi.At.Hi-x) {
			return bracket.clamp(next)
		}
		if !(bracket.Lo < next && next < bracket.Hi) {
			if _, _, ok := bracket.Halves(); !ok || next == x && math.Abs(excess) <= 0x1p-50 {
				break
			}
			next = bracket.Mid()
		}
		x = next
	}
	return x
}

// Preimage returns a span that contains φ(t), where φ is the inverse of T and
// takes a number outside the image to the end whose image is nearest.
func (p *Piece) Preimage(t Span) Span {
	first := p.preimage(t.Lo)
	last := first
	if t.Hi != t.Lo {
		last = p.preimage(t.Hi)
	}
	return Span{min(first.Lo, last.Lo), max(first.Hi, last.Hi)}
}

// preimage is Lemma P2 for a constant: if x lies in the closure of the piece,
// then |φ(t) − x| ≤ |T(x) − t|·sup w, the supremum taken between x and φ(t).
func (p *Piece) preimage(t float64) Span {
	lower, upper := p.imageEnds()
	below, above := t <= lower.Ball().Lo(), t >= upper.Ball().Hi()
	bracket, core := p.Hull(), p.Core()
	switch {
	case below && p.Increasing || above && !p.Increasing:
		return p.Lo.At
	case below || above:
		return p.Hi.At
	}
	inner := Span{math.Nextafter(core.Lo, 2), math.Nextafter(core.Hi, -1)}
	if inner.Lo > inner.Hi {
		return bracket
	}
	x := inner.clamp(p.InverseFloat(t))
	miss := p.Enclose(p.T, Point(x), ball.Ball{}).Sub(ball.Exact(t))
	around := func(w ball.Ball) Span {
		return bracket.narrow(ball.Exact(x).Widen(miss.Mul(w).Mag()))
	}
	bracket = around(ball.Exact(p.MaxW))
	// Where T′ is large, the bracket's own w is much less than MaxW.
	for width := 2.0; 0x1p-49 < bracket.Hi-bracket.Lo && bracket.Hi-bracket.Lo < width/2; {
		width = bracket.Hi - bracket.Lo
		bracket = around(p.Enclose(p.W, bracket, ball.Ball{}))
	}
	return bracket
}
