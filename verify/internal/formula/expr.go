// Package formula reads formulas in x and y, differentiates them, and evaluates
// them over balls, Taylor models, exact numbers and germs.
//
// Everything here may be used from many goroutines, except a Frame.
package formula

import (
	"sync"

	"github.com/ergocert/ergocert/verify/internal/exact"
)

type op uint8

const (
	opConstant op = iota
	opX
	opY
	opAdd
	opSub
	opMul
	opDiv
	opNeg
	opPow // a^value
	opExp
	opLog
	opSin
	opCos
	opAbs
	opSign // the derivative of |a|: anywhere in [−1,1] where a = 0
	opKink // the derivative of sign(a): 0, and undefined where a = 0
)

// notAffine stands for every degree in y above 1.
const notAffine = 2

// Expr is an immutable formula. Its parts without x and y are exact numbers.
type Expr struct {
	op    op
	a, b  *Expr
	value exact.Number // of a constant, or the exponent of a power

	hasX        bool
	degreeY     int
	hasSign     bool
	nonNegative bool // by its form, wherever it is defined

	compile sync.Once
	program *Program
}

var (
	zero = Constant(exact.Int(0))
	one  = Constant(exact.Int(1))
	varX = &Expr{op: opX, hasX: true}
	varY = &Expr{op: opY, degreeY: 1}
)

// Constant returns the formula whose value is c.
func Constant(c exact.Number) *Expr {
	sign, decided := c.Sign()
	return &Expr{op: opConstant, value: c, nonNegative: decided && sign >= 0}
}

// node applies an operation. It simplifies nothing but constants, so the result
// has the domain and the degree of the formula as it is written.
func node(o op, a, b *Expr, exponent exact.Number) *Expr {
	if b == nil {
		b = zero
	}
	if a.op == opConstant && b.op == opConstant {
		return Constant(applyExact(o, a.value, b.value, exponent))
	}
	e := &Expr{
		op: o, a: a, b: b, value: exponent,
		hasX:    a.hasX || b.hasX,
		hasSign: a.hasSign || b.hasSign || o == opSign,
	}
	switch {
	case o == opAdd || o == opSub || o == opNeg || o == opDiv && !b.HasY():
		e.degreeY = max(a.degreeY, b.degreeY)
	case o == opMul:
		e.degreeY = min(a.degreeY+b.degreeY, notAffine)
	case a.HasY() || b.HasY():
		e.degreeY = notAffine
	}
	switch o {
	case opAdd, opMul, opDiv:
		e.nonNegative = a.nonNegative && b.nonNegative
	case opPow:
		n, integer := exponent.SmallInt()
		e.nonNegative = a.nonNegative || integer && n%2 == 0
	default:
		e.nonNegative = o == opAbs || o == opExp
	}
	return e
}

func unary(o op, a *Expr) *Expr     { return node(o, a, nil, exact.Number{}) }
func binary(o op, a, b *Expr) *Expr { return node(o, a, b, exact.Number{}) }

// HasX reports whether e contains x.
func (e *Expr) HasX() bool { return e.hasX }

// HasY reports whether e contains y.
func (e *Expr) HasY() bool { return e.degreeY > 0 }

// AffineInY reports whether e, as it is written, has degree at most 1 in y.
func (e *Expr) AffineInY() bool { return e.degreeY < notAffine }

// MayJump reports whether e contains the derivative of an absolute value.
func (e *Expr) MayJump() bool { return e.hasSign }

// NonNegative reports whether the form of e shows that it is never negative.
func (e *Expr) NonNegative() bool { return e.nonNegative }

// IsZero reports whether e is the constant 0.
func (e *Expr) IsZero() bool { return e.op == opConstant && e.value.IsZero() }

func (e *Expr) isOne() bool { return e.op == opConstant && e.value.String() == "1" }

// Value returns the value of a constant formula, and is undefined for any other.
func (e *Expr) Value() exact.Number {
	if e.op != opConstant {
		return exact.Number{}
	}
	return e.value
}

// Add returns a formula that equals a + b wherever that is defined.
func Add(a, b *Expr) *Expr {
	switch {
	case a.IsZero():
		return b
	case b.IsZero():
		return a
	}
	return binary(opAdd, a, b)
}

// Sub returns a formula that equals a − b wherever that is defined.
func Sub(a, b *Expr) *Expr {
	switch {
	case b.IsZero():
		return a
	case a.IsZero():
		return unary(opNeg, b)
	}
	return binary(opSub, a, b)
}

// Mul returns a formula that equals a·b wherever that is defined.
func Mul(a, b *Expr) *Expr {
	switch {
	case a.IsZero() || b.isOne():
		return a
	case b.IsZero() || a.isOne():
		return b
	}
	return binary(opMul, a, b)
}

// Div returns a formula that equals a/b wherever that is defined.
func Div(a, b *Expr) *Expr {
	if a.IsZero() || b.isOne() {
		return a
	}
	return binary(opDiv, a, b)
}

func pow(a *Expr, p exact.Number) *Expr {
	switch p.String() {
	case "0":
		return one
	case "1":
		return a
	}
	return node(opPow, a, nil, p)
}
