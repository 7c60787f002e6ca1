package formula

import (
	"math"
	"math/big"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// Germ describes a formula beside an anchor: at the distance u, for 0 < u ≤ reach, it is defined and lies
// in Constant + u^Power·Factor. Either Factor is 0, or Power > 0, or Constant is 0.
type Germ struct {
	Constant, Power exact.Number
	Factor          interval.Interval
	reach           float64
}

// Germ returns the germ (Lemma G2) for x = anchor + side·u, with side ±1 and 0 < reach ≤ 1, and y in the interval.
// It returns false if the rules of docs/mathematics/germs.md do not give one.
func (e *Expr) Germ(anchor exact.Number, side int, reach float64, y interval.Interval) (Germ, bool) {
	return germOf(e.Steps(), -1, exact.Number{}, anchor, side, reach, y)
}

// germOf runs a program on germs. The slot given, if there is one, has the value level at the anchor.
func germOf(code []Step, given int, level, anchor exact.Number, side int, reach float64, y interval.Interval) (Germ, bool) {
	slots := make([]Germ, len(code))
	leaf := func(in *Step) Germ {
		switch {
		case in.HasY:
			return Germ{Constant: exact.Within(y)}
		case in.Op == OpX:
			return Germ{Constant: anchor, Power: one.value, Factor: interval.Point(float64(side))}
		}
		return Germ{Constant: in.Value}
	}
	if !(reach > 0 && reach <= 1) {
		return Germ{}, false
	}
	for i := range code {
		var g Germ
		switch in := &code[i]; {
		case in.Op == OpConstant || in.Op == OpX || in.Op == OpY:
			g = leaf(in)
		case (in.Op == OpAdd || in.Op == OpSub) && !in.HasY:
			g = in.onGerms(slots[in.A], slots[in.B]).pastCancellation(in.Formula, anchor, side)
		default:
			g = in.onGerms(slots[in.A], slots[in.B])
		}
		if g.reach = reach; i == given && g.Power.Enclosure().Lo > 0 {
			g.Constant = level
		}
		if slots[i] = g.normal(); !slots[i].defined() {
			return steepGerm(code, slots, leaf, reach)
		}
	}
	return slots[len(code)-1], true
}

func (g Germ) defined() bool { return g.Factor.IsFinite() && g.Constant.Enclosure().IsFinite() }

func (g Germ) flat() bool { return g.Factor.Lo == 0 && g.Factor.Hi == 0 }

// normal restores the invariant, by folding the constant into a term that does not tend to 0.
func (g Germ) normal() Germ {
	switch {
	case g.flat():
		g.Power = one.value
	case !(g.Power.Enclosure().Lo > 0):
		constant := g.Constant.Enclosure()
		g.Constant = exact.Number{}
		g = g.plusTerm(exact.Number{}, constant)
	}
	return g
}

// plusTerm adds u^power·factor. The higher power is folded into the lower by u^d ∈ [0, reach^d].
func (g Germ) plusTerm(power exact.Number, factor interval.Interval) Germ {
	if factor.Lo == 0 && factor.Hi == 0 {
		return g
	}
	if g.flat() {
		g.Power, g.Factor = power, factor
		return g
	}
	sign, decided := exact.Compare(power, g.Power)
	if !decided { // both are folded into a power below them
		low := powerBelow(interval.Hull(power.Enclosure(), g.Power.Enclosure()))
		g.Power, g.Factor = low, g.Factor.Mul(interval.New(0, g.reach).Pow(g.Power.Sub(low).Enclosure()))
	} else if sign < 0 {
		g.Power, g.Factor, power, factor = power, factor, g.Power, g.Factor
	}
	if sign != 0 || !decided {
		factor = factor.Mul(interval.New(0, g.reach).Pow(power.Sub(g.Power).Enclosure()))
	}
	g.Factor = g.Factor.Add(factor)
	return g
}

// powerBelow is a multiple of 2⁻²⁰ that lies just below some powers.
func powerBelow(powers interval.Interval) exact.Number {
	if !powers.IsFinite() || powers.Mag() > 1<<20 {
		return undefinedNumber
	}
	return exact.FromRat(big.NewRat(int64(math.Floor(powers.Lo*(1<<20)))-1, 1<<20))
}

// Range (Lemma G3, as are the methods below) contains the values for u in [lo, hi] ∩ (0, reach]. An end is infinite if they may be unbounded.
func (g Germ) Range(lo, hi float64) interval.Interval {
	power, size := g.Power.Enclosure(), interval.Point(1)
	switch {
	case g.Power.IsZero():
	case lo == 0 && power.Hi <= 0:
		size = interval.New(1, math.Inf(1))
		size.Lo = interval.Point(hi).Pow(power).Lo
	case lo == 0 && power.Lo <= 0:
		size = interval.New(0, math.Inf(1))
	default:
		size = interval.New(lo, hi).Pow(power)
	}
	return g.Constant.Enclosure().Add(g.Factor.Mul(size))
}

func (g Germ) values() interval.Interval { return g.Range(0, g.reach) }

// AbsIntegral bounds the integral of the absolute value over 0 < u ≤ h ≤ reach. It is +Inf unless Power > −1.
func (g Germ) AbsIntegral(h float64) float64 {
	next := g.Power.Enclosure().Shift(1)
	if !(next.Lo > 0) {
		return math.Inf(1)
	}
	return interval.AddUp(interval.MulUp(g.Constant.Enclosure().Mag(), h), interval.Point(h).Pow(next).Div(next).Scale(g.Factor.Mag()).Hi)
}

// Sign is 1 or −1 if the formula is proved to have that strict sign, and otherwise 0.
func (g Germ) Sign() int {
	switch values, constant := g.values(), g.Constant.Enclosure(); {
	case values.Lo > 0 || constant.Lo >= 0 && g.Factor.Lo > 0:
		return 1
	case values.Hi < 0 || constant.Hi <= 0 && g.Factor.Hi < 0:
		return -1
	}
	return 0
}

// NonNegative reports whether the formula is proved to be at least 0.
func (g Germ) NonNegative() bool { return g.values().Lo >= 0 }
