package holomorphic

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// program runs formulas of x on boxes.
type program struct {
	steps   []formula.Step
	outputs []int
	cost    int
}

func compile(formulas ...*formula.Expr) *program {
	p := &program{cost: cost(formulas)}
	p.steps, p.outputs = formula.NewProgram(formulas...).Steps()
	return p
}

// at returns a box for each formula on w. It reports true only if that proves them all holomorphic round w (Lemma E7).
func (p *program) at(ctx context.Context, w Box) (values []Box, holomorphic bool) {
	r, values := make([]Box, len(p.steps)), make([]Box, len(p.outputs))
	if work.Spend(ctx, p.cost) != nil {
		return values, false
	}
	for i := range p.steps {
		s := &p.steps[i]
		if r[i] = apply(s, r[s.A], r[s.B], w); !r[i].IsFinite() {
			return values, false
		}
	}
	for i, output := range p.outputs {
		values[i] = r[output]
	}
	return values, true
}

func apply(s *formula.Step, a, b, x Box) Box {
	switch s.Op { //nolint:exhaustive // the others are not holomorphic
	case formula.OpConstant:
		return Real(s.Value.Ball())
	case formula.OpX:
		return x
	case formula.OpAdd:
		return a.Add(b)
	case formula.OpSub:
		return a.Sub(b)
	case formula.OpNeg:
		return Box{}.Sub(a)
	case formula.OpMul:
		return a.Mul(b)
	case formula.OpDiv:
		return a.Mul(b.inverse())
	case formula.OpPow:
		if n, whole := s.Value.SmallInt(); whole {
			return a.powInt(n)
		}
		return a.log().Mul(Real(s.Value.Ball())).exp()
	case formula.OpExp:
		return a.exp()
	case formula.OpLog:
		return a.log()
	case formula.OpSin:
		return a.sin()
	case formula.OpCos:
		return a.cos()
	case formula.OpAtan:
		return a.atan()
	case formula.OpTanh:
		return a.tanh()
	}
	return undefined
}
