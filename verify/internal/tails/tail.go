package tails

import (
	"errors"
	"fmt"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/problem"
)

// Tail is the branches with the digits n ≥ First, for which J1 is proved. On each, H(u) = Y(n) + θ·Step(n), where the phase θ
// runs over (0,1), and T = U(θ).
type Tail struct {
	dynamics.Segment // from the point to the cut at which S = First
	digit
	Branch  int
	First   int
	H       *formula.Expr    // in u
	Y, Step *formula.Expr    // in n; Step(n) = Y(n + 1) − Y(n)
	Outer   *dynamics.System // U

	outer  *formula.Expr // U
	slope  *formula.Expr // T′ as it stands in observables, in u and n; or nil
	length dynamics.Span // contains that of the segment
	reach  float64       // J1 holds for u up to this, which is past the cut
}

// cutEnd returns the end at which the tail meets the pieces.
func (t *Tail) cutEnd() dynamics.End {
	if t.Side > 0 {
		return t.Hi
	}
	return t.Lo
}

// newTail cuts a tail off a segment, on which the map has the given formula. If it fails, it tries with a shorter one.
func (b *builder) newTail(within dynamics.Segment, d digit, formulaOfT *formula.Expr) (t *Tail, err error) {
	for _, first := range d.firstDigits(b.longest, within.Hull().Width()) {
		t = &Tail{Segment: within, digit: d, First: first}
		if err = t.cutOff(b.allowance); err == nil {
			err = b.factor(t, formulaOfT)
		}
		if err == nil {
			return t, nil
		}
	}
	return nil, err
}

// cutOff shortens the segment to the tail, and proves part 1 of J1.
func (t *Tail) cutOff(allowance *effort.Allowance) error {
	cut, _ := t.IntegerNear(t.argument, t.about(t.guessCut(float64(t.First), t.Hull().Width())), allowance)
	if !t.isLevel(cut, t.First) {
		return fmt.Errorf("no point is found at which the digit reaches %d; they shrink too slowly or too fast, or a range blurs them", t.First)
	}
	if t.Side > 0 {
		t.Hi = cut
	} else {
		t.Lo = cut
	}
	if core := t.Core(); !(core.Lo < core.Mid() && core.Mid() < core.Hi) || t.blurred(cut.At) {
		return errors.New("their ends are known too roughly to tell them apart")
	}
	t.length = t.distance(cut.At)
	t.reach = max(t.length.Hi, reachPast(t.length.Hi))
	if t.S.MayJump() || !germ(t.S, t.reach).Defined() || t.signOf(t.S.DX()) >= 0 || !t.spacing(t.reach).IsFinite() {
		return errors.New("the argument of floor is not proved to be monotone there")
	}
	return nil
}

// factor proves parts 2 and 3 of J1, for the innermost H that will do among the parts of S. That one has no constant factor,
// so it also stands in the multiples of T.
func (b *builder) factor(t *Tail, formulaOfT *formula.Expr) error {
	parts, err := t.inDigit(b.allowance, formulaOfT)
	if err != nil {
		return err
	}
	if len(parts) != 1 {
		return errors.New("T has a kink or a jump among them that is not at the same place in each")
	}
	err = errors.New("T is not seen to be one function of the place within a branch. It must hold x and the digit only in expressions " +
		"that are linear in a part of the argument of floor, and that run between the same two numbers on each branch, as 1/x - floor(1/x) does")
	local := t.local(parts[0].Formula)
	for _, l := range slices.Backward(unwind(t.S, formula.X(), t.signOf)) {
		t.H, t.Y, t.Step = l.part, l.value, nil
		outer := t.inPhase(local, func(step *formula.Expr) { t.Step = step })
		if outer == nil || t.Step == nil {
			continue
		}
		if !t.distortion(t.reach).IsFinite() {
			err = errors.New("their distortion is not proved to be bounded")
			continue
		}
		unit := problem.Frame{X: formula.UnitAxis, Y: formula.UnitAxis}
		alone := &problem.Problem{Format: 3, Frame: unit, Branches: []problem.Branch{{Lo: origin, Hi: exact.Int(1), T: outer}}}
		t.outer = outer
		if t.Outer, err = dynamics.New(b.ctx, alone); err != nil {
			return fmt.Errorf("for T as a function of the place within a branch, from 0 to 1: %w", err)
		}
		return nil
	}
	return err
}

// signOf returns the strict sign of a formula in u on the tail, or 0.
func (t *Tail) signOf(e *formula.Expr) int { return germ(e, t.reach).Sign(t.reach) }

// inDigit returns parts that tile the tail, with formulas in x and n that equal e there, except at the cuts.
func (t *Tail) inDigit(allowance *effort.Allowance, e *formula.Expr) (parts []dynamics.Part, err error) {
	for _, argument := range floorArguments(e) {
		split, err := t.Split(allowance, argument)
		if err != nil {
			return nil, err
		}
		if len(split) == 1 && formula.Same(t.local(split[0][0].Formula), t.local(t.argument)) {
			floor := formula.Apply(formula.OpFloor, argument)
			e = e.Replace(func(part *formula.Expr) *formula.Expr { return ifSame(part, floor, t.floor()) })
		} else if !bound(t.local(argument), probeReach).IsFinite() {
			return nil, errors.New("a second floor, with another argument, jumps infinitely often there; write the digit in the same way throughout")
		}
	}
	split, err := t.Split(allowance, e)
	for _, part := range split {
		parts = append(parts, dynamics.Part{Segment: part[0].Segment, Formula: t.dividedOut(part[0].Formula)})
	}
	return parts, err
}

// dividedOut returns a formula in x and n that equals e on the tail, with 1/x − n for (1 − n·x)/x.
func (t *Tail) dividedOut(e *formula.Expr) *formula.Expr {
	return e.Replace(func(part *formula.Expr) *formula.Expr {
		if op, a, b := part.Last(); op == formula.OpDiv && a.HasX() && a.HasY() && b.HasX() && !b.HasY() && t.signOf(t.local(b)) != 0 {
			return over(t.dividedOut(a), b)
		}
		return nil
	})
}

// over returns e/d, term by term, for a d that is defined and not 0.
func over(e, d *formula.Expr) *formula.Expr {
	return e.Replace(func(part *formula.Expr) *formula.Expr {
		switch op, a, b := part.Last(); {
		case formula.Same(part, d):
			return one
		case op == formula.OpMul && !a.HasX():
			return formula.Mul(a, over(b, d))
		case op == formula.OpMul && !b.HasX():
			return formula.Mul(over(a, d), b)
		case (op == formula.OpAdd || op == formula.OpSub) && part.HasX() && part.HasY():
			return nil
		}
		return formula.Div(part, d)
	})
}

// noteSlope takes the formula that stands for T′ in the observables, if there is one.
func (t *Tail) noteSlope(allowance *effort.Allowance, slope *formula.Expr) {
	if slope == nil {
		return
	}
	if parts, _ := t.inDigit(allowance, slope.WithoutStairs()); len(parts) == 1 {
		t.slope = t.local(parts[0].Formula)
	}
}

// ifSame returns by if two formulas are the same, and otherwise nil.
func ifSame(a, b, by *formula.Expr) *formula.Expr {
	if formula.Same(a, b) {
		return by
	}
	return nil
}

// inPhase returns a formula in θ that equals e, a formula in u and n, on every branch; or nil. It tells found each formula of
// Step that it comes by.
func (t *Tail) inPhase(e *formula.Expr, found func(step *formula.Expr)) *formula.Expr {
	complete := true
	e = e.Replace(func(part *formula.Expr) *formula.Expr {
		if part.HasX() && part.HasY() {
			return t.linearInPhase(part, found)
		}
		complete = complete && !part.HasX() && !part.HasY()
		return part
	})
	if !complete {
		return nil
	}
	return e
}

// linearInPhase is Lemma J2. If e is a(n)·H(u) + b(n), and has the same values at the two ends of every branch, it returns e
// as a formula in θ; and otherwise nil.
func (t *Tail) linearInPhase(e *formula.Expr, found func(step *formula.Expr)) *formula.Expr {
	alone := true // whether u stands in H alone
	f := e.Replace(func(part *formula.Expr) *formula.Expr {
		if formula.Same(part, t.H) {
			return formula.Y()
		}
		op, _, _ := part.Last()
		if alone = alone && op != formula.OpX; op == formula.OpY {
			return formula.X()
		}
		return nil
	}) // in n and H
	if !alone || !f.AffineInY() {
		return nil
	}
	from, to := t.constantValue(f.At(nil, t.Y)), t.constantValue(f.At(nil, t.Y.At(formula.Add(formula.X(), one), nil)))
	rise := to.Sub(from)
	if !rise.Defined() {
		return nil
	}
	if rise.Ball().Sign() != 0 {
		found(formula.Div(formula.Constant(rise), f.DY()))
	}
	return formula.Add(formula.Constant(from), formula.Mul(formula.Constant(rise), formula.X()))
}

// constantValue returns the value of a formula in n, if that is proved to be the same for all real n ≥ First: the formula is
// analytic there, and constant on an interval.
func (t *Tail) constantValue(e *formula.Expr) exact.Number {
	first := float64(t.First)
	value := e.Exact(exact.FromFloat(first))
	if !e.Exact(exact.Parameter(ball.Closed(first, first+0.25))).Sub(value).IsZero() || !t.analytic(e) {
		return exact.Number{}
	}
	return value
}

// analytic reports whether a formula in n that is defined at First is proved to be analytic from there on. It is if no divisor,
// base, or operand of a logarithm or of a switch is ever 0.
func (t *Tail) analytic(e *formula.Expr) bool {
	reach := ball.AtMost(1).Div(ball.AtLeast(float64(t.First))).Float()
	for _, step := range e.Steps() {
		_, a, b := step.Formula.Last()
		switch whole, isWhole := step.Value.SmallInt(); step.Op { //nolint:exhaustive // the rest are analytic everywhere
		case formula.OpDiv:
			a = b
		case formula.OpPow:
			if isWhole && whole >= 0 {
				continue
			}
		case formula.OpLog, formula.OpAbs, formula.OpSign, formula.OpKink:
		case formula.OpMax, formula.OpFloor, formula.OpStair:
			return false
		default:
			continue
		}
		if op, _, _ := a.Last(); op != formula.OpExp && germ(a.At(formula.Div(one, formula.X()), nil), reach).Sign(reach) == 0 {
			return false
		}
	}
	return true
}

// distortion is the κ of J1, for the branches within the reach: at least |Step|·|H″|/H′².
func (t *Tail) distortion(reach float64) ball.Upper {
	slope := t.H.DX()
	longest := bound(t.H, reach).Radius().Times(2).Or(t.Step.Value().Ball().Mag())
	return longest.Mul(bound(formula.Div(slope.DX(), formula.Mul(slope, slope)), reach).Mag())
}

// longest is at least the length of each branch that lies within the reach.
func (t *Tail) longest(reach float64) ball.Upper {
	return bound(formula.Div(one, t.S.DX()), reach).Mag()
}

// cut contains the u at which S = n, for an n ≥ First; or reports false.
func (t *Tail) cut(n float64) (dynamics.Span, bool) {
	at := func(u float64) ball.Ball { return t.S.Ball(ball.Exact(u), ball.Ball{}) }
	for u := range brackets(t.guessCut(n, t.reach)) {
		if 0 < u.Lo && u.Hi <= t.reach && at(u.Lo).Lo().AtLeast(n) && at(u.Hi).Hi().AtMost(n) {
			return u, true
		}
	}
	return dynamics.Span{}, false
}
