package formula

import (
	"math/big"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/interval"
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

// AtY is the formula with a constant in the place of y. It may be defined where the formula is not.
func (e *Expr) AtY(y exact.Number) *Expr {
	return e.rewrite(map[*Expr]*Expr{}, func(e, a, b *Expr) *Expr {
		switch {
		case !e.HasY():
			return e
		case e.op == OpY:
			return Constant(y)
		case e.op == OpMul:
			return Mul(a, b)
		case e.op == OpDiv:
			return Div(a, b)
		}
		return e.on(a, b)
	})
}

// DX is the derivative in x.
func (e *Expr) DX() *Expr {
	e.derive.Do(func() { e.dx = e.derivative((*Expr).HasX) })
	return e.dx
}

// DY is the derivative in y.
func (e *Expr) DY() *Expr { return e.derivative((*Expr).HasY) }

func (e *Expr) derivative(varies func(*Expr) bool) *Expr {
	done := map[*Expr]*Expr{}
	return e.rewrite(done, func(e, da, db *Expr) *Expr {
		switch {
		case !varies(e) || e.calls(vanishing):
			return zero
		case e.calls("log") && e.a.calls("abs"): // this has a germ where the sign over the absolute value has none
			return Div(done[e.a.a], e.a.a)
		case e.calls("log"):
			return Div(da, e.a)
		}
		return e.chainRule(da, db)
	})
}

func (e *Expr) calls(name string) bool { return e.op == OpCall && e.f.name == name }

// chainRule is the derivative of a formula that varies, from those of its operands.
func (e *Expr) chainRule(da, db *Expr) *Expr {
	switch e.op {
	case OpConstant:
		return zero
	case OpX, OpY:
		return one
	case OpAdd:
		return Add(da, db)
	case OpSub:
		return Sub(da, db)
	case OpMul:
		return Add(Mul(da, e.b), Mul(e.a, db))
	case OpDiv:
		return Div(Sub(da, Mul(e, db)), e.b)
	case OpNeg:
		return Mul(Neg(one), da)
	case OpPowInt, OpPow:
		return Mul(Mul(Constant(e.value), power(e.a, e.value.Sub(one.value))), da)
	case OpMin:
		return Mul(Constant(half), Sub(Add(da, db), Mul(call("sign", Sub(e.a, e.b)), Sub(da, db))))
	case OpCall:
		return Mul(e.f.derivative(e), da)
	}
	return Constant(undefinedNumber)
}

var (
	half            = exact.FromRat(big.NewRat(1, 2))
	undefinedNumber = exact.Within(interval.Undefined())
)
