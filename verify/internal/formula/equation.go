package formula

import "github.com/ergocert/ergocert/verify/internal/exact"

// Equation says that a formula in x, without jumps, has a value at some point. It tells what exact arithmetic cannot, if
// the point is known only as a root.
type Equation struct {
	Part  *Expr
	Value exact.Number
}

// Inner solves the equation, which holds at the point given, for a part inside its sums and constant multiples. That part
// also stands in a formula that has the same terms with other factors, as one that has been rescaled does.
func (q Equation) Inner(at exact.Number) Equation {
	e, inner := q.Part, Equation{}
	if e.a == nil {
		return q
	}
	second := !e.a.HasX() || e.b.nodes > e.a.nodes // solve for the larger operand
	switch {
	case e.op == OpNeg:
		inner = Equation{e.a, q.Value.Neg()}
	case e.op == OpAdd && second:
		inner = Equation{e.b, q.Value.Sub(e.a.Exact(at))}
	case e.op == OpAdd:
		inner = Equation{e.a, q.Value.Sub(e.b.Exact(at))}
	case e.op == OpSub && second:
		inner = Equation{e.b, e.a.Exact(at).Sub(q.Value)}
	case e.op == OpSub:
		inner = Equation{e.a, q.Value.Add(e.b.Exact(at))}
	case e.op == OpMul && second: // Value is undefined unless the operand is a constant
		inner = Equation{e.b, q.Value.Div(e.a.Value())}
	case e.op == OpMul:
		inner = Equation{e.a, q.Value.Div(e.b.Value())}
	case e.op == OpDiv:
		inner = Equation{e.a, q.Value.Mul(e.b.Value())}
	}
	if !inner.Value.Defined() || inner.Part == varX {
		return q
	}
	return inner.Inner(at)
}

// Given returns e with the value of each equation in the place of its part. It equals e wherever they all hold.
func (e *Expr) Given(equations []Equation) *Expr {
	return rewrite(e, func(e *Expr, put func(*Expr) *Expr) *Expr {
		for _, q := range equations {
			if Same(e, q.Part) {
				return Constant(q.Value)
			}
		}
		return e.withOperands(put)
	})
}
