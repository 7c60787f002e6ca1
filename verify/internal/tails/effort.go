package tails

import (
	"iter"
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/digits"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// This file holds the guesses and tolerances of the extension. An auditor need not read it: each proof is right whatever it
// returns.

const (
	// probeReach is the distance from an end within which a formula is asked whether it tends to infinity.
	probeReach = 0x1p-20
	// A tail starts at a digit between these, and its blocks end before the last.
	leastFirst, mostFirst, lastDigit = 4, 480, 0x1p200
)

// poles returns formulas with a kink wherever one of the arguments may have a pole.
func poles(arguments []*formula.Expr) (sizes []*formula.Expr) {
	for _, argument := range arguments {
		for _, step := range argument.Steps() {
			switch op, a, b := step.Formula.Last(); {
			case op == formula.OpDiv:
				sizes = append(sizes, b.Sizes()...)
			case op == formula.OpLog, op == formula.OpPow && step.Value.Ball().Mid < 0:
				sizes = append(sizes, a.Sizes()...)
			}
		}
	}
	return sizes
}

// about returns about the x at the distance u.
func (d digit) about(u float64) float64 { return d.Point.Ball().Mid + float64(float64(d.Side)*u) }

// guessCut returns about the u below the limit at which S = n. It comes from outside, since rounding may spoil S nearer the point.
func (d digit) guessCut(n, limit float64) float64 {
	near := limit / 16
	for near > 0x1p-500 && d.S.Float(near) <= n {
		near, limit = near/16, near
	}
	lo, hi := math.Float64bits(near), math.Float64bits(limit)
	for hi > lo+1 {
		if mid := lo + (hi-lo)/2; d.S.Float(math.Float64frombits(mid)) <= n {
			hi = mid
		} else {
			lo = mid
		}
	}
	return math.Float64frombits(hi)
}

// firstDigits returns digits at which a tail might start, in a segment of this width, if its branches are to be so short.
func (d digit) firstDigits(longest, width float64) (firsts []int) {
	u := width / 4
	for u > 0x1p-40 && !(math.Abs(d.S.DX().Float(u))*longest >= 1 && d.S.Float(u) >= leastFirst) {
		u *= 63.0 / 64
	}
	outermost := d.S.Float(width / 4)
	if !(math.Abs(outermost) < 1<<29) {
		outermost = 0
	}
	first := int(min(d.S.Float(u), outermost+mostFirst))
	return []int{max(first, leastFirst), max(first+max(first-int(outermost), 2)/2, leastFirst+1)}
}

// reachPast leaves room for the enclosure of the cut that lies at this distance.
func reachPast(u float64) float64 { return u * (1 + 0x1p-10) }

// brackets yields ever wider spans round u.
func brackets(u float64) iter.Seq[dynamics.Span] {
	return func(yield func(dynamics.Span) bool) {
		for share := 0x1p-51; share < 0.5 && yield(dynamics.Span{Lo: u - float64(u*share), Hi: u + float64(u*share)}); {
			share *= 4
		}
	}
}

// sumTolerance is the error of a tail's sum that is small beside the goal of a residual.
func sumTolerance(goal float64) float64 { return max(goal/16, 0x1p-52) }

// meanTolerance is an error of an integral that is small beside what the density's error causes, or beside the aim.
func meanTolerance(densityError ball.Upper, aim float64) float64 {
	return max(densityError.Float()/128, aim/4096, 0x1p-50)
}

// tileEnd returns the near end of the tile whose far end is at u; 0 for the last.
func tileEnd(u float64) float64 {
	if u < 0x1p-80 {
		return 0
	}
	return u * 0.75
}

func surveyCost(t term, layers int) int {
	return 4*work.GermStep*t.S.DX().Size() + 4*layers*(t.S.Cost()+t.product[ofDistance].DX().Cost()+t.product[ofDigit].Cost())
}

// layersPerSource is the number of layers of a tail that a growth rate takes together.
const layersPerSource = 3

// lastPreciseDigit keeps the cuts, and the slopes there, within the range of floats.
const lastPreciseDigit = 0x1p400

func negligible(rest, densityError ball.Upper) bool { return rest.Float() <= densityError.Float() }

func preciseBudget() halving.Budget { return halving.Budget{Depth: 3} }

func loosePrecise(share multi.Model, densityError ball.Upper) bool {
	return !(share.Defined() && share.Rad() <= 16*densityError.Float())
}

func preciseCost(terms multi.Model, degree int) int {
	return 2*degree*digits.ProductCost(terms, terms.Terms(), terms.Terms()) + terms.Terms()*terms.Terms()*digits.ProductCost(terms, 1, 1)
}

// blurred reports whether the enclosure of a cut is so wide, beside the length of a branch, that no coarse matrix would show mixing.
func (d digit) blurred(cut dynamics.Span) bool {
	return !(cut.Width()*math.Abs(d.S.DX().Float(d.distance(cut).Mid())) < 0x1p-9)
}
