package tails

import (
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
)

// Beside a point, formulas are written in the distance u from it, which takes the place of x, and the digit n, which takes that of
// y. A formula in n alone, or in the phase θ alone, has that in the place of x.

var (
	origin   = exact.Int(0)
	one      = formula.Constant(exact.Int(1))
	anyPhase = ball.Closed(0, 1)
)

// digit is n = floor(S(u)) on one side of a point, where S falls from +∞ as u grows from 0.
type digit struct {
	Point exact.Number
	Side  int           // x = Point + Side·u
	S     *formula.Expr // in u

	argument *formula.Expr // of the floor, in x
	sign     int           // the argument is sign·S
}

// digitAt returns the digit of an argument that seems to tend to infinity at an end. Nothing is proved yet.
func digitAt(end dynamics.End, side int, argument *formula.Expr) (d digit, piles bool) {
	d = digit{Point: *end.Exact, Side: side, argument: argument}
	local := d.local(argument)
	d.sign = -germ(local.DX(), probeReach).Sign(probeReach)
	d.S = formula.Mul(formula.Constant(exact.Int(int64(d.sign))), local)
	return d, d.sign != 0 && d.spacing(probeReach).IsFinite()
}

// germ is that of a formula in u, for 0 < u ≤ reach and any y from 0 to 1.
func germ(e *formula.Expr, reach float64) formula.Germ { return e.Germ(origin, 1, reach, anyPhase) }

// bound contains the values of a formula in u, for 0 < u ≤ reach.
func bound(e *formula.Expr, reach float64) ball.Ball { return germ(e, reach).Range(0, reach) }

// spacing is the Λ of J1: at least 1/(u·|S′|), for 0 < u ≤ reach.
func (d digit) spacing(reach float64) ball.Upper {
	return bound(formula.Div(one, formula.Mul(formula.X(), d.S.DX())), reach).Mag()
}

// local returns a formula in u that equals one in x. It writes c/(k·a) as (c/k)·a⁻¹, so that such parts are seen to be alike.
func (d digit) local(e *formula.Expr) *formula.Expr {
	rescale := func(e *formula.Expr, x formula.Axis) *formula.Expr {
		return e.Rescaled(x, formula.UnitAxis, formula.UnitAxis, anyPhase)
	}
	return rescale(withReciprocals(rescale(e, formula.Axis{Start: d.Point, Length: exact.Int(int64(d.Side))})), formula.UnitAxis)
}

func withReciprocals(e *formula.Expr) *formula.Expr {
	return e.Replace(func(part *formula.Expr) *formula.Expr {
		op, a, b := part.Last()
		if op != formula.OpDiv || !a.Value().Defined() || a.IsZero() {
			return nil
		}
		if inner, factor, rest := b.Last(); inner == formula.OpMul && factor.Value().Defined() {
			a, b = formula.Div(a, factor), rest
		}
		return formula.Mul(a, formula.Pow(withReciprocals(b), exact.Int(-1)))
	})
}

// floor returns what floor(argument) equals, in terms of n, except at the cuts.
func (d digit) floor() *formula.Expr {
	if d.sign < 0 {
		return formula.Sub(formula.Constant(exact.Int(-1)), formula.Y())
	}
	return formula.Y()
}

// isLevel reports whether S is proved to be n at an end.
func (d digit) isLevel(end dynamics.End, n int) bool {
	g, level := end.Crossing()
	return g == d.argument && level.Sub(exact.Int(int64(d.sign*n))).IsZero()
}

// distance contains the u of the points of x.
func (d digit) distance(x dynamics.Span) dynamics.Span {
	from := func(x float64) dynamics.Span {
		return dynamics.SpanOf(ball.Exact(x).Sub(d.Point.Ball()).Mul(ball.Exact(float64(d.Side))))
	}
	return from(x.Lo).Join(from(x.Hi))
}

// place contains the x of the points of u.
func (d digit) place(u dynamics.Span) dynamics.Span {
	return dynamics.SpanOf(u.Ball().Mul(ball.Exact(float64(d.Side))).Add(d.Point.Ball())).Meet(dynamics.Unit)
}

// link says that a part of a formula has a value.
type link struct{ part, value *formula.Expr }

// unwind solves the equation e = value for e's operand, then for the operand of that, and so on, while just one operand varies and
// the operation can be undone. It needs the strict signs that a power and its base have where the equation is to hold.
func unwind(e, value *formula.Expr, sign func(*formula.Expr) int) (chain []link) {
	for e != nil {
		chain = append(chain, link{e, value})
		e, value = undo(e, value, sign)
	}
	return chain
}

func undo(e, value *formula.Expr, sign func(*formula.Expr) int) (operand, itsValue *formula.Expr) {
	op, a, b := e.Last()
	if a == nil || a.HasX() == b.HasX() {
		return nil, nil
	}
	operand, constant := a, b
	if b.HasX() {
		operand, constant = b, a
	}
	signed := func(like, e *formula.Expr) *formula.Expr {
		return formula.Mul(formula.Constant(exact.Int(int64(sign(like)))), e)
	}
	nonZero := constant.Value().Ball().Sign() != 0
	switch {
	case op == formula.OpAdd:
		return operand, formula.Sub(value, constant)
	case op == formula.OpSub && operand == a:
		return operand, formula.Add(value, constant)
	case op == formula.OpSub:
		return operand, formula.Sub(constant, value)
	case op == formula.OpNeg:
		return operand, formula.Apply(formula.OpNeg, value)
	case op == formula.OpMul && nonZero:
		return operand, formula.Div(value, constant)
	case op == formula.OpDiv && nonZero && operand == a:
		return operand, formula.Mul(value, constant)
	case op == formula.OpDiv && nonZero:
		return operand, formula.Div(constant, value)
	case op == formula.OpExp:
		return operand, formula.Apply(formula.OpLog, value)
	case op == formula.OpLog:
		return operand, formula.Apply(formula.OpExp, value)
	case op == formula.OpPow && sign(e)*sign(a) != 0 && e.Exponent().Ball().Sign() != 0:
		return operand, signed(a, formula.Pow(signed(e, value), exact.Int(1).Div(e.Exponent())))
	}
	return nil, nil
}
