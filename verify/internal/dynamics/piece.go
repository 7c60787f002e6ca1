package dynamics

import (
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// Piece is a segment on which T is twice differentiable and strictly monotone, unless it is Flat.
type Piece struct {
	Segment
	Index      int
	Branch     int // the index of the branch that it is a part of
	Increasing bool
	MaxW       ball.Upper // ≥ sup w; below 1 in format 1; from Laps it may be unbounded
	Flat       bool       // from Laps only: T is constant, and w has no value

	T, DT, DDT *formula.Expr // T, with the integer of a wrapped branch taken off, T′ and T″
	W, DW      *formula.Expr // w = 1/|T′|, the size of the slope of the inverse, and w′
	G, GX, GY  *formula.Expr // G and its partial derivatives; nil without a fibre

	overflows bool      // the image need not lie in [0,1], since noise is still to be added
	starts    []float64 // for the effort
}

func (p *Piece) direction() int {
	if p.Increasing {
		return 1
	}
	return -1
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
	hull := Outer(lower.Ball().Lo(), upper.Ball().Hi())
	if p.overflows {
		return hull
	}
	return hull.Meet(Unit)
}

// ImageCore returns a span inside the closure of the image. It may be empty.
func (p *Piece) ImageCore() Span {
	lower, upper := p.imageEnds()
	return Inner(lower.Ball().Hi(), upper.Ball().Lo())
}

// Image returns a span that contains T(x ∩ piece), by monotonicity.
func (p *Piece) Image(x Span) Span {
	hull := p.ImageHull()
	first := hull.narrow(p.valueAt(x.Lo, x.Lo <= p.Lo.At.Hi, x.Lo >= p.Hi.At.Hi))
	last := first
	if x.Hi != x.Lo || !(p.Lo.At.Hi < x.Lo && x.Hi < p.Hi.At.Lo) {
		last = hull.narrow(p.valueAt(x.Hi, x.Hi <= p.Lo.At.Lo, x.Hi >= p.Hi.At.Lo))
	}
	return first.Join(last)
}

// ImageInside returns a span inside T(x), for an x in the core. It may be empty.
func (p *Piece) ImageInside(x Span) Span {
	from, to := p.Image(Point(x.Lo)), p.Image(Point(x.Hi))
	if !p.Increasing {
		from, to = to, from
	}
	return Span{from.Hi, to.Lo}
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

// rough returns the piece as the effort sees it.
func (p *Piece) rough() effort.Branch {
	return effort.Branch{
		T: p.T, DT: p.DT, DDT: p.DDT, W: p.W, Increasing: p.Increasing, Starts: p.starts,
		Lo: p.Lo.At.Lo, Hi: p.Hi.At.Hi, From: p.Lo.Image.Ball().Mid, To: p.Hi.Image.Ball().Mid,
	}
}

// InverseFloat guesses the preimage of t.
func (p *Piece) InverseFloat(t float64) float64 { return p.rough().Inverse(t) }

// InverseSlope contains w on x ∩ piece.
func (p *Piece) InverseSlope(x Span) ball.Ball {
	return p.EncloseWithin(p.W, x, ball.UpTo(p.MaxW))
}

// InverseModel is Lemma P2: a model of φ on a span t of the image, or an undefined one.
func (p *Piece) InverseModel(t Span) taylor.Model {
	line := taylor.Variable(t.Lo, t.Hi)
	psi, miss := taylor.Model{}, taylor.Constant(ball.Undefined())
	p.rough().InverseSeries(line, func(guess [taylor.Terms]float64) taylor.Model {
		psi = taylor.Model{Mid: guess}
		miss = p.T.Taylor(psi).Sub(line)
		return miss
	})
	values, core := psi.Range(), p.Core()
	ends := SpanOf(values)
	if p.Flat || !core.Holds(ends) {
		return taylor.Constant(ball.Undefined())
	}
	e := miss.Range().Mag() // if this says nothing, the result is undefined
	for reach := p.firstReach(values, e); ; {
		distance := e.Mul(p.InverseSlope(SpanOf(values.Widen(reach))).Mag())
		if !effort.ReachAgain(distance, reach, min(ends.Lo-core.Lo, core.Hi-ends.Hi)) {
			return psi.Widen(distance)
		}
		reach = distance
	}
}

// firstReach bounds the distance from a point of x to the preimage of a t that it misses by at most e. Where w is unbounded
// it checks a guess, by Lemma L3. It may say nothing.
func (p *Piece) firstReach(x ball.Ball, e ball.Upper) ball.Upper {
	if p.MaxW.IsFinite() {
		return e.Mul(p.MaxW)
	}
	guess := effort.Reach(e.Mul(p.InverseSlope(SpanOf(x)).Mag()))
	if reach := e.Mul(p.InverseSlope(SpanOf(x.Widen(ball.AtMost(guess)))).Mag()); reach.Below(guess) {
		return reach
	}
	return ball.Unbounded()
}

// InverseCost returns about the operations in one call of Preimage.
func (p *Piece) InverseCost() int { return 300 + 4*(p.T.Cost()+p.DT.Cost()) }

// Preimage returns a span that contains T_b⁻¹(t), where T_b⁻¹ is the inverse of T and
// takes a number outside the image to the end whose image is nearest.
func (p *Piece) Preimage(t Span) Span {
	first := p.preimage(t.Lo)
	last := first
	if t.Hi != t.Lo {
		last = p.preimage(t.Hi)
	}
	return first.Join(last)
}

// preimage is Lemma P2 for a constant: if x lies in the closure of the piece,
// then |T_b⁻¹(t) − x| ≤ |T(x) − t|·sup w, the supremum taken between x and T_b⁻¹(t).
func (p *Piece) preimage(t float64) Span {
	lower, upper := p.imageEnds()
	below, above := lower.Ball().Lo().AtLeast(t), upper.Ball().Hi().AtMost(t)
	bracket, core := p.Hull(), p.Core()
	switch {
	case p.Flat:
		return bracket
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
	missAt := func(x float64) ball.Ball { // Lemma P1, for an x in inner
		miss := p.Enclose(p.T, Point(x), ball.Ball{}).Sub(ball.Exact(t))
		switch past := miss.Mul(ball.Exact(float64(p.direction()))); {
		case past.Lo().Above(0):
			bracket.Hi = min(bracket.Hi, x)
		case past.Hi().Below(0):
			bracket.Lo = max(bracket.Lo, x)
		}
		return miss
	}
	miss := missAt(x)
	if !p.MaxW.IsFinite() {
		p.rough().CloseIn(x, miss.Mag(), func(trial float64) (lo, hi float64) {
			missAt(inner.clamp(trial))
			return bracket.Lo, bracket.Hi
		})
	}
	around := func(w ball.Upper) Span {
		return bracket.narrow(ball.Exact(x).Widen(miss.Mag().Mul(w)))
	}
	bracket = around(p.MaxW)
	// Where T′ is large, w is much less than MaxW between x and the bracket. The trials may have moved that away from x.
	for width := 2.0; effort.NarrowAgain(bracket.Hi-bracket.Lo, width); {
		width = bracket.Hi - bracket.Lo
		bracket = around(p.Enclose(p.W, bracket.Join(Point(x)), ball.Ball{}).Mag())
	}
	return bracket
}
