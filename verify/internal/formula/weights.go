package formula

import "github.com/ergocert/ergocert/verify/internal/exact"

// AbsPower returns a formula that equals |e|ᵖ wherever e is defined and not 0.
func (e *Expr) AbsPower(p exact.Number) *Expr { return pow(unary(OpAbs, e), p) }

// Exponential returns a formula that equals exp e wherever e is defined. A term c·log a of e becomes the factor aᶜ, which has a
// germ where a tends to 0. Where a is negative, the result is undefined too.
func (e *Expr) Exponential() *Expr {
	terms, offset := e.Offset()
	rest, product := Constant(offset), one
	var gather func(e *Expr, c exact.Number)
	gather = func(e *Expr, c exact.Number) {
		switch sign, _ := c.Sign(); {
		case sign == 0 || !e.has(OpLog):
			rest = Add(rest, binary(OpMul, Constant(c), e))
		case e.op == OpAdd:
			gather(e.a, c)
			gather(e.b, c)
		case e.op == OpSub:
			gather(e.a, c)
			gather(e.b, c.Neg())
		case e.op == OpNeg:
			gather(e.a, c.Neg())
		case e.op == OpMul && e.a.op == OpConstant:
			gather(e.b, c.Mul(e.a.value))
		case e.op == OpMul && e.b.op == OpConstant:
			gather(e.a, c.Mul(e.b.value))
		case e.op == OpDiv && e.b.op == OpConstant:
			gather(e.a, c.Div(e.b.value))
		case e.op == OpLog && e.a.op == OpAbs:
			product = binary(OpMul, product, pow(e.a, c))
		case e.op == OpLog:
			product = binary(OpMul, product, pow(pow(e.a, exact.Half), c.Add(c)))
		default:
			rest = Add(rest, binary(OpMul, Constant(c), e))
		}
	}
	gather(terms, exact.Int(1))
	return Mul(unary(OpExp, rest), product)
}
