// Package formula reads formulas in x and y, differentiates them, and evaluates them on floats,
// intervals, Taylor models, exact numbers and germs. The rules are in docs/mathematics/germs.md.
package formula

import (
	"cmp"
	"sync"

	"github.com/ergocert/ergocert/stages/internal/exact"
)

// Op is what one step of a formula does.
type Op uint8

// The operations. The exponent of a power is constant.
const (
	OpConstant Op = iota
	OpX
	OpY
	OpAdd
	OpSub
	OpMul
	OpDiv
	OpNeg
	OpPowInt
	OpPow
	OpMin
	OpCall // of a function in the table of primitives
)

// degree is a formula's degree in one variable: 0, 1, or nonAffine for anything else.
type degree uint8

const nonAffine degree = 2

// combine is the degree of op applied to operands of the degrees a and b.
func combine(op Op, a, b degree) degree {
	switch {
	case op == OpAdd || op == OpSub || op == OpNeg:
		return max(a, b)
	case op == OpMul:
		return min(a+b, nonAffine)
	case op == OpDiv && b == 0 || a+b == 0:
		return a
	}
	return nonAffine
}

// Expr is an immutable formula, with its constants folded. It is safe for concurrent use.
type Expr struct {
	op       Op
	f        *function // for OpCall
	a, b     *Expr
	value    exact.Number
	inX, inY degree

	compile sync.Once
	program *Program
	derive  sync.Once
	dx      *Expr
}

var (
	varX, varY = &Expr{op: OpX, inX: 1}, &Expr{op: OpY, inY: 1}
	zero, one  = Constant(exact.Int(0)), Constant(exact.Int(1))
)

// Constant is the formula n.
func Constant(n exact.Number) *Expr { return &Expr{value: n} }

// Value returns the formula's value if it is a constant.
func (e *Expr) Value() (exact.Number, bool) { return e.value, e.op == OpConstant }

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
	return e.op == OpConstant && ok && k == n
}

func (e *Expr) isConstant() bool { return e.op == OpConstant }

// scaled reports whether e is a constant times something.
func (e *Expr) scaled() bool { return e.op == OpMul && e.a.isConstant() }

// folded completes a new node, or gives its value if its operands are constants.
func (e *Expr) folded() *Expr {
	a, b := e.a, cmp.Or(e.b, zero)
	if a.isConstant() && b.isConstant() {
		return Constant(e.onExact(a.value, b.value))
	}
	e.inX, e.inY = combine(e.op, a.inX, b.inX), combine(e.op, a.inY, b.inY)
	return e
}

func node(op Op, a, b *Expr) *Expr { return (&Expr{op: op, a: a, b: b}).folded() }

// call applies a primitive.
func call(name string, a *Expr) *Expr { return (&Expr{op: OpCall, f: primitives[name], a: a}).folded() }

// on is the operation of e on other operands.
func (e *Expr) on(a, b *Expr) *Expr {
	switch {
	case a == e.a && b == e.b:
		return e
	case b != nil:
		return binary(e.op, a, b)
	case e.op == OpNeg:
		return Neg(a)
	}
	return (&Expr{op: e.op, f: e.f, a: a, value: e.value}).folded()
}

// binary applies an operation as a problem writes it: unlike Mul and Div, it is undefined wherever an operand is.
func binary(op Op, a, b *Expr) *Expr {
	switch {
	case op == OpAdd:
		return Add(a, b)
	case op == OpSub:
		return Sub(a, b)
	case op == OpMul && a.IsZero():
		return zeroWhereDefined(b)
	case op == OpMul && b.IsZero():
		return zeroWhereDefined(a)
	case op == OpMul:
		return Mul(a, b)
	case op == OpDiv && a.IsZero():
		return zeroWhereDefined(node(OpDiv, one, b))
	case op == OpDiv && b.is(1):
		return a
	}
	return node(op, a, b)
}

// zeroWhereDefined is 0·a.
func zeroWhereDefined(a *Expr) *Expr {
	for _, step := range a.Steps() {
		if op := step.Op; op == OpDiv || op == OpPowInt || op == OpPow || op == OpCall || !step.enclosure.IsFinite() {
			return call(vanishing, a)
		}
	}
	return zero
}

// Add is a + b.
func Add(a, b *Expr) *Expr {
	switch {
	case a.IsZero():
		return b
	case b.IsZero():
		return a
	}
	return node(OpAdd, a, b)
}

// Sub is a − b.
func Sub(a, b *Expr) *Expr {
	switch {
	case a.IsZero():
		return Neg(b)
	case b.IsZero():
		return a
	}
	return node(OpSub, a, b)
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
	case a.isConstant() && b.op == OpNeg:
		return Mul(Neg(a), b.a)
	}
	return node(OpMul, a, b)
}

// Div is a/b. A constant over a power becomes a power, which may extend it continuously to a zero of the base.
func Div(a, b *Expr) *Expr {
	switch {
	case b.is(1) || a.IsZero() && !b.isConstant():
		return a
	case a.isConstant() && b.scaled():
		return Div(Div(a, b.a), b.b)
	case a.isConstant() && b.op == OpPow && b.value.Enclosure().Hi < 0:
		return Mul(a, power(b.a, b.value.Neg()))
	}
	return node(OpDiv, a, b)
}

// Neg is −a.
func Neg(a *Expr) *Expr {
	switch {
	case a.op == OpNeg:
		return a.a
	case a.scaled():
		return Mul(Neg(a.a), a.b)
	}
	return node(OpNeg, a, nil)
}

// Abs is |a|.
func Abs(a *Expr) *Expr { return call("abs", a) }

// Log is log a.
func Log(a *Expr) *Expr { return call("log", a) }

func minimum(a, b *Expr) *Expr { return node(OpMin, a, b) }

func square(a *Expr) *Expr { return power(a, exact.Int(2)) }

// power is a^p for a constant p.
func power(a *Expr, p exact.Number) *Expr {
	switch k, isInt := p.SmallInt(); {
	case !isInt:
		return (&Expr{op: OpPow, a: a, value: p}).folded()
	case k == 1:
		return a
	case k == 0 && !a.isConstant():
		return Add(one, zeroWhereDefined(a))
	}
	return (&Expr{op: OpPowInt, a: a, value: p}).folded()
}

// ConstantTerm splits e into the sum of its constant terms, and the rest.
func (e *Expr) ConstantTerm() (term exact.Number, rest *Expr) {
	linear := e.op == OpAdd || e.op == OpSub || e.op == OpNeg || e.scaled() || (e.op == OpMul || e.op == OpDiv) && e.b.isConstant()
	switch {
	case e.isConstant():
		return e.value, zero
	case !linear:
		return exact.Int(0), e
	}
	termA, restA := e.a.ConstantTerm()
	if e.op == OpNeg {
		return termA.Neg(), Neg(restA)
	}
	termB, restB := e.b.ConstantTerm()
	switch {
	case e.scaled():
		restA = e.a
	case e.op == OpMul || e.op == OpDiv:
		restB = e.b
	}
	return e.onExact(termA, termB), e.on(restA, restB)
}
