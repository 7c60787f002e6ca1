package ranges

import (
	"cmp"
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// The tolerances and retries of this package. The proofs are right whatever these functions return.

// singular reports whether a derivative of T seems to need germs near an end.
func singular(derivative *formula.Expr, near dynamics.Span) bool {
	return !derivative.Ball(near.Ball(), ball.Ball{}).IsFinite()
}

// detail is how finely Lemma U3 is worked out. Each one costs a few times as much as the one before.
type detail int

// driftDetail serves for the drift, on which little depends.
const driftDetail detail = 0

// levels is the number of intervals of t on which the cancellation is bounded.
func (d detail) levels() int { return 2048 << (2 * d) }

// worthCancelling reports whether to bound the cancellation, given the bound without it.
func worthCancelling(gross ball.Upper, pieces int) bool { return gross.Float() > 0 && pieces <= 64 }

// worthTrying reports whether to go on to this detail: there is a goal, and the last bound is above it but fell enough.
func (d detail) worthTrying(last, previous ball.Upper, goal float64) bool {
	bound, before := last.Float(), previous.Float()
	return goal > 0 && d <= 3 && !(bound <= goal || bound-goal > 3*(before-bound))
}

// goalFor leaves the residual at the centre out of the aim for the box.
func goalFor(aim float64, atCentre ball.Upper) float64 {
	return float64((aim - atCentre.Float()) * (1 - 0x1p-30))
}

// centreGoal is the bound to aim at for the residual at the centre.
func centreGoal(aim float64, moved ball.Upper) float64 { return cmp.Or(aim, moved.Float()) / 8 }

// tiling steers the tiles of a part of one cell.
type tiling struct {
	longest, tolerance float64
	halving.Budget
}

func (d detail) tiling(part dynamics.Span) tiling {
	scale := math.Ldexp(1, -int(d))
	return tiling{min((part.Hi-part.Lo)/3, 0x1p-6) * scale, 0x1p-12 * scale, halving.Budget{Halvings: new(200 << d)}}
}

func (t tiling) tooLong(s dynamics.Span) bool { return s.Hi-s.Lo > t.longest }

// loose reports whether to halve a tile without a close model. Within the enclosure of a moving end that gains nothing.
func (t tiling) loose(f *flow, s dynamics.Span, whole motion) bool {
	end := f.from(s).near
	blurred := s.Lo <= end.Hi && end.Lo <= s.Hi && s.Hi-s.Lo < 2*(end.Hi-end.Lo)
	return !(whole.modelled || whole.variation.AtMost(t.tolerance) || blurred && whole.variation.IsFinite())
}

// closeModel reports whether a model of v′ is good enough to be used alone.
func closeModel(gradient taylor.Model) bool {
	return gradient.IsFinite() && gradient.Rad <= 0.25*(1+math.Abs(gradient.Mid[0]))
}

// bootstraps is how often Lemma U5 is applied, and mostRounds limits its k.
const bootstraps, mostRounds = 200, 1 << 16

// rounds returns a k for which Aᵏ·variation is small beside the variation that is left for good.
func rounds(a, variation, settled ball.Upper) int {
	return min(effort.RoundsToShrink(a, settled.Float()/(4*variation.Float())), mostRounds)
}

// improves reports whether another round of Lemma U5 is worth trying.
func improves(next, before ball.Upper) bool { return next.Float() < 0.9999*before.Float() }
