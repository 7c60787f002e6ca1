package dynamics

import (
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/problem"
)

// Ends that move with a parameter. Only runs with ranges or a response need this file.

// Rate returns −(∂g/∂p)/(∂g/∂x), if the end is a zero of a formula g that is defined round it. Otherwise the result is
// undefined everywhere.
func (e End) Rate(p exact.Number) *formula.Expr {
	if crossing, level := e.Crossing(); crossing != nil {
		g := formula.Sub(crossing, formula.Constant(level))
		on := func(f *formula.Expr) ball.Ball { return f.Ball(e.At.Ball(), ball.Ball{}) }
		if on(g).IsFinite() && on(g.DX()).Sign() != 0 {
			return formula.Mul(formula.Constant(exact.Int(-1)), formula.Div(g.Along(p, exact.Int(0)), g.DX()))
		}
	}
	return formula.Constant(exact.Number{})
}

// Fixed returns a part of a function of a family at the stated value of its parameter.
func (p Part) Fixed(f *problem.Family) Part {
	fixed := func(e End) End {
		end := End{At: e.At}
		if e.Exact != nil {
			end.Exact = new(e.Exact.Fixed(f.Symbol, f.Value))
		}
		if g, level := e.Crossing(); g != nil {
			end.known = []formula.Equation{{Part: f.Fixed(g), Value: level.Fixed(f.Symbol, f.Value)}}
		}
		return end
	}
	return Part{&Segment{fixed(p.Lo), fixed(p.Hi), p.frame}, f.Fixed(p.Formula)}
}
