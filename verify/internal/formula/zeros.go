package formula

// Sizes returns formulas |f|, for the factors f of e that hold x. Where e is defined and is 0, one of these is 0, or a
// constant factor is. The divisors are among them, so that their zeros are poles of e.
func (e *Expr) Sizes() (sizes []*Expr) {
	rewrite(e, func(e *Expr, visit func(*Expr) *Expr) *Expr {
		switch {
		case !e.HasX() || e.op == OpExp:
		case e.op == OpMul || e.op == OpDiv || e.op == OpPow || e.op == OpNeg:
			visit(e.a)
			visit(e.b)
		default:
			sizes = append(sizes, unary(OpAbs, e))
		}
		return e
	})
	return sizes
}
