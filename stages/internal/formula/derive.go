package formula

import (
	"math/big"

	"github.com/ergocert/ergocert/stages/internal/exact"
)

// rewrite builds a formula from the leaves up. The rule gets each node and the results for its operands,
// once, so that shared parts stay shared.
func (e *Expr) rewrite(done map[*Expr]*Expr, rule func(e, a, b *Expr) *Expr) *Expr {
	if e == nil {
		return nil
	}
	if _, ok := done[e]; !ok {
		done[e] = rule(e, e.a.rewrite(done, rule), e.b.rewrite(done, rule))
	}
	return done[e]
}

// AtY is the formula with a constant in the place of y.
func (e *Expr) AtY(y exact.Number) *Expr {
	return e.rewrite(map[*Expr]*Expr{}, func(e, a, b *Expr) *Expr {
		switch {
		case !e.HasY():
			return e
		case e.op == opY:
			return Constant(y)
		case e.b != nil:
			return binary(e.op, a, b)
		}
		return node(e.op, a, nil, e.value)
	})
}

func binary(op operation, a, b *Expr) *Expr {
	switch op {
	case opAdd:
		return Add(a, b)
	case opSub:
		return Sub(a, b)
	case opMul:
		return Mul(a, b)
	default:
		return Div(a, b)
	}
}

// DX is the derivative in x.
func (e *Expr) DX() *Expr { return e.derivative(opX, (*Expr).HasX) }

// DY is the derivative in y.
func (e *Expr) DY() *Expr { return e.derivative(opY, (*Expr).HasY) }

func (e *Expr) derivative(variable operation, varies func(*Expr) bool) *Expr {
	done := map[*Expr]*Expr{}
	return e.rewrite(done, func(e, da, db *Expr) *Expr {
		switch {
		case !varies(e):
			return zero
		case e.op == variable:
			return one
		case e.op == opAdd || e.op == opSub:
			return binary(e.op, da, db)
		case e.op == opMul:
			return Add(Mul(da, e.b), Mul(e.a, db))
		case e.op == opDiv:
			return Div(Sub(da, Mul(e, db)), e.b)
		case e.op == opLog && e.a.op == opAbs:
			return Div(done[e.a.a], e.a.a)
		case e.op == opLog:
			return Div(da, e.a)
		}
		return Mul(e.outerDerivative(), da)
	})
}

// outerDerivative is f′(a), for e = f(a).
func (e *Expr) outerDerivative() *Expr {
	switch e.op {
	case opNeg:
		return Neg(one)
	case opPowInt, opPow:
		return Mul(Constant(e.value), power(e.a, e.value.Sub(one.value)))
	case opSqrt:
		return Mul(Constant(half), power(e.a, half.Neg()))
	case opExp:
		return e
	case opSin:
		return unary(opCos, e.a)
	case opCos:
		return Neg(unary(opSin, e.a))
	case opAbs:
		return unary(opSign, e.a)
	default: // opSign, opKink
		return unary(opKink, e.a)
	}
}

var half = exact.FromRat(big.NewRat(1, 2))
