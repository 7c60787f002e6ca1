package mixing

import (
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/taylor"
)

// Lemma D10. Plain intervals overrate a formula in which x stands many times, and Lemma D1 asks for w on millions of
// intervals. So the shape of w on a piece is found once, by Taylor models. Then the values at the ends of an interval tell all.

const (
	levelSlope     = 0x1p-10 // a bound on |w′| that is too small to matter
	profileDepth   = 24      // halvings of a piece
	profileSamples = 2048    // intervals tried on a piece
)

// trend is what is proved of w on a stretch.
type trend uint8

const (
	unknown trend = iota
	convex        // T″ > 0, so w is monotone
	concave       // T″ < 0
	level         // |w′| ≤ levelSlope
)

type stretch struct {
	x     interval.Interval
	trend trend
	slope float64 // at least |w′|, if the trend is level
}

// profile tiles the hull of a piece, in order.
type profile []stretch

func newProfile(p *dynamics.Piece) (stretches profile) {
	tried := 0
	var cover func(x interval.Interval, depth int)
	cover = func(x interval.Interval, depth int) {
		s := classify(p, x)
		tried++
		switch last := len(stretches) - 1; {
		case s.trend == unknown && depth > 0 && tried < profileSamples:
			left, right := x.Halves()
			cover(left, depth-1)
			cover(right, depth-1)
		case last >= 0 && stretches[last].trend == s.trend:
			stretches[last].x.Hi, stretches[last].slope = x.Hi, max(stretches[last].slope, s.slope)
		default:
			stretches = append(stretches, s)
		}
	}
	cover(p.Hull(), profileDepth)
	return stretches
}

func classify(p *dynamics.Piece, x interval.Interval) stretch {
	sign, variable := p.Sign(p.DDT, x, dynamics.Unit), taylor.Variable(x.Lo, x.Hi)
	bend := interval.Point(float64(sign))
	if sign == 0 {
		bend = p.DDT.Taylor(variable).Range()
	}
	switch {
	case bend.Lo > 0:
		return stretch{x: x, trend: convex}
	case bend.Hi < 0:
		return stretch{x: x, trend: concave}
	}
	if slope := p.DW.Taylor(variable).Range().Mag(); slope <= levelSlope {
		return stretch{x, level, slope}
	}
	return stretch{x: x}
}

// weigh returns (s, v) on x ∩ piece, and false if x meets a stretch of which nothing is known.
func (f profile) weigh(p *dynamics.Piece, x interval.Interval) (total weight, ok bool) {
	for _, s := range f {
		part, meets := interval.Intersect(s.x, x)
		if !meets {
			continue
		}
		if s.trend == unknown {
			return total, false
		}
		values := atEnds(p, part)
		variation := values.Width()
		if s.trend == level {
			variation = interval.MulUp(s.slope, part.Width())
			values = values.Widen(variation)
		}
		if !values.IsFinite() {
			return total, false
		}
		total, ok = weight{max(total.sup, supWeight(p, values)), interval.AddUp(total.variation, variation)}, true
	}
	return total, ok
}

// atEnds contains the values of w at the two ends of x ∩ piece.
func atEnds(p *dynamics.Piece, x interval.Interval) interval.Interval {
	core := p.Core()
	return interval.Hull(
		p.Enclose(p.W, interval.Interval{Lo: x.Lo, Hi: max(x.Lo, core.Lo)}, dynamics.Unit),
		p.Enclose(p.W, interval.Interval{Lo: min(x.Hi, core.Hi), Hi: x.Hi}, dynamics.Unit))
}
