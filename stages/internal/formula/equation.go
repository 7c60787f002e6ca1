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
	point exact.Number // stands for the solution
	term  *Equation    // if core is a sum: the same, solved for one of its terms
	slots sync.Map     // for each formula met so far, the step that is core, or −1
}

// NewEquation takes constant terms and factors off e = level. Formulas gather their constants as they are built, so
// only what is left is sure to be found in another. The solution lies in at.
func NewEquation(e *Expr, level exact.Number, at interval.Interval) *Equation {
	return newEquation(e, level, exact.Within(at))
}

func newEquation(e *Expr, level, point exact.Number) *Equation {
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
			return (&Equation{core: e, level: level, point: point}).withTerm()
		}
	}
}

// withTerm solves a sum for its longer term, since rescaling spreads a factor over the terms of a sum. The other term's
// value is written with a symbol for the solution, so that it can cancel.
func (q *Equation) withTerm() *Equation {
	if q.core.op != OpAdd && q.core.op != OpSub {
		return q
	}
	long, short := q.core.a, q.core.b
	if q.core.op == OpSub {
		short = Neg(short)
	}
	if len(q.core.b.Steps()) > len(long.Steps()) {
		long, short = short, long
	}
	symbol := exact.Solution(q.point.Enclosure())
	if value, ok := short.Exact(symbol); ok && !long.AffineInX() {
		q.term = newEquation(long, q.level.Sub(value), symbol)
	}
	return q
}

// in returns the first equation, of q and those for its terms, whose left side is a step of e; or nil.
func (q *Equation) in(e *Expr) (_ *Equation, step int) {
	for ; q != nil; q = q.term {
		slot, known := q.slots.Load(e)
		if !known {
			slot = -1
			if results := NewProgram(e, q.core).results; results[1] <= results[0] {
				slot = results[1]
			}
			q.slots.Store(e, slot)
		}
		if step, _ = slot.(int); step >= 0 {
			return q, step
		}
	}
	return nil, -1
}

// Exact is the value of e at the solution.
func (q *Equation) Exact(e *Expr) (exact.Number, bool) {
	if found, _ := q.in(e); found != nil {
		q = found
	}
	value, ok := e.replace(q.core, Constant(q.level)).Exact(q.point)
	return value.WithoutSolution(), ok
}

// Germ is Expr.Germ at the solution. It gives none for a formula without the equation's left side, since plain evaluation
// then serves as well.
func (q *Equation) Germ(e *Expr, side int, reach float64, y interval.Interval) (Germ, bool) {
	found, step := q.in(e)
	if found == nil {
		return Germ{}, false
	}
	g, ok := germOf(e.Steps(), step, found.level, found.point, side, reach, y)
	g.Constant = g.Constant.WithoutSolution()
	return g, ok
}
