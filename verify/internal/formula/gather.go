package formula

import (
	"slices"

	"github.com/ergocert/ergocert/verify/internal/exact"
)

// Factored returns a formula with the values and the domain of e, in which the constant factors that hold a parameter stand
// in front. The derivative of r·x·(1 − x) is r·(1 − x) − r·x, whose zero seems to move with r; that of r·(x·(1 − x)) shows that
// it stays.
func (e *Expr) Factored() *Expr {
	split := func(e *Expr) (factor exact.Number, rest *Expr) {
		if e.op == OpConstant && e.value.HasParameter() {
			return e.value, one
		} else if e.op == OpMul && e.a.op == OpConstant && e.a.value.HasParameter() {
			return e.a.value, e.b
		}
		return exact.Int(1), e
	}
	return rewrite(e, func(e *Expr, factored func(*Expr) *Expr) *Expr {
		if e = e.withOperands(factored); !e.HasX() || !slices.Contains([]Op{OpMul, OpDiv, OpAdd, OpSub}, e.op) {
			return e
		}
		if e.a.IsZero() || e.b.IsZero() { // Mul and Div would drop the other operand, and with it the limits of its domain
			return e
		}
		c, a := split(e.a)
		d, b := split(e.b)
		switch ratio := d.Div(c); {
		case e.op == OpMul && (c.HasParameter() || d.HasParameter()):
			return Mul(Constant(c.Mul(d)), Mul(a, b))
		case e.op == OpDiv && (c.HasParameter() || d.HasParameter()) && c.Div(d).Defined():
			return Mul(Constant(c.Div(d)), Div(a, b))
		case (e.op == OpAdd || e.op == OpSub) && c.HasParameter() && ratio.Defined() && !ratio.HasParameter():
			return Mul(Constant(c), binary(e.op, a, Mul(Constant(ratio), b)))
		}
		return e
	})
}
