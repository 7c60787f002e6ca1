package dynamics

import (
	"math"

	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

// Piece is an open interval on which T is monotone, with T′ away from 0 unless it comes from Laps. Lo.At lies strictly below Hi.At.
type Piece struct {
	Index      int // place in System.Pieces
	Branch     int // number of the branch in the problem, from 1
	Lo, Hi     End
	Increasing bool
	MaxW       float64 // a bound on w; 1 if w is proved to stay below 1, and otherwise more; +Inf only from Laps
	Flat       bool    // from Laps only: T is constant, and w has no value

	T, DT, DDT *formula.Expr // T, less the integer of mod1, and its derivatives
	W, DW      *formula.Expr // w = 1/|T′| and its derivative
	G, GX, GY  *formula.Expr // G and its partial derivatives; nil for a map of the interval

	overflows bool // the image need not lie in [0,1], since noise is still to be added
	frame     *problem.Frame
	guesses   []float64 // rough preimages of evenly spaced points of the image
}

// Hull contains the closure of the piece.
func (p *Piece) Hull() interval.Interval { return interval.Interval{Lo: p.Lo.At.Lo, Hi: p.Hi.At.Hi} }

// Core lies inside the closure of the piece.
func (p *Piece) Core() interval.Interval { return interval.Interval{Lo: p.Lo.At.Hi, Hi: p.Hi.At.Lo} }

// ByImage returns the two ends, the one with the lower image first.
func (p *Piece) ByImage() (bottom, top *End) {
	if p.Increasing {
		return &p.Lo, &p.Hi
	}
	return &p.Hi, &p.Lo
}

// ImageHull contains T(piece).
func (p *Piece) ImageHull() interval.Interval {
	bottom, top := p.ByImage()
	return p.clampImage(interval.Hull(bottom.Image.Enclosure(), top.Image.Enclosure()))
}

// ImageCore lies inside the closure of T(piece).
func (p *Piece) ImageCore() interval.Interval {
	bottom, top := p.ByImage()
	return interval.Interval{Lo: bottom.Image.Enclosure().Hi, Hi: top.Image.Enclosure().Lo}
}

// Clip returns an interval that contains x ∩ piece, and false if x is proved to miss its closure.
func (p *Piece) Clip(x interval.Interval) (interval.Interval, bool) {
	return interval.Intersect(x, p.Hull())
}

// Image contains T(x ∩ piece). Since T is monotone, only the ends of x are evaluated.
func (p *Piece) Image(x interval.Interval) interval.Interval {
	core := p.Core()
	left := p.Lo.Image.Enclosure()
	if x.Lo > core.Lo {
		left = p.valueAt(min(x.Lo, core.Hi))
	}
	right := left
	switch {
	case x.Hi >= core.Hi:
		right = p.Hi.Image.Enclosure()
	case x.Hi != x.Lo || x.Lo <= core.Lo:
		right = p.valueAt(max(x.Hi, core.Lo))
	}
	return p.clampImage(interval.Hull(left, right))
}

// valueAt contains T(x), or its limit, for x in the core.
func (p *Piece) valueAt(x float64) interval.Interval {
	switch x {
	case p.Lo.At.Lo:
		return p.Lo.Image.Enclosure()
	case p.Hi.At.Hi:
		return p.Hi.Image.Enclosure()
	}
	if value := p.Enclose(p.T, interval.Point(x), Unit); value.IsFinite() {
		return value
	}
	return interval.Hull(p.Lo.Image.Enclosure(), p.Hi.Image.Enclosure())
}

// clampImage cuts an enclosure of a value of T down to [0,1], if H2 allows.
func (p *Piece) clampImage(t interval.Interval) interval.Interval {
	if p.overflows {
		return t
	}
	return clampUnit(t)
}

// clampUnit cuts an enclosure of a point of [0,1] down to that.
func clampUnit(x interval.Interval) interval.Interval {
	return interval.Interval{Lo: max(x.Lo, 0), Hi: min(x.Hi, 1)}
}

func defined(x interval.Interval) bool { return !math.IsNaN(x.Lo) && !math.IsNaN(x.Hi) }
