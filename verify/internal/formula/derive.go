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
func (e *Expr) DX() *Expr { return e.derivative((*Expr).HasX) }

// DY returns ∂e/∂y, in the same sense as DX.
func (e *Expr) DY() *Expr { return e.derivative((*Expr).HasY) }

func (e *Expr) derivative(varies func(*Expr) bool) *Expr {
	return rewrite(e, func(e *Expr, d func(*Expr) *Expr) *Expr {
		if !varies(e) {
			return zero
		}
		a, b := e.a, e.b
		switch e.op {
		case opAdd:
			return Add(d(a), d(b))
		case opSub:
			return Sub(d(a), d(b))
		case opNeg:
			return Sub(zero, d(a))
		case opMul:
			return Add(Mul(d(a), b), Mul(a, d(b)))
		case opDiv:
			return Sub(Div(d(a), b), Div(Mul(a, d(b)), pow(b, exact.Int(2))))
		case opPow:
			return Mul(Mul(Constant(e.value), d(a)), pow(a, e.value.Sub(exact.Int(1))))
		case opExp:
			return Mul(d(a), e)
		case opLog:
			return Div(d(a), a)
		case opSin:
			return Mul(d(a), unary(opCos, a))
		case opCos:
			return Mul(Sub(zero, d(a)), unary(opSin, a))
		case opAbs:
			return Mul(d(a), unary(opSign, a))
		case opSign, opKink:
			return unary(opKink, a)
		default: // the variable itself
			return one
		}
	})
}

// AtY returns a formula in x that equals e(x,y) wherever that is defined.
func (e *Expr) AtY(y exact.Number) *Expr {
	return rewrite(e, func(e *Expr, at func(*Expr) *Expr) *Expr {
		switch {
		case !e.HasY():
			return e
		case e.op == opY:
			return Constant(y)
		case e.op == opAdd:
			return Add(at(e.a), at(e.b))
		case e.op == opMul:
			return Mul(at(e.a), at(e.b))
		case e.op == opDiv:
			return Div(at(e.a), at(e.b))
		}
		return node(e.op, at(e.a), at(e.b), e.value)
	})
}

// LogAbs returns a formula that equals log|e| wherever e is defined and not 0.
// Products become sums, so that a factor without y drops out of the y-derivative.
func (e *Expr) LogAbs() *Expr {
	return rewrite(e, func(e *Expr, log func(*Expr) *Expr) *Expr {
		switch e.op {
		case opMul:
			return Add(log(e.a), log(e.b))
		case opDiv:
			return Sub(log(e.a), log(e.b))
		case opPow:
			return Mul(Constant(e.value), log(e.a))
		case opNeg, opAbs:
			return log(e.a)
		case opExp:
			return e.a
		default:
			return unary(opLog, unary(opAbs, e))
		}
	})
}
