package formula

import (
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// addFurtherRules enters the operations that format 2 adds.
func addFurtherRules() {
	unit, two := ball.Exact(1), exact.Int(2)
	table[OpAtan] = rules{
		cost: 1500, value: ofOne(ball.Ball.Atan), taylor: ofOne(taylor.Model.Atan), exact: ofOne(exact.Number.Atan),
		derivative: func(e, da, _ *Expr) *Expr { return Div(da, Add(one, pow(e.a, two))) },
		germ:       bounded(func(a ball.Ball) ball.Ball { return unit.Div(unit.Add(a.Sqr())) }, ball.Pi.Mul(ball.Closed(-0.5, 0.5))),
		limits:     ofOne(Limits.sameSign), guess: ofOne(ball.GuessAtan),
	}
	table[OpTanh] = rules{
		cost: 200, value: ofOne(ball.Ball.Tanh), taylor: ofOne(taylor.Model.Tanh), exact: ofOne(exact.Number.Tanh),
		derivative: chain(func(e *Expr) *Expr { return Sub(one, pow(e, two)) }),
		germ:       bounded(func(a ball.Ball) ball.Ball { return unit.Sub(a.Tanh().Sqr()) }, ball.Closed(-1, 1)),
		limits:     func(_ *Step, a, _ Limits) Limits { return a.sameSign().Within(plusMinusOne) },
	}
	table[OpMax] = rules{
		cost: 15, value: ofTwo(ball.Ball.Max), taylor: ofTwo(taylor.Model.Max), exact: ofTwo(exact.Number.Max),
		derivative: func(e, da, db *Expr) *Expr { // max(a,b) = (a + b + |a − b|)/2
			return Mul(Constant(exact.Half), Add(Add(da, db), Mul(Sub(da, db), unary(OpSign, binary(OpSub, e.a, e.b)))))
		},
		germ: reach.max, limits: ofTwo(Limits.max),
	}
	table[OpFloor] = rules{
		cost: 10, value: ofOne(ball.Ball.Floor), taylor: locallyConstant, exact: ofOne(exact.Number.Floor),
		derivative: func(e, _, _ *Expr) *Expr { return unary(OpStair, e.a) },
		germ:       reach.byRange, limits: unlimited,
	}
	table[OpStair] = rules{
		cost: 10, value: ofOne(stair), taylor: locallyConstant,
		exact:      ofOne(func(a exact.Number) exact.Number { return exact.Int(0).Mul(exact.Unknown(stair(a.Ball()))) }),
		derivative: func(e, _, _ *Expr) *Expr { return e },
		germ:       reach.byRange, limits: unlimited,
	}
}

// stair is 0 if a holds no integer, and otherwise undefined.
func stair(a ball.Ball) ball.Ball {
	if a.MissesIntegers() {
		return ball.Exact(0)
	}
	return ball.Undefined()
}

// bounded makes the germ rule of a smooth function with the given slope, all of whose values lie in whole.
func bounded(slope func(ball.Ball) ball.Ball, whole ball.Ball) func(reach, *Step, Germ, Germ) Germ {
	return func(h reach, s *Step, a, _ Germ) Germ { return h.smooth(s, a, slope).or(h.within(whole)) }
}

func (h reach) max(_ *Step, a, b Germ) Germ {
	gap := h.difference(a, b)
	switch sign := gap.Sign(float64(h)); {
	case sign > 0:
		return a
	case sign < 0:
		return b
	case !gap.Defined():
		return Germ{}
	}
	size := h.abs(&Step{Op: OpAbs}, gap, gap)
	if !size.Defined() {
		return Germ{}
	}
	return h.product(Germ{exact.Half, flat}, h.sum(a.c.Add(b.c).Add(size.c), a.tail, b.tail, size.tail))
}

// furtherFunctions are the functions of format 2, each defined from the operations of the table. They take one
// argument, but for min and max.
func furtherFunctions(name string) func(a, b *Expr) *Expr {
	apply := func(o Op) func(a, _ *Expr) *Expr { return func(a, _ *Expr) *Expr { return unary(o, a) } }
	neg, half := func(a *Expr) *Expr { return unary(OpNeg, a) }, Constant(exact.Half)
	asin := func(a, _ *Expr) *Expr { // by the tangent of half the angle
		cosine := node(OpPow, binary(OpSub, one, node(OpPow, a, nil, exact.Int(2))), nil, exact.Half)
		return binary(OpDiv, unary(OpAtan, binary(OpDiv, a, binary(OpAdd, one, cosine))), half)
	}
	hyperbolic := func(o Op) func(a, _ *Expr) *Expr {
		return func(a, _ *Expr) *Expr { return binary(OpMul, half, binary(o, unary(OpExp, a), unary(OpExp, neg(a)))) }
	}
	return map[string]func(a, b *Expr) *Expr{
		"atan": apply(OpAtan), "tanh": apply(OpTanh), "sign": apply(OpSign), "floor": apply(OpFloor),
		"sinh": hyperbolic(OpSub), "cosh": hyperbolic(OpAdd), "asin": asin,
		"acos": func(a, b *Expr) *Expr { return binary(OpSub, Constant(exact.Pi.Mul(exact.Half)), asin(a, b)) },
		"tan":  func(a, _ *Expr) *Expr { return binary(OpDiv, unary(OpSin, a), unary(OpCos, a)) },
		"max":  func(a, b *Expr) *Expr { return binary(OpMax, a, b) },
		"min":  func(a, b *Expr) *Expr { return neg(binary(OpMax, neg(a), neg(b))) },
	}[name]
}
