package induced

import (
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/charts"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// The effort of the tiles: where to halve, and where to cut off.

// levels are the heights of the residual up to which a tile counts as smooth.
var levels = []float64{1e-14, 1e-13, 1e-12, 1e-11, 1e-10, 1e-9, 1e-8, 1e-6, 1e-4, 1e-2}

func isLow(c *chart, t tile, height ball.Upper, level float64) bool {
	return height.Mul(charts.Power(t.span, c.clock.Add(c.damping)).Hi()).AtMost(level)
}

// mostPassed limits the boxes of a wake.
const mostPassed = 1 << 14

// isSteep picks the slivers in which the density truly jumps.
func isSteep(b box) bool {
	return b.height.IsFinite() && !b.height.AtMost(1e-12) && b.span.Width() < 0x1p-16*b.span.Lo
}

func hasSpread(b box) bool { return b.span.Width() >= b.span.Lo/128 && b.span.Lo > 0 }

// worthFollowing gives up at a tip, and where a box would linger for very long.
func (w *wake) worthFollowing(b box) bool {
	return len(w.passed) < mostPassed && b.span.Width() < b.span.Lo/128 && charts.Pow(b.span.Lo, b.order.Mid) > 0x1p-9
}

func tileBudget() halving.Budget { return halving.Budget{Halvings: new(1500), Depth: 400} }

func looseWeight(weight, change taylor.Model, tile dynamics.Span) bool {
	return !(weight.Rad+change.Rad <= math.Abs(weight.Mid[0])/256) && tile.Width() > tile.Hi/256
}

// looseTile weighs the residual by the time that it lingers. Beside a neutral point an error is also needed at each point, and
// what is only known in the mean counts by a small power of its mass.
func (f *density) looseTile(c *chart, t tile, goal float64) bool {
	if t.span.Width() < 0x1p-44*t.span.Hi {
		return false
	}
	goal = max(goal, 1e-15)
	weight := t.span.Width() * charts.Pow(t.span.Hi, -c.order.Mid)
	if t.blur == 0 {
		return !(t.integral.Float()*weight/t.span.Width() <= goal/1000) || f.hasNeutral() && !(t.sup.AtMost(goal) || t.integral.AtMost(0x1p-200))
	}
	if f.hasNeutral() {
		weight = max(weight, charts.Pow(t.span.Hi, c.spike+c.damping.Mid)/256)
	}
	return t.blur*weight > goal/256 && t.blur > t.sup.Float()/16
}

// keepsTile stops where the radius is rounding, or comes from ranges.
func keepsTile(_ dynamics.Span, whole, first, second tile) halving.Choice {
	if whole.blur > 0 && first.blur > 0 && second.blur > 0 && first.blur+second.blur > 1.5*whole.blur {
		return halving.KeepHalves
	}
	return halving.GoOn
}

func loosePatch(p patch) bool {
	tame := p.damped.IsFinite() || p.span.Lo > 0
	return !(tame && p.share.Rad <= max(0x1p-48*math.Abs(p.share.Mid), 0x1p-56)) && p.span.Width() > 0x1p-48*p.span.Hi
}

// keepsPatch stops where halving gains nothing, and the halves share the radius. Beside a singular point one of them has it all.
func keepsPatch(_ dynamics.Span, whole, first, second patch) halving.Choice {
	less, more := min(first.share.Rad, second.share.Rad), max(first.share.Rad, second.share.Rad)
	if whole.span.Lo > 0 && whole.damped.IsFinite() && whole.share.Rad < 1.25*(less+more) && more < 4*less && less+more < 4*whole.share.Rad {
		return halving.KeepHalves
	}
	return halving.GoOn
}

// chooseCut balances the two terms of cutOff.
func (c *chart) chooseCut(p ball.Ball, integral, height ball.Upper) float64 {
	share := max(p.Mid*integral.Float()/(height.Float()*c.Length.Mid), 0x1p-800)
	cut := max(charts.Pow(share, 1/(1-c.spike)), 0x1p-800)
	if power := c.integrable(p).Mid; !(charts.Pow(cut, power)*(1+power/p.Mid) < 1) { // no cut is better
		return 1
	}
	return cut
}
