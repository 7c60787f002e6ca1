package digits

import (
	"context"
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Numbers is the arithmetic in which exact numbers are enclosed.
type Numbers struct{ *multi.Precision }

func (n Numbers) Within(b ball.Ball) multi.Model        { return n.Ball(b) }
func (Numbers) Add(a, b multi.Model) multi.Model        { return a.Add(b) }
func (Numbers) Mul(a, b multi.Model) multi.Model        { return a.Mul(b) }
func (Numbers) Pow(a, p multi.Model) multi.Model        { return a.Pow(p) }
func (Numbers) PowInt(a multi.Model, n int) multi.Model { return a.PowInt(n) }

// Of encloses an exact number.
func (n Numbers) Of(ctx context.Context, value exact.Number) multi.Model {
	if work.Spend(ctx, constantCost(n.Precision, value)) != nil {
		return multi.Model{}
	}
	return exact.Evaluate[multi.Model](n, value)
}

func (Numbers) Apply(function string, a multi.Model) multi.Model {
	ops := map[string]formula.Op{
		"exp": formula.OpExp, "log": formula.OpLog, "sin": formula.OpSin, "cos": formula.OpCos, "atan": formula.OpAtan, "abs": formula.OpAbs,
	}
	return (&register{Model: a}).apply(ops[function])
}

// Program runs formulas of x on models.
type Program struct {
	steps     []formula.Step
	constants []multi.Model // the Value of each step, and for a division by a constant its inverse
	outputs   []int
	// Defined says that the formulas are proved elsewhere to be defined, so that a root may take its base to be ≥ 0.
	Defined bool
}

// Compile returns the program of some formulas.
func (n Numbers) Compile(ctx context.Context, formulas ...*formula.Expr) *Program {
	p := &Program{}
	p.steps, p.outputs = formula.NewProgram(formulas...).Steps()
	for _, s := range p.steps {
		var constant multi.Model
		switch {
		case s.Op == formula.OpConstant || s.Op == formula.OpPow:
			constant = n.Of(ctx, s.Value)
		case s.Op == formula.OpDiv && p.steps[s.B].Op == formula.OpConstant:
			constant = p.constants[s.B].PowInt(-1)
		}
		p.constants = append(p.constants, constant)
	}
	return p
}

// register holds the result of a step, and the functions of it that several steps may need.
type register struct {
	multi.Model
	log, sin, cos *multi.Model
}

// At returns a model of each formula at x. Unless p.Defined is set, a defined model proves that the formula is
// defined on the values of x.
func (p *Program) At(ctx context.Context, x multi.Model) []multi.Model {
	r, results := make([]register, len(p.steps)), make([]multi.Model, len(p.outputs))
	for i := range p.steps {
		s, result := &p.steps[i], &r[i].Model
		a, b := &r[s.A], r[s.B].Model
		switch s.Op { //nolint:exhaustive // apply has the rest
		case formula.OpConstant:
			*result = p.constants[i]
		case formula.OpX:
			*result = x
		case formula.OpAdd:
			*result = a.Add(b)
		case formula.OpSub:
			*result = a.Sub(b)
		case formula.OpMul:
			*result = a.Mul(b)
		case formula.OpDiv:
			if *result = a.Mul(p.constants[i]); !result.Defined() {
				*result = a.Div(b)
			}
		case formula.OpPow:
			if n, whole := s.Value.SmallInt(); whole {
				*result = a.PowInt(n)
			} else if *result = a.apply(formula.OpLog).Mul(p.constants[i]).Exp(); p.Defined && a.Defined() && a.Sign() == 0 && p.constants[i].Sign() > 0 {
				*result = a.Precision().Int(0).Widen(a.Mag().Pow(s.Value.Ball()))
			}
		case formula.OpMax:
			*result = a.Add(b).Add(abs(a.Sub(b))).Ldexp(-1)
		default:
			*result = a.apply(s.Op)
		}
		if work.Spend(ctx, stepCost(s, *result)) != nil {
			return results
		}
	}
	for i, output := range p.outputs {
		results[i] = r[output].Model
	}
	return results
}

// apply is an operation on one operand. Any other is undefined, as is each on an undefined operand.
func (a *register) apply(op formula.Op) multi.Model {
	p := a.Precision()
	switch op { //nolint:exhaustive // the rest is undefined
	case formula.OpNeg:
		return a.Neg()
	case formula.OpExp:
		return a.Exp()
	case formula.OpLog:
		if a.log == nil {
			a.log = new(a.Log())
		}
		return *a.log
	case formula.OpSin, formula.OpCos:
		if a.sin == nil {
			sin, cos := a.SinCos()
			a.sin, a.cos = &sin, &cos
		}
		if op == formula.OpSin {
			return *a.sin
		}
		return *a.cos
	case formula.OpAtan:
		return a.Atan()
	case formula.OpTanh:
		return a.Tanh()
	case formula.OpAbs:
		return abs(a.Model)
	case formula.OpSign:
		if a.Sign() == 0 {
			return p.Int(0).Widen(ball.AtMost(1))
		}
		return p.Int(a.Sign())
	case formula.OpKink:
		return p.Int(0).Div(a.Model)
	case formula.OpFloor:
		if whole, proved := floor(a.Model); proved {
			return whole
		}
		return a.Widen(ball.AtMost(1))
	case formula.OpStair:
		if _, proved := floor(a.Model); proved {
			return p.Int(0)
		}
	default:
	}
	return multi.Model{}
}

func abs(a multi.Model) multi.Model {
	switch sign := a.Sign(); {
	case sign > 0 || !a.Defined():
		return a
	case sign < 0:
		return a.Neg()
	}
	return a.Precision().Int(0).Widen(a.Mag())
}

// floor returns the integer n for which n < a < n + 1, if that is proved.
func floor(a multi.Model) (whole multi.Model, proved bool) {
	one := a.Precision().Int(1)
	if whole = a.Precision().Float(math.Round(a.Near(0))); !less(whole, a) {
		whole = whole.Sub(one)
	}
	return whole, increasing(whole, a, whole.Add(one))
}

// less reports whether a < b is proved.
func less(a, b multi.Model) bool { return b.Sub(a).Sign() > 0 }

// increasing reports whether each number is proved to be less than the next.
func increasing(numbers ...multi.Model) bool {
	return len(numbers) < 2 || less(numbers[0], numbers[1]) && increasing(numbers[1:]...)
}

// End encloses an end of a segment. Where a formula g crosses a level there, Lemma X6 narrows the enclosure.
func (n Numbers) End(ctx context.Context, e dynamics.End) multi.Model {
	at := n.Ball(e.At.Ball())
	if e.Exact != nil {
		if value := n.Of(ctx, *e.Exact); value.Rad() < at.Rad() {
			at = value
		}
	}
	g, level := e.Crossing()
	if g == nil {
		return at
	}
	g = formula.Sub(g, formula.Constant(level))
	value, slope := n.Compile(ctx, g), n.Compile(ctx, g, g.DX())
	for {
		next := at.Mid().Sub(value.At(ctx, at.Mid())[0].Div(slopeIfDefined(slope.At(ctx, at))))
		if !narrows(next, at) {
			return at
		}
		at = next
	}
}

// slopeIfDefined takes the enclosures of a formula and its derivative, which bounds its slopes only if both are defined.
func slopeIfDefined(both []multi.Model) multi.Model {
	if !both[0].Defined() {
		return both[0]
	}
	return both[1]
}

// Limits contains the values of a.
func Limits(a multi.Model) formula.Limits {
	lo, hi := a.Bounds()
	return formula.Limits{Lo: lo, Hi: hi}
}
