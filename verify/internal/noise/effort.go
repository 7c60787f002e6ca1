package noise

import (
	"math"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// This file holds the tolerances of the residuals. An auditor need not read it: each proof is right whatever it
// returns.

// tiling steers the tiles of Lemma N4. An error of the curves reaches the residual multiplied by 2/width.
type tiling struct {
	tolerance, floor float64
	jitter           float64 // what the rounding of x does to a curve
	halving.Budget
}

const tileHalvings = 2048

func newTiling(goal, width float64, cells int) tiling {
	return tiling{tolerance: goal * width / 128, floor: 0.25 / float64(cells)}
}

// within returns the guide for one window, given a tile that is constant on all of it.
func (t tiling) within(w window, whole tile) tiling {
	t.jitter, t.Halvings = 0x1p-50*w.x.Hi*whole.rest.Rad/max(w.x.Width(), 0x1p-50), new(tileHalvings)
	return t
}

// loose reports whether a tile is worth improving: its error counts, and rounding does not explain it. The tolerance rises as
// the halvings are spent, so that one place cannot take them all.
func (t tiling) loose(of tile) bool {
	width, rounding := of.y.Width(), 0x1p-48*max(-of.y.Lo, of.y.Hi, 0x1p-10)
	allowed := float64(t.tolerance*(width+t.floor)) + float64(t.jitter*width) + float64(rounding*math.Abs(of.rest.Mid[1]))
	return !(width < 4*rounding || width*of.rest.Rad <= math.Ldexp(allowed, max(tileHalvings-*t.Halvings-256, 0)/32))
}

// compare keeps a tile whose model its halves do not improve, since that is rounding too.
func (tiling) compare(_ dynamics.Span, whole, first, second tile) halving.Choice {
	if whole.rest.Rad < 0x1p-16*math.Abs(whole.rest.Mid[1]) && first.rest.Rad+second.rest.Rad > 1.4*whole.rest.Rad {
		return halving.KeepWhole
	}
	return halving.GoOn
}

// withMiddles adds the middle of each cell to the breaks, since a model of Gaussian noise loses terms on a whole one.
func withMiddles(breaks, mesh []dynamics.Span) []dynamics.Span {
	breaks = slices.Clip(breaks)
	for _, cell := range mesh {
		breaks = append(breaks, dynamics.Point(cell.Mid()))
	}
	return breaks
}

// sharper reports whether a model is better than another.
func sharper(m, than taylor.Model) bool { return m.IsFinite() && !(than.Rad <= m.Rad) }

// appendBreaks adds the spans of t on which an end of the window stays in one tile, with a margin for rounding.
func (e term) appendBreaks(breaks []dynamics.Span) []dynamics.Span {
	for _, shift := range []ball.Ball{e.from, e.to} {
		margin := float64(0x1p-51*(1+math.Abs(shift.Mid))) + shift.Rad
		for i := range e.curve {
			t := dynamics.Span{Lo: e.curve[i].y.Lo - shift.Mid + margin, Hi: e.curve[i].y.Hi - shift.Mid - margin}
			if e.mirrored {
				t = dynamics.Span{Lo: -t.Hi, Hi: -t.Lo}
			}
			if t.Width() > 4*margin && !t.Misses(dynamics.Unit) {
				breaks = append(breaks, t)
			}
		}
	}
	return breaks
}

// driftIsLoose reports whether the bound on |T − T_0| over a span is well above that at its middle, and counts.
func driftIsLoose(x dynamics.Span, bound, atMiddle ball.Upper) bool {
	return !(bound.Float() <= float64(1.125*atMiddle.Float())+0x1p-45) && x.Width() > 0x1p-36
}

func driftBudget() halving.Budget { return halving.Budget{Halvings: new(1024)} }
