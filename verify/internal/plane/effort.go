package plane

import (
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
)

// The tolerances and retries of this package. Each proof is right whatever they are.

// coverDepth is how often a cell is quartered before its image counts as leaving the set.
const coverDepth = 8

// A column of the matrix may take this many steps of work, this many more for each of its cells, and so many passes.
const (
	columnWork, cellWork = 1 << 22, 1 << 15
	maxPasses            = 8
)

// firstTolerance is the share of a cell that the first pass may leave unplaced. It is never very fine, so that a row
// that is plainly false costs little.
func firstTolerance(bound float64) float64 { return max(bound/3, 1e-7) }

func nextTolerance(tolerance float64) float64 { return tolerance / 5 }

// halveY reports whether halving y would help a linear model more than halving x, from the errors of its three terms.
func halveY(ofX, ofY, ofCentre float64) bool { return ofY > float64(2*ofX)+ofCentre }

// negligible reports whether the lesser slope of a linear model is too small to divide by.
func negligible(q, p float64) bool { return q < 0x1p-30*p }

// refineAgain reports whether Lemma Q6 should be tried with its intervals halved once more.
func refineAgain(depth int, bound, before ball.Upper) bool {
	return depth < 4 && bound.Float() < 0.95*before.Float()
}

// The bounds on ∂φ/∂y in Lemma M2 take so many slices of y, and so many halvings of x in all.
const (
	slicesOfY        = 64
	maxSlopeHalvings = 1 << 12
)

// ordinaryPoint is a point of x at which a formula is hardly ever singular.
func ordinaryPoint(x dynamics.Span) dynamics.Span {
	return dynamics.Point(x.Lo + float64(0.41421356237*x.Width()))
}

// looseSlope reports whether to halve a tile with this bound on ∂φ/∂y.
func looseSlope(width float64, bound ball.Upper, atCentre func() ball.Upper) bool {
	return width > 0x1p-48 && (!bound.IsFinite() || width > 0x1p-12 && !(bound.Float() <= 1.01*atCentre().Float()))
}

// looseMean reports whether the mean of ψ over a rectangle should also be enclosed without its x-derivative.
func looseMean(mean ball.Ball) bool { return !mean.IsFinite() || mean.Rad > 0x1p-6 }

// clampTile is the length of the intervals of x on which Lemma M7 encloses a formula.
const clampTile = 0x1p-12

// clampEnds returns the interval of Lemma M7. For a power of y, a margin of V̄ balances the change against the slope.
func clampEnds(reached dynamics.Span, vertical float64) (lo, hi float64) {
	margin := max(vertical, 0x1p-30)
	return max(reached.Lo, margin), min(reached.Hi, 1-margin)
}
