package formula

import (
	"slices"

	"github.com/ergocert/ergocert/verify/internal/exact"
)

// Switch is a function of x at whose levels a formula has a kink or a jump: the operand of abs or sign, or the
// difference of the operands of max, at the level 0; or the operand of floor, at every integer. Side k lies between
// the levels k and k + 1; with the level 0 alone, the sides are −1 and 0.
type Switch struct {
	Argument    *Expr
	AllIntegers bool
}

// switchOf returns the switch of the last operation of e, if it has one.
func switchOf(e *Expr) (Switch, bool) {
	switch {
	case !e.HasX() || e.HasY():
		return Switch{}, false
	case e.op == OpMax:
		return Switch{Argument: binary(OpSub, e.a, e.b)}, true
	}
	steps := e.op == OpFloor || e.op == OpStair
	return Switch{e.a, steps}, e.op == OpAbs || e.op == OpSign || e.op == OpKink || steps
}

// Same reports whether two formulas are the same operations on the same constants.
func Same(a, b *Expr) bool {
	if a == b || a.ops != b.ops || a.op != b.op || a.nodes != b.nodes {
		return a == b
	}
	p := NewProgram(a, b)
	return p.outputs[0] == p.outputs[1]
}

// Is reports whether two switches are the same.
func (s Switch) Is(other Switch) bool {
	return s.AllIntegers == other.AllIntegers && Same(s.Argument, other.Argument)
}

// FirstSwitch returns an innermost switch of e that is not among those to skip.
func (e *Expr) FirstSwitch(skip []Switch) (first Switch, found bool) {
	rewrite(e, func(e *Expr, visit func(*Expr) *Expr) *Expr {
		if !found && e.a != nil && e.has(OpAbs, OpSign, OpKink, OpFloor, OpStair, OpMax) {
			visit(e.a)
			visit(e.b)
			if s, ok := switchOf(e); ok && !found && !slices.ContainsFunc(skip, s.Is) {
				first, found = s, true
			}
		}
		return e
	})
	return first, found
}

// OnSide returns a formula that equals e wherever the switch lies strictly on that side.
func (e *Expr) OnSide(s Switch, side int) *Expr {
	return rewrite(e, func(e *Expr, resolve func(*Expr) *Expr) *Expr {
		if own, ok := switchOf(e); !ok || !own.Is(s) {
			return e.withOperands(resolve)
		}
		return e.onSide(side)
	})
}

func (e *Expr) onSide(side int) *Expr {
	switch {
	case e.op == OpFloor:
		return Constant(exact.Int(int64(side)))
	case e.op == OpSign:
		return Constant(exact.Int(int64(2*side + 1)))
	case e.op == OpKink || e.op == OpStair:
		return zero
	case side >= 0:
		return e.a
	case e.op == OpMax:
		return e.b
	}
	return unary(OpNeg, e.a)
}

// JumpsInX reports whether e holds a sign or a floor of a function of x alone.
func (e *Expr) JumpsInX() (jumps bool) {
	rewrite(e, func(e *Expr, visit func(*Expr) *Expr) *Expr {
		jumps = jumps || (e.op == OpSign || e.op == OpFloor) && !e.HasY()
		return e.withOperands(visit)
	})
	return jumps
}

// withOperands returns the last operation of e on the images of its operands.
func (e *Expr) withOperands(image func(*Expr) *Expr) *Expr {
	if e.a == nil {
		return e
	}
	if a, b := image(e.a), image(e.b); a != e.a || b != e.b {
		return node(e.op, a, b, e.value)
	}
	return e
}
