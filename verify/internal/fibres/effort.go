package fibres

import (
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/halving"
)

// This file only steers: each proof is right whatever it answers.

// discCost is about the operations of one rule of Lemma F2.
const discCost = 200

// The halvings for one inequality on a segment, and for one cell of an integral.
const boxHalvings, cellHalvings = 1 << 19, 1 << 12

// boxGuide steers the halving of boxes, on which a bound is to fall below limit.
type boxGuide struct {
	limit float64
	bound func(x, y dynamics.Span) ball.Upper
}

// hopeful reports whether halving a box may help.
func (g boxGuide) hopeful(b dynamics.Box) bool {
	return b.X.Width() > 0x1p-70 && b.Y.Width() > 0x1p-60 && g.bound(dynamics.Point(b.X.Mid()), dynamics.Point(b.Y.Mid())).Below(g.limit)
}

// inY reports whether y is more to blame than x.
func (g boxGuide) inY(b dynamics.Box) bool {
	return !g.bound(dynamics.Point(b.X.Mid()), b.Y).Beats(g.bound(b.X, dynamics.Point(b.Y.Mid())).Or(unknown))
}

// worthSlicing reports whether to halve an interval of y over which a derivative has no bound.
func worthSlicing(y dynamics.Span) bool { return y.Width() > 0x1p-8 }

// tolerance is the error that does not count, for each unit of length and of slope: 2^−bits, or what rounding does to
// the residuals of weights whose mass is huge.
func tolerance(bits int, mass ball.Upper, emphasis []ball.Upper) float64 {
	const ampleMass = 64
	steepness := 0.0
	for i, beta := range emphasis {
		steepness += float64(beta.Float() * float64((i+1)*(i+1)))
	}
	return max(math.Ldexp(1, -bits), 0x1p-44*(mass.Float()-ampleMass)*steepness)
}

// residualGoal is the goal that gives transfer.Residual this tolerance.
func residualGoal(tolerance float64) float64 { return 64 * tolerance }

// shareGuide steers the halving of one of several intervals of an integral.
type shareGuide struct{ slope, tolerance, floor float64 }

func newShareGuide(slope, tolerance float64, intervals int) shareGuide {
	return shareGuide{slope, slope * tolerance, 1 / float64(max(intervals, 1024))}
}

func (g shareGuide) loose(x dynamics.Span, share ball.Ball) bool {
	return !(share.Rad <= g.tolerance*(x.Width()+g.floor))
}

// compare stops at the two halves if what is left in them is rounding.
func (g shareGuide) compare(x dynamics.Span, whole, first, second ball.Ball) halving.Choice {
	if halves := first.Add(second); halves.Rad > 0.7*whole.Rad && halves.Rad < 0x1p-14*g.slope*x.Width() {
		return halving.KeepHalves
	}
	return halving.GoOn
}

// rightFirst starts with the half that is farther from the ends of the part, lest a singular end take all the halvings.
func rightFirst(x, part dynamics.Span) bool { return x.Lo-part.Lo < part.Hi-x.Hi }
