package formula

import "github.com/ergocert/ergocert/verify/internal/exact"

// This file lets an extension take a formula apart, and put it together in another way.

// X returns the formula x.
func X() *Expr { return varX }

// Y returns the formula y.
func Y() *Expr { return varY }

// Apply returns an operation on one operand, other than a power.
func Apply(op Op, a *Expr) *Expr { return unary(op, a) }

// Pow returns a formula that equals a to a power, wherever that is defined.
func Pow(a *Expr, exponent exact.Number) *Expr { return pow(a, exponent) }

// Last returns the last operation of e and its operands, which are nil for a leaf. Of one operand, b is the constant 0.
func (e *Expr) Last() (op Op, a, b *Expr) { return e.op, e.a, e.b }

// Exponent returns that of a formula whose last operation is a power.
func (e *Expr) Exponent() exact.Number { return e.value }

// On returns the last operation of e on other operands.
func (e *Expr) On(a, b *Expr) *Expr { return node(e.op, a, b, e.value) }

// Replace returns e with by(part) in the place of each outermost part for which that is not nil.
func (e *Expr) Replace(by func(part *Expr) *Expr) *Expr {
	return rewrite(e, func(e *Expr, put func(*Expr) *Expr) *Expr {
		if other := by(e); other != nil {
			return other
		}
		return e.withOperands(put)
	})
}

// At returns e with two formulas in the places of x and y.
func (e *Expr) At(x, y *Expr) *Expr {
	return e.Replace(func(part *Expr) *Expr { return map[Op]*Expr{OpX: x, OpY: y}[part.op] })
}

// WithoutStairs returns a formula that equals e wherever that is defined, and holds no derivative of a floor.
func (e *Expr) WithoutStairs() *Expr {
	simplifying := map[Op]func(a, b *Expr) *Expr{OpAdd: Add, OpSub: Sub, OpMul: Mul, OpDiv: Div}
	return rewrite(e, func(e *Expr, put func(*Expr) *Expr) *Expr {
		switch {
		case !e.has(OpStair):
			return e
		case e.op == OpStair:
			return zero
		case simplifying[e.op] != nil:
			return simplifying[e.op](put(e.a), put(e.b))
		}
		return e.withOperands(put)
	})
}

// Order returns the power p of a germ that is defined.
func (g Germ) Order() exact.Number { return g.p }
