package formula

import "github.com/ergocert/ergocert/verify/internal/exact"

// Offset returns a formula and a constant whose sum is e, wherever e is defined. The constant gathers the constant terms
// of e, and the formula is defined where e is.
func (e *Expr) Offset() (rest *Expr, offset exact.Number) {
	switch {
	case e.op == OpConstant:
		return zero, e.value
	case e.op == OpAdd || e.op == OpSub:
		a, ofA := e.a.Offset()
		b, ofB := e.b.Offset()
		if e.op == OpSub {
			return Sub(a, b), ofA.Sub(ofB)
		}
		return Add(a, b), ofA.Add(ofB)
	case e.op == OpNeg:
		rest, offset = e.a.Offset()
		return unary(OpNeg, rest), offset.Neg()
	case e.op == OpMul && e.a.op == OpConstant:
		rest, offset = e.b.Offset()
		return binary(OpMul, e.a, rest), e.a.value.Mul(offset)
	case (e.op == OpMul || e.op == OpDiv) && e.b.op == OpConstant:
		rest, offset = e.a.Offset()
		return binary(e.op, rest, e.b), binary(e.op, Constant(offset), e.b).value
	}
	return e, exact.Int(0)
}
