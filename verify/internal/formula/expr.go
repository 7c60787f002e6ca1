// Package formula reads formulas in x and y, differentiates them, and evaluates them over balls, Taylor models, exact
// numbers and germs. It follows docs/mathematics/germs.md.
//
// One table gives each operation its rule in every one of these arithmetics, and a formula is evaluated from its leaves
// upwards. Any rule may give up, and its result is then undefined. Germs serve beside a singular point, where no ball is
// finite: at the distance u ≤ ¼ to the left of 1, 1/√(1 − x²) is u^(−½) times a number between 0.70 and 0.82, which shows
// that it is positive and integrable.
//
// Everything here may be used from many goroutines, except a Frame.
package formula

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/ergocert/ergocert/verify/internal/exact"
)

// notAffine stands for every degree in y above 1.
const notAffine = 2

// Expr is an immutable formula. Its parts without x and y are exact numbers.
type Expr struct {
	op    Op
	a, b  *Expr
	value exact.Number // of a constant, or the exponent of a power

	ops     uint64 // a bit for each Op in the formula, but OpConstant
	nodes   int    // the operations as a tree, counted up to 2²⁰
	degreeY int

	compile, derive sync.Once
	program         *Program
	dx              *Expr
	zeroTests       [2]atomic.Pointer[zeroTest]
}

var (
	zero = Constant(exact.Int(0))
	one  = Constant(exact.Int(1))
	varX = &Expr{op: OpX, ops: 1 << OpX}
	varY = &Expr{op: OpY, ops: 1 << OpY, degreeY: 1}
)

// Constant returns the formula whose value is c.
func Constant(c exact.Number) *Expr { return &Expr{op: OpConstant, value: c} }

// node applies an operation. It simplifies nothing but constants, so the result
// has the domain and the degree of the formula as it is written.
func node(o Op, a, b *Expr, exponent exact.Number) *Expr {
	if b == nil {
		b = zero
	}
	if a.op == OpConstant && b.op == OpConstant {
		return Constant(o.rules().exact(&Step{Op: o, Value: exponent}, a.value, b.value))
	}
	e := &Expr{op: o, a: a, b: b, value: exponent, ops: a.ops | b.ops | 1<<o, nodes: min(a.nodes+b.nodes+1, 1<<20)}
	switch {
	case o == OpAdd || o == OpSub || o == OpNeg || o == OpDiv && !b.HasY():
		e.degreeY = max(a.degreeY, b.degreeY)
	case o == OpMul:
		e.degreeY = min(a.degreeY+b.degreeY, notAffine)
	case a.HasY() || b.HasY():
		e.degreeY = notAffine
	}
	return e
}

func unary(o Op, a *Expr) *Expr     { return node(o, a, nil, exact.Number{}) }
func binary(o Op, a, b *Expr) *Expr { return node(o, a, b, exact.Number{}) }

// has reports whether e contains one of the operations.
func (e *Expr) has(ops ...Op) bool {
	return slices.ContainsFunc(ops, func(o Op) bool { return e.ops&(1<<o) != 0 })
}

// HasX reports whether e contains x.
func (e *Expr) HasX() bool { return e.has(OpX) }

// HasY reports whether e contains y.
func (e *Expr) HasY() bool { return e.degreeY > 0 }

// AffineInY reports whether e, as it is written, has degree at most 1 in y.
func (e *Expr) AffineInY() bool { return e.degreeY < notAffine }

// MayJump reports whether e contains a sign or a floor, as the derivative of a kink does.
func (e *Expr) MayJump() bool { return e.has(OpSign, OpFloor) }

// IsZero reports whether e is the constant 0.
func (e *Expr) IsZero() bool { return e.op == OpConstant && e.value.IsZero() }

func (e *Expr) isOne() bool { return e.op == OpConstant && e.value.String() == "1" }

// Value returns the value of a constant formula, and is undefined for any other.
func (e *Expr) Value() exact.Number {
	if e.op != OpConstant {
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
	return binary(OpAdd, a, b)
}

// Sub returns a formula that equals a − b wherever that is defined.
func Sub(a, b *Expr) *Expr {
	switch {
	case b.IsZero():
		return a
	case a.IsZero():
		return unary(OpNeg, b)
	}
	return binary(OpSub, a, b)
}

// Mul returns a formula that equals a·b wherever that is defined.
func Mul(a, b *Expr) *Expr {
	switch {
	case a.IsZero() || b.isOne():
		return a
	case b.IsZero() || a.isOne():
		return b
	}
	return binary(OpMul, a, b)
}

// Div returns a formula that equals a/b wherever that is defined.
func Div(a, b *Expr) *Expr {
	if a.IsZero() || b.isOne() {
		return a
	}
	return binary(OpDiv, a, b)
}

func pow(a *Expr, p exact.Number) *Expr {
	switch p.String() {
	case "0":
		return one
	case "1":
		return a
	}
	return node(OpPow, a, nil, p)
}
