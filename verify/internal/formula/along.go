package formula

import (
	"slices"

	"github.com/ergocert/ergocert/verify/internal/exact"
)

// Along returns ∂e/∂p + speed·∂e/∂x for an exact.Parameter p and a formula without y, valid in the sense of DX (Lemma U1).
// It is undefined if a constant of e has no derivative. The sum is taken at the leaves, so that x − c contributes nothing
// if c moves at that speed.
func (e *Expr) Along(p, speed exact.Number) *Expr {
	ok := true
	of := func(c exact.Number) *Expr {
		change := c.Derivative(p)
		ok = ok && change.Defined()
		return Constant(change)
	}
	derivative := rewrite(e, func(e *Expr, d func(*Expr) *Expr) *Expr {
		if e.op == OpConstant {
			return of(e.value)
		}
		if e.op == OpX {
			return Constant(speed)
		}
		change := e.op.rules().derivative(e, d(e.a), d(e.b))
		if e.op == OpPow { // its exponent may vary too
			change = Add(change, Mul(of(e.value), Mul(e, unary(OpLog, e.a))))
		}
		return change
	})
	if !ok {
		return Constant(exact.Number{})
	}
	return derivative
}

// Fixed returns e with a value in the place of the exact.Parameter p, in whose enclosure it must lie.
func (e *Expr) Fixed(p, value exact.Number) *Expr {
	return rewrite(e, func(e *Expr, fixed func(*Expr) *Expr) *Expr {
		if e.op == OpConstant {
			return Constant(e.value.Fixed(p, value))
		}
		if e.op == OpPow {
			return node(OpPow, fixed(e.a), nil, e.value.Fixed(p, value))
		}
		return e.withOperands(fixed)
	})
}

// Ignores reports whether e is proved not to depend on the exact.Parameter p.
func (e *Expr) Ignores(p exact.Number) bool {
	return !slices.ContainsFunc(e.compiled().steps, func(s Step) bool {
		return (s.Op == OpConstant || s.Op == OpPow) && !s.Value.Derivative(p).IsZero()
	})
}
