package effort

import (
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/halving"
)

// WeightDetails are the details in which Lemma D1 is tried, in order. In the detail d, w is enclosed on intervals no
// longer than 1/d, which is sharper and slower.
func WeightDetails() []float64 { return []float64{0, 32, 256} }

// DetailSuffices reports whether the constants A and B leave room under their aims for what follows from them.
func DetailSuffices(a, b ball.Upper, aimA, aimB float64) bool {
	return a.Float() < aimA && 1.02*b.Float() < aimB
}

// WeightDepth is how often an interval is halved for a bound on w and its variation.
const WeightDepth = 26

// CutReach is the distance from a cut within which w is enclosed, to bound its limit there.
const CutReach = 0x1p-52

// WideWeight reports whether an enclosure of w with this radius is worth improving.
func WideWeight(radius float64) bool { return !(radius <= 0.005) }

// LooseVariation reports whether a bound on the variation of w is infinite, or large and far above w's radius.
func LooseVariation(variation ball.Upper, radius float64) bool {
	return !variation.IsFinite() || variation.Float() > 0x1p-10 && variation.Float() > 16*radius
}

// LooseWeight reports whether an enclosure of w is much wider than the hull of the values at the ends.
func LooseWeight(radius, ofEnds float64) bool { return radius > float64(1.5*ofEnds)+0.005 }

// IsLevel reports whether a bound on |w′| is too small to matter.
func IsLevel(slope float64) bool { return slope <= 0x1p-10 }

// ShapeHalvings is how often Lemma D10 may halve a stretch of one piece.
const ShapeHalvings = 2048

// LeastRate returns about the least rate below 1 that holds, or one near 1 if none does.
func LeastRate(holds func(rate float64) bool) float64 {
	lo, hi := 0.0, 1-0x1p-14
	for range 30 {
		if mid := (lo + hi) / 2; holds(mid) {
			hi = mid
		} else {
			lo = mid
		}
	}
	return hi
}

// RoundsToShrink returns about the least k ≥ 0 with aᵏ ≤ factor, for 0 < a < 1.
func RoundsToShrink(rate ball.Upper, factor float64) int {
	a := rate.Float()
	if k := math.Ceil(ball.Exact(max(factor, 1e-250)).Log().Mid / ball.Exact(a).Log().Mid); k > 0 {
		return int(min(k, 1<<30))
	}
	return 0
}

// Bound is an upper bound of an integral over an interval, as Lemma D7 found it.
type Bound struct {
	Value    ball.Upper
	Doubt    float64 // the part of it that halving the interval might remove
	Modelled bool    // by a model whose radius rounding could explain
}

// Residual steers the halving of Lemma D7. An interval S is halved while its doubt exceeds tolerance·(|S| + floor).
type Residual struct{ tolerance, floor float64 }

// NewResidual aims at a bound of about goal, for so many intervals between cuts. Rounding grows with the lines.
func NewResidual(goal float64, intervals, lines int) Residual {
	return Residual{max(goal/64, 4e-15*math.Sqrt(float64(lines))), 0.25 / float64(intervals)}
}

// Budget is that of one interval between cuts.
func (Residual) Budget() halving.Budget { return halving.Budget{Halvings: new(4000)} }

// Loose reports whether to halve the interval that has this bound.
func (r Residual) Loose(lo, hi float64, b Bound) bool {
	return !(hi-lo < 0x1p-46*hi || b.Doubt <= r.tolerance*(hi-lo+r.floor) || !b.Modelled && b.Doubt <= 0x1p-54)
}

// CompareResiduals stops at the two halves if the doubt that is left in them is rounding.
func CompareResiduals[R any](_ R, whole, first, second Bound) halving.Choice {
	if whole.Modelled && first.Modelled && second.Modelled && first.Doubt+second.Doubt > 0.7*whole.Doubt {
		return halving.KeepHalves
	}
	return halving.GoOn
}

// TryModel reports whether an interval is long enough for a model.
func TryModel(lo, hi float64) bool { return hi-lo > 0x1p-48*hi }

// CloseModel reports whether rounding could explain the radius of a model.
func CloseModel(radius float64) bool { return radius < 1e-9 }

// StepDepth is how often Lemma D8 halves an interval.
const StepDepth = 8

// Bent reports whether the terms past the linear one count in Lemma D8.
func Bent(rest, linear ball.Upper) bool { return rest.Float() > max(linear.Float()/50, 1e-15) }
