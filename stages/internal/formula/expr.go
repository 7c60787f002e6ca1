// Package formula reads formulas in x and y, differentiates them, and evaluates them on floats,
// intervals, Taylor models, exact numbers and germs. The rules are in docs/mathematics/germs.md.
package formula

import (
	"sync"

	"github.com/ergocert/ergocert/stages/internal/exact"
)

type operation uint8

const (
	opConstant operation = iota
	opX
	opY
	opAdd
	opSub
	opMul
	opDiv
	opNeg
	opPowInt // to the integer power value
	opPow    // to the constant power value
	opSqrt
	opExp
	opLog
	opSin
	opCos
	opAbs
	opSign // the derivative of abs: anything in [−1,1] where the argument is 0
	opKink // the derivative of sign: 0, and undefined where the argument is 0
)

// degree is a formula's degree in one variable: 0, 1, or nonAffine for anything else.
type degree uint8

const nonAffine degree = 2

// combine is the degree of op applied to operands of the degrees a and b.
func combine(op operation, a, b degree) degree {
	switch {
	case op == opAdd || op == opSub || op == opNeg:
		return max(a, b)
	case op == opMul:
		return min(a+b, nonAffine)
	case op == opDiv && b == 0 || a+b == 0:
		return a
	}
	return nonAffine
}

// Expr is an immutable formula, with its constants folded. It is safe for concurrent use.
type Expr struct {
	op       operation
	a, b     *Expr
	value    exact.Number
	inX, inY degree

	compile sync.Once
	program *Program
}

var (
	varX, varY = &Expr{op: opX, inX: 1}, &Expr{op: opY, inY: 1}
	zero, one  = Constant(exact.Int(0)), Constant(exact.Int(1))
)

// Constant is the formula n.
func Constant(n exact.Number) *Expr { return &Expr{value: n} }

// Value returns the formula's value if it is a constant.
func (e *Expr) Value() (exact.Number, bool) { return e.value, e.op == opConstant }

// HasX reports whether the formula contains x.
func (e *Expr) HasX() bool { return e.inX > 0 }

// HasY reports whether the formula contains y.
func (e *Expr) HasY() bool { return e.inY > 0 }

// AffineInX reports whether the formula is affine in x by its syntax.
func (e *Expr) AffineInX() bool { return e.inX <= 1 }

// AffineInY reports whether the formula is affine in y by its syntax.
func (e *Expr) AffineInY() bool { return e.inY <= 1 }

// IsZero reports whether the formula is the constant 0.
func (e *Expr) IsZero() bool { return e.is(0) }

func (e *Expr) is(n int) bool {
	k, ok := e.value.SmallInt()
	return e.op == opConstant && ok && k == n
}

func (e *Expr) isConstant() bool { return e.op == opConstant }

// scaled reports whether e is a constant other than 0 times something. A factor 0 stays where it is written.
func (e *Expr) scaled() bool { return e.op == opMul && e.a.isConstant() && !e.a.IsZero() }

// node applies op, with the exponent value if it has one. It folds constants and nothing else.
func node(op operation, a, b *Expr, value exact.Number) *Expr {
	second := b
	if b == nil {
		second = zero
	}
	if a.isConstant() && second.isConstant() {
		return Constant(applyExact(op, a.value, second.value, value))
	}
	return &Expr{op: op, a: a, b: b, value: value, inX: combine(op, a.inX, second.inX), inY: combine(op, a.inY, second.inY)}
}

func unary(op operation, a *Expr) *Expr { return node(op, a, nil, exact.Number{}) }

// Add is a + b.
func Add(a, b *Expr) *Expr {
	switch {
	case a.IsZero():
		return b
	case b.IsZero():
		return a
	}
	return node(opAdd, a, b, exact.Number{})
}

// Sub is a − b.
func Sub(a, b *Expr) *Expr {
	switch {
	case a.IsZero():
		return Neg(b)
	case b.IsZero():
		return a
	}
	return node(opSub, a, b, exact.Number{})
}

// Mul is a·b. Constant factors are gathered in front.
func Mul(a, b *Expr) *Expr {
	if b.isConstant() {
		a, b = b, a
	}
	switch {
	case a.isConstant() && b.isConstant():
	case a.IsZero():
		return zero
	case a.is(1):
		return b
	case a.is(-1):
		return Neg(b)
	case a.isConstant() && b.scaled():
		return Mul(Mul(a, b.a), b.b)
	case a.isConstant() && b.op == opNeg:
		return Mul(Neg(a), b.a)
	}
	return node(opMul, a, b, exact.Number{})
}

// Div is a/b. A constant over a power becomes a power, which may extend it continuously to a zero of the base.
func Div(a, b *Expr) *Expr {
	switch {
	case b.is(1) || a.IsZero() && !b.isConstant():
		return a
	case a.isConstant() && b.scaled():
		return Div(Div(a, b.a), b.b)
	case a.isConstant() && b.op == opPow && b.value.Enclosure().Hi < 0:
		return Mul(a, power(b.a, b.value.Neg()))
	}
	return node(opDiv, a, b, exact.Number{})
}

// Neg is −a.
func Neg(a *Expr) *Expr {
	switch {
	case a.op == opNeg:
		return a.a
	case a.scaled():
		return Mul(Neg(a.a), a.b)
	}
	return unary(opNeg, a)
}

// Abs is |a|.
func Abs(a *Expr) *Expr { return unary(opAbs, a) }

// Log is log a.
func Log(a *Expr) *Expr { return unary(opLog, a) }

// power is a^p for a constant p.
func power(a *Expr, p exact.Number) *Expr {
	switch k, isInt := p.SmallInt(); {
	case !isInt:
		return node(opPow, a, nil, p)
	case k == 1:
		return a
	case k == 0 && !a.isConstant():
		return one
	}
	return node(opPowInt, a, nil, p)
}
