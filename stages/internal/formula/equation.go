package formula

import (
	"sync"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// Equation is what is known exactly of a point that has no exact value: a formula in x takes a level there.
type Equation struct {
	core  *Expr
	level exact.Number
	slots sync.Map // for each formula met so far, the step that is core, or −1
}

// NewEquation takes constant terms and factors off e = level. Formulas gather their constants as they are built, so
// only what is left is sure to be found in another.
func NewEquation(e *Expr, level exact.Number) *Equation {
	for {
		switch a, b := e.a, e.b; {
		case e.op == OpNeg:
			e, level = a, level.Neg()
		case e.scaled() && !a.value.Enclosure().ContainsZero():
			e, level = b, level.Div(a.value)
		case e.op == OpDiv && b.isConstant():
			e, level = a, level.Mul(b.value)
		case e.op == OpAdd && a.isConstant():
			e, level = b, level.Sub(a.value)
		case e.op == OpAdd && b.isConstant():
			e, level = a, level.Sub(b.value)
		case e.op == OpSub && a.isConstant():
			e, level = b, a.value.Sub(level)
		case e.op == OpSub && b.isConstant():
			e, level = a, level.Add(b.value)
		default:
			return &Equation{core: e, level: level}
		}
	}
}

// Exact is the value of e at the solution that lies in at.
func (q *Equation) Exact(e *Expr, at interval.Interval) (exact.Number, bool) {
	return e.replace(q.core, Constant(q.level)).Exact(exact.Within(at))
}

// Germ is Expr.Germ at the solution that lies in at. It gives none for a formula without the equation's left side,
// since plain evaluation then serves as well.
func (q *Equation) Germ(e *Expr, at interval.Interval, side int, reach float64, y interval.Interval) (Germ, bool) {
	slot, known := q.slots.Load(e)
	if !known {
		slot = -1
		if results := NewProgram(e, q.core).results; results[1] <= results[0] {
			slot = results[1]
		}
		q.slots.Store(e, slot)
	}
	if given, _ := slot.(int); given >= 0 {
		return germOf(e.Steps(), given, q.level, exact.Within(at), side, reach, y)
	}
	return Germ{}, false
}
