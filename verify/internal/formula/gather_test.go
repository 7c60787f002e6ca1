package formula

import (
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
)

func TestAFactoredFormulaIsEqualAndKeepsItsCriticalPoint(t *testing.T) {
	p := exact.Parameter(ball.Closed(3, 4))
	r, x := Constant(p), varX
	for i, e := range []*Expr{
		Mul(Mul(r, x), Sub(one, x)),
		Sub(Mul(x, r), Mul(Mul(r, x), x)),
		Add(Div(Mul(Div(x, r), Sub(one, x)), Constant(exact.Int(3))), r),
		Add(Mul(Constant(p.Mul(exact.Int(-2))), x), Mul(Mul(x, Constant(p.Add(p))), x)),
	} {
		factored, at := e.Factored(), exact.Int(1).Div(exact.Int(7))
		if slope := factored.DX().Ball(ball.Exact(0.5), ball.Ball{}); !slope.Mag().AtMost(1e-15) || !factored.Exact(at).Sub(e.Exact(at)).IsZero() {
			t.Errorf("formula %d has the slope %v at ½, and the value %v", i, slope, factored.Exact(at))
		}
	}
}

func TestAFactoredFormulaKeepsItsDomain(t *testing.T) {
	nowhere := Mul(Constant(exact.Parameter(ball.Closed(3, 4))), Sub(varX, Constant(exact.Int(2))).Log())
	for _, e := range []*Expr{binary(OpMul, zero, nowhere), binary(OpMul, nowhere, zero), binary(OpDiv, zero, nowhere)} {
		if value := e.Factored().Ball(ball.Exact(0.5), ball.Ball{}); value.IsFinite() {
			t.Errorf("a formula that holds log(−3/2) has the value %v", value)
		}
	}
}
