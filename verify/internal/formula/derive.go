package formula

import "github.com/ergocert/ergocert/verify/internal/exact"

// rewrite applies rule to e, and to each part that the rule asks for only once.
func rewrite(e *Expr, rule func(e *Expr, recur func(*Expr) *Expr) *Expr) *Expr {
	done := map[*Expr]*Expr{}
	var recur func(*Expr) *Expr
	recur = func(e *Expr) *Expr {
		if done[e] == nil {
			done[e] = rule(e, recur)
		}
		return done[e]
	}
	return recur(e)
}

// DX returns ∂e/∂x, valid on any interval where both it and e are defined. At a
// kink of e, its enclosures contain both slopes and its derivative is undefined.
func (e *Expr) DX() *Expr {
	e.derive.Do(func() { e.dx = e.derivative((*Expr).HasX) })
	return e.dx
}

// DY returns ∂e/∂y, in the same sense as DX.
func (e *Expr) DY() *Expr { return e.derivative((*Expr).HasY) }

func (e *Expr) derivative(varies func(*Expr) bool) *Expr {
	return rewrite(e, func(e *Expr, d func(*Expr) *Expr) *Expr {
		switch {
		case !varies(e):
			return zero
		case e.op == OpX || e.op == OpY:
			return one
		}
		return e.op.rules().derivative(e, d(e.a), d(e.b))
	})
}

// AtY returns a formula in x that equals e(x,y) wherever that is defined.
func (e *Expr) AtY(y exact.Number) *Expr {
	return rewrite(e, func(e *Expr, at func(*Expr) *Expr) *Expr {
		switch {
		case !e.HasY():
			return e
		case e.op == OpY:
			return Constant(y)
		case e.op == OpAdd:
			return Add(at(e.a), at(e.b))
		case e.op == OpMul:
			return Mul(at(e.a), at(e.b))
		case e.op == OpDiv:
			return Div(at(e.a), at(e.b))
		}
		return node(e.op, at(e.a), at(e.b), e.value)
	})
}

// WithYClamped returns e with the point of [lo, hi] that is nearest to y in the place of y.
func (e *Expr) WithYClamped(lo, hi exact.Number) *Expr {
	clamped := binary(OpMax, Constant(lo), unary(OpNeg, binary(OpMax, unary(OpNeg, varY), Constant(hi.Neg()))))
	return rewrite(e, func(e *Expr, put func(*Expr) *Expr) *Expr {
		if e.op == OpY {
			return clamped
		}
		return e.withOperands(put)
	})
}

// LogAbs returns a formula that equals log|e| wherever e is defined and not 0.
// Products become sums, so that a factor without y drops out of the y-derivative.
func (e *Expr) LogAbs() *Expr {
	return rewrite(e, func(e *Expr, log func(*Expr) *Expr) *Expr {
		switch { //nolint:staticcheck // the last line is right for every other operation
		case e.op == OpMul:
			return Add(log(e.a), log(e.b))
		case e.op == OpDiv:
			return Sub(log(e.a), log(e.b))
		case e.op == OpPow:
			return Mul(Constant(e.value), log(e.a))
		case e.op == OpNeg || e.op == OpAbs:
			return log(e.a)
		case e.op == OpExp:
			return e.a
		}
		return unary(OpLog, unary(OpAbs, e))
	})
}

// Log returns log e.
func (e *Expr) Log() *Expr { return unary(OpLog, e) }
