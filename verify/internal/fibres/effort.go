package fibres

import (
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
)

// This file only steers: each proof is right whatever it answers.

// discCost is about the operations of one rule of Lemma F2.
const discCost = 200

// boxGuide steers the halving of boxes, on which a bound is to fall below limit.
type boxGuide struct {
	bound    func(x, y dynamics.Span) float64
	limit    float64
	halvings int
}

func newBoxGuide(limit float64, bound func(x, y dynamics.Span) float64) *boxGuide {
	return &boxGuide{bound, limit, 1 << 19}
}

// side returns 0 to halve x and 1 to halve y, whichever is more to blame, and whether there is any hope.
func (g *boxGuide) side(x, y dynamics.Span) (side int, hopeful bool) {
	column, row := dynamics.Point(x.Mid()), dynamics.Point(y.Mid())
	if !(g.bound(column, y) < g.bound(x, row)) {
		side = 1
	}
	g.halvings--
	return side, g.halvings > 0 && x.Width() > 0x1p-70 && y.Width() > 0x1p-60 && g.bound(column, row) < g.limit
}

// worthSlicing reports whether to halve an interval of y over which a derivative has no bound.
func worthSlicing(y dynamics.Span) bool { return y.Width() > 0x1p-8 }

// tolerance is the error that does not count, for each unit of length and of slope: 2^−bits, or what rounding does to
// the residuals of weights whose mass is huge.
func tolerance(bits int, mass float64, emphasis []float64) float64 {
	const ampleMass = 64
	steepness := 0.0
	for i, beta := range emphasis {
		steepness += float64(beta * float64((i+1)*(i+1)))
	}
	return max(math.Ldexp(1, -bits), 0x1p-44*(mass-ampleMass)*steepness)
}

// residualGoal is the goal that gives transfer.Residual this tolerance.
func residualGoal(tolerance float64) float64 { return 64 * tolerance }

// tileGuide steers the halving of one of several tiles of an integral.
type tileGuide struct {
	slope, tolerance, floor float64
	halvings                int
}

func newTileGuide(slope, tolerance float64, tiles int) *tileGuide {
	return &tileGuide{slope, slope * tolerance, 1 / float64(max(tiles, 1024)), 1 << 12}
}

func (g *tileGuide) halve(x dynamics.Span, share ball.Ball) bool {
	if share.Rad <= g.tolerance*(x.Width()+g.floor) || g.halvings == 0 {
		return false
	}
	g.halvings--
	return true
}

// settled reports whether what is left in the two halves is rounding.
func (g *tileGuide) settled(x dynamics.Span, whole, halves ball.Ball) bool {
	return halves.Rad > 0.7*whole.Rad && halves.Rad < 0x1p-14*g.slope*x.Width()
}

// rightFirst starts with the half that is farther from the ends of the part, lest a singular end take all the halvings.
func (g *tileGuide) rightFirst(x, part dynamics.Span) bool { return x.Lo-part.Lo < part.Hi-x.Hi }
