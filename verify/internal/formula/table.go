package formula

import (
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// Op is a leaf of a formula, or an operation on one or two operands, a and b.
type Op uint8

// The leaves and the operations. The zero Op is undefined everywhere.
const (
	OpUndefined Op = iota
	OpConstant
	OpX
	OpY
	OpAdd
	OpSub
	OpMul
	OpDiv
	OpNeg
	OpPow // a^Step.Value
	OpExp
	OpLog
	OpSin
	OpCos
	OpAbs
	OpSign // also the derivative of |a|
	OpKink // the derivative of sign(a): 0, and undefined where a = 0
	OpAtan
	OpTanh
	OpMax
	OpFloor
	OpStair // the derivative of floor(a): 0, and undefined where a is an integer
	opCount
)

// rules is all that is known of one operation. TestEveryOperation holds each entry to the true function.
type rules struct {
	cost       int // of value, in about nanoseconds
	value      func(s *Step, a, b ball.Ball) ball.Ball
	derivative func(e, da, db *Expr) *Expr
	taylor     func(s *Step, a, b taylor.Model) taylor.Model
	germ       func(h reach, s *Step, a, b Germ) Germ
	exact      func(s *Step, a, b exact.Number) exact.Number
	limits     func(s *Step, a, b Limits) Limits
	guess      func(s *Step, a, b float64) float64 // for effort only; nil takes the middle of value
}

// table has the rules of each operation. Any other Op has those of unknown.
var table [opCount]rules

var unknown = rules{
	value:      func(*Step, ball.Ball, ball.Ball) ball.Ball { return ball.Undefined() },
	derivative: func(_, _, _ *Expr) *Expr { return Constant(exact.Number{}) },
	taylor:     func(*Step, taylor.Model, taylor.Model) taylor.Model { return taylor.Constant(ball.Undefined()) },
	germ:       func(reach, *Step, Germ, Germ) Germ { return Germ{} },
	exact:      func(*Step, exact.Number, exact.Number) exact.Number { return exact.Number{} },
	limits:     unlimited,
}

func (o Op) rules() *rules {
	if o >= opCount || table[o].value == nil {
		return &unknown
	}
	return &table[o]
}

// ofOne and ofTwo make a rule of a method.
func ofOne[V any](f func(V) V) func(*Step, V, V) V { return func(_ *Step, a, _ V) V { return f(a) } }
func ofTwo[V any](f func(V, V) V) func(*Step, V, V) V {
	return func(_ *Step, a, b V) V { return f(a, b) }
}

// chain makes the rule for the derivative of e = f(a), from f′(a).
func chain(outer func(e *Expr) *Expr) func(e, da, _ *Expr) *Expr {
	return func(e, da, _ *Expr) *Expr { return Mul(da, outer(e)) }
}

// locallyConstant makes the Taylor rule of a function that is constant wherever it is smooth.
func locallyConstant(s *Step, a, _ taylor.Model) taylor.Model {
	return taylor.Constant(s.function(a.Range()))
}

func init() { // the rules build formulas, which read the table
	table[OpAdd] = rules{
		cost: 5, value: ofTwo(ball.Ball.Add), taylor: ofTwo(taylor.Model.Add), exact: ofTwo(exact.Number.Add),
		derivative: func(_, da, db *Expr) *Expr { return Add(da, db) },
		germ:       func(h reach, _ *Step, a, b Germ) Germ { return h.sum(a.c.Add(b.c), a.tail, b.tail) },
		limits:     ofTwo(Limits.add), guess: func(_ *Step, a, b float64) float64 { return a + b },
	}
	table[OpSub] = rules{
		cost: 5, value: difference, taylor: ofTwo(taylor.Model.Sub), exact: ofTwo(exact.Number.Sub),
		derivative: func(_, da, db *Expr) *Expr { return Sub(da, db) },
		germ:       func(h reach, _ *Step, a, b Germ) Germ { return h.difference(a, b) },
		limits:     func(_ *Step, a, b Limits) Limits { return a.add(b.Neg()) },
		guess:      func(_ *Step, a, b float64) float64 { return a - b },
	}
	table[OpMul] = rules{
		cost: 15, value: ofTwo(ball.Ball.Mul), taylor: ofTwo(taylor.Model.Mul), exact: ofTwo(exact.Number.Mul),
		derivative: func(e, da, db *Expr) *Expr { return Add(Mul(da, e.b), Mul(e.a, db)) },
		germ:       func(h reach, _ *Step, a, b Germ) Germ { return h.product(a, b) },
		limits:     ofTwo(Limits.mul), guess: func(_ *Step, a, b float64) float64 { return a * b },
	}
	table[OpDiv] = rules{
		cost: 60, value: ofTwo(ball.Ball.Div), taylor: ofTwo(taylor.Model.Div), exact: ofTwo(exact.Number.Div),
		derivative: func(e, da, db *Expr) *Expr { return Sub(Div(da, e.b), Div(Mul(e.a, db), pow(e.b, exact.Int(2)))) },
		germ:       func(h reach, _ *Step, a, b Germ) Germ { return h.product(a, h.power(&reciprocal, b, b)) },
		limits:     ofTwo(Limits.div), guess: func(_ *Step, a, b float64) float64 { return a / b },
	}
	table[OpNeg] = rules{
		cost: 2, value: ofOne(ball.Ball.Neg), taylor: ofOne(taylor.Model.Neg), exact: ofOne(exact.Number.Neg),
		derivative: func(_, da, _ *Expr) *Expr { return Sub(zero, da) },
		germ:       func(_ reach, _ *Step, a, _ Germ) Germ { return a.negated() },
		limits:     ofOne(Limits.Neg),
	}
	table[OpPow] = rules{
		cost: 80, value: power, germ: reach.power, limits: limitsOfPower,
		derivative: func(e, da, _ *Expr) *Expr {
			return Mul(Mul(Constant(e.value), da), pow(e.a, e.value.Sub(exact.Int(1))))
		},
		taylor: func(s *Step, a, _ taylor.Model) taylor.Model {
			if s.integer {
				return a.PowInt(s.n)
			}
			return a.Pow(s.enclosure)
		},
		exact: func(s *Step, a, _ exact.Number) exact.Number { return a.Pow(s.Value) },
	}
	table[OpExp] = rules{
		cost: 50, value: ofOne(ball.Ball.Exp), taylor: ofOne(taylor.Model.Exp), exact: ofOne(exact.Number.Exp),
		derivative: chain(func(e *Expr) *Expr { return e }),
		germ:       reach.exp, limits: always(Limits{Lo: rat(0)}),
	}
	table[OpLog] = rules{
		cost: 60, value: ofOne(ball.Ball.Log), taylor: ofOne(taylor.Model.Log), exact: ofOne(exact.Number.Log),
		derivative: func(e, da, _ *Expr) *Expr { return Div(da, e.a) },
		germ:       reach.log, limits: limitsOfLog,
	}
	table[OpSin] = rules{
		cost: 400, value: ofOne(ball.Ball.Sin), taylor: ofOne(taylor.Model.Sin), exact: ofOne(exact.Number.Sin),
		derivative: chain(func(e *Expr) *Expr { return unary(OpCos, e.a) }),
		germ:       wave(exact.Number.Cos, ball.Ball.Cos), limits: always(plusMinusOne),
	}
	table[OpCos] = rules{
		cost: 400, value: ofOne(ball.Ball.Cos), taylor: ofOne(taylor.Model.Cos), exact: ofOne(exact.Number.Cos),
		derivative: func(e, da, _ *Expr) *Expr { return Mul(Sub(zero, da), unary(OpSin, e.a)) },
		germ:       wave(exact.Number.Sin, func(a ball.Ball) ball.Ball { return a.Sin().Neg() }), limits: always(plusMinusOne),
	}
	table[OpAbs] = rules{
		cost: 5, value: ofOne(ball.Ball.Abs), taylor: ofOne(taylor.Model.Abs), exact: ofOne(exact.Number.Abs),
		derivative: chain(func(e *Expr) *Expr { return unary(OpSign, e.a) }),
		germ:       reach.abs, limits: ofOne(Limits.abs),
	}
	table[OpSign] = rules{
		cost: 10, value: ofOne(signum), taylor: locallyConstant, exact: ofOne(exact.Number.Signum),
		derivative: func(e, _, _ *Expr) *Expr { return unary(OpKink, e.a) },
		germ:       reach.bySign, limits: always(plusMinusOne),
	}
	table[OpKink] = rules{
		cost: 10, value: ofOne(ball.Exact(0).Div), taylor: locallyConstant, exact: ofOne(exact.Int(0).Div),
		derivative: func(e, _, _ *Expr) *Expr { return e },
		germ:       reach.bySign, limits: unlimited,
	}
	addFurtherRules()
}

// difference keeps the radius of a − b as it is where a is a float, so that 1 − y stays in the domain of a root.
func difference(_ *Step, a, b ball.Ball) ball.Ball {
	result := a.Sub(b)
	if a.Rad == 0 && result.HasZero() {
		return a.Sub(ball.Exact(b.Mid)).Widen(ball.AtMost(b.Rad))
	}
	return result
}

func power(s *Step, a, _ ball.Ball) ball.Ball {
	switch {
	case s.integer:
		return a.PowInt(s.n)
	case s.nonNegative && a.HasZero():
		return s.root(a)
	}
	return a.Pow(s.enclosure)
}

// root encloses the power of an operand that is not negative, though its ball may reach below 0.
func (s *Step) root(a ball.Ball) ball.Ball {
	if !s.enclosure.Lo().Above(0) {
		return ball.Undefined()
	}
	return ball.UpTo(a.Hi().Pow(s.enclosure))
}

func signum(a ball.Ball) ball.Ball {
	switch sign := a.Sign(); {
	case !a.IsFinite():
		return ball.Undefined()
	case sign == 0:
		return ball.Closed(-1, 1)
	default:
		return ball.Exact(float64(sign))
	}
}
