package fibres

import (
	"math"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// program evaluates a formula on discs, and for G also its derivative in y. It serves one goroutine.
type program struct {
	steps          []formula.Step
	values, slopes []disc          // slopes is nil unless the derivative is wanted
	piece          *dynamics.Piece // if not nil, its germs serve at singular ends
}

func newProgram(e *formula.Expr) *program {
	return &program{steps: e.Steps(), values: make([]disc, len(e.Steps()))}
}

func newFibreMap(g *formula.Expr) *program {
	p := newProgram(g)
	p.slopes = make([]disc, len(p.steps))
	return p
}

// swing is that of the formula or, for G, of log|∂G/∂y|.
func (p *program) swing(x, y interval.Interval, radius float64) float64 {
	value, slope := p.run(x, y, radius)
	if p.slopes != nil {
		return slope.logSwing
	}
	return value.swing
}

// run evaluates on the discs of this radius about the points of y.
func (p *program) run(x, y interval.Interval, radius float64) (value, slope disc) {
	for i := range p.steps {
		step := &p.steps[i]
		switch step.Op { //nolint:exhaustive // the variables; apply lists the rest
		case formula.OpX:
			value, slope = disc{centre: x}, disc{}
		case formula.OpY:
			value, slope = newDisc(y, radius, unknown), constant(1)
		default:
			value, slope = apply(step, p.values[step.A], p.values[step.B]), disc{}
			if !value.centre.IsFinite() && p.piece != nil {
				value = newDisc(p.piece.Enclose(step.Formula, x, y), value.swing, value.logSwing)
			}
			if !step.HasY {
				value = disc{centre: value.centre}
			} else if p.slopes != nil {
				slope = derive(step, value, p.values[step.A], p.values[step.B], p.slopes[step.A], p.slopes[step.B])
			}
		}
		if p.values[i] = value; p.slopes != nil {
			p.slopes[i] = slope
		}
	}
	return value, slope
}

var rough = disc{interval.Undefined(), unknown, unknown}

func apply(step *formula.Step, a, b disc) disc {
	switch step.Op {
	case formula.OpConstant:
		return disc{centre: step.Value.Enclosure()}
	case formula.OpAdd:
		return a.add(b)
	case formula.OpSub:
		return a.add(b.neg())
	case formula.OpMul:
		return a.mul(b)
	case formula.OpDiv:
		return a.div(b)
	case formula.OpNeg:
		return a.neg()
	case formula.OpPowInt, formula.OpPow:
		return a.pow(step.Value.Enclosure())
	case formula.OpMin:
		return a.min(b)
	case formula.OpCall:
		return call(step.Function(), a)
	case formula.OpX, formula.OpY:
	}
	return rough
}

func call(name string, a disc) disc {
	switch name {
	case "sqrt":
		return a.pow(interval.Point(0.5))
	case "exp":
		return a.exp()
	case "log":
		return a.log()
	case "sin":
		return a.sin()
	case "cos":
		return a.cos()
	case "atan":
		return a.atan()
	case "tanh":
		return a.tanh()
	case "abs":
		return a.abs()
	case "sign":
		return a.sign()
	case "zero":
		if a.swing < unknown && !math.IsNaN(a.centre.Lo) {
			return disc{}
		}
	case "floor":
		return disc{a.centre.Floor(), unknown, unknown}
	}
	return rough
}

// derive returns the derivative of v, from those of its operands. Discs depend on how a formula is written, so each
// rule has the form that the verifier gives it.
func derive(step *formula.Step, v, a, b, da, db disc) disc {
	one, two := constant(1), interval.Point(2)
	switch step.Op {
	case formula.OpAdd:
		return da.add(db)
	case formula.OpSub:
		return da.add(db.neg())
	case formula.OpMul:
		return da.mul(b).add(a.mul(db))
	case formula.OpDiv:
		return da.div(b).add(a.mul(db).div(b.pow(two)).neg())
	case formula.OpNeg:
		return da.neg()
	case formula.OpPowInt, formula.OpPow:
		p := step.Value.Enclosure()
		return disc{centre: p}.mul(da).mul(a.pow(p.Shift(-1)))
	case formula.OpMin:
		return constant(0.5).mul(da.add(db).add(da.add(db.neg()).mul(a.add(b.neg()).sign()).neg()))
	case formula.OpCall, formula.OpConstant, formula.OpX, formula.OpY:
	}
	switch step.Function() {
	case "sqrt":
		return constant(0.5).mul(da).mul(a.pow(interval.Point(-0.5)))
	case "exp":
		return da.mul(v)
	case "log":
		return da.div(a)
	case "sin":
		return da.mul(a.cos())
	case "cos":
		return da.neg().mul(a.sin())
	case "atan":
		return da.div(one.add(a.pow(two)))
	case "tanh":
		return da.mul(one.add(v.pow(two).neg()))
	case "abs":
		return da.mul(a.sign())
	case "zero":
		return v
	}
	return rough
}
