package variance

import (
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// This file holds the tolerances and guesses of the extension. An auditor need not read it: each proof is right whatever
// it returns.

const (
	widestTile    = 0x1p-10 // so that the ranges on the tiles follow the function
	narrowestTile = 0x1p-50
	maxHalvings   = 1 << 15

	// The work of the layers at one end, in steps of germs, and that of choosing levels, for each tile.
	layersCost, levelsCost = 200, 400
)

// germReach is the distance from a singular end, whose enclosure has this width, within which the tiles are layers.
func germReach(width float64) float64 { return max(0x1p-45, 4*width) }

func tooLong(x dynamics.Span) bool { return x.Width() > widestTile }

// surveyEffort steers the halving of tiles. It counts only the halvings that a survey could do without.
type surveyEffort struct{ halvings int }

func (e *surveyEffort) mayHalve(t stretch) bool {
	return t.length.Float() > narrowestTile && (!t.isFinite() || e.halvings < maxHalvings)
}

// compare takes the halves if the whole will not do, or they give much better bounds.
func (e *surveyEffort) compare(_ dynamics.Span, whole, left, right stretch) halving.Choice {
	switch {
	case !whole.isFinite():
		return halving.GoOn
	case isNegligible(whole.slopes):
		return halving.KeepWhole
	case left.isFinite() && right.isFinite() &&
		(left.variation().Float()+right.variation().Float() < 0.75*whole.variation().Float() || ball.Hull(left.values, right.values).Rad < 0.85*whole.values.Rad):
		e.halvings++
		return halving.GoOn
	}
	return halving.KeepWhole
}

// isRough reports whether a model is so poor that a germ may do better.
func isRough(model taylor.Model) bool { return !(model.Rad <= model.Range().Mag().Float()/128) }

// isNegligible reports whether an enclosure is so narrow that nothing is to be gained, as in the tail of a bump.
func isNegligible(values ball.Ball) bool { return values.Rad < 0x1p-200 }

// worthTakingOff reports whether a constant term makes up nearly all of a mean.
func worthTakingOff(offset, average float64) bool {
	return math.Abs(offset) > 16*max(math.Abs(average-offset), 1)
}

// guessK returns about the least K_E ≥ 1 that suffices, or a large one if none does.
func guessK(suffices func(k float64) bool) float64 {
	k := 1.0
	for k < 0x1p60 && !suffices(k) {
		k *= 2
	}
	return k
}

// levelsPay reports whether levels that are so far apart, with this price for what lies outside them, do better than the
// whole range of φ°, which has no such price.
func levelsPay(width float64, outside, norm ball.Upper, values ball.Ball) bool {
	return float64(width*norm.Float()/2)+outside.Float() < values.Rad*norm.Float()
}

// residualGoal is a residual that is small beside the error that the density has caused.
func residualGoal(carried ball.Upper) float64 { return carried.Float() / 4 }

// integralTolerance is an error of ∫φq̃ that is small beside that of the pairing, or is at the level of rounding.
func integralTolerance(pairing ball.Upper, centre float64, sup ball.Upper) float64 {
	return max(pairing.Or(ball.Unbounded()).Float()/256, 0x1p-47*math.Abs(centre)*sup.Float())
}
