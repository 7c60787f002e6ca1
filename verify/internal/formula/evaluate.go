package formula

import (
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// Exact returns the value of e, a formula without y, at x.
func (e *Expr) Exact(x exact.Number) exact.Number {
	p := e.compiled()
	r := make([]exact.Number, len(p.steps))
	for i := range p.steps {
		if s := &p.steps[i]; s.op == opX {
			r[i] = x
		} else {
			r[i] = applyExact(s.op, r[s.a], r[s.b], s.value)
		}
	}
	return r[p.outputs[0]]
}

func applyExact(o op, a, b, value exact.Number) exact.Number {
	switch o {
	case opConstant:
		return value
	case opAdd:
		return a.Add(b)
	case opSub:
		return a.Sub(b)
	case opMul:
		return a.Mul(b)
	case opDiv:
		return a.Div(b)
	case opNeg:
		return a.Neg()
	case opPow:
		return a.Pow(value)
	case opExp:
		return a.Exp()
	case opLog:
		return a.Log()
	case opSin:
		return a.Sin()
	case opCos:
		return a.Cos()
	case opAbs:
		return a.Abs()
	case opSign:
		return a.Abs().Div(a)
	case opKink:
		return exact.Int(0).Div(a)
	default:
		return exact.Number{}
	}
}

// Taylor returns a model of e∘x, for a formula e without y.
func (e *Expr) Taylor(x taylor.Model) taylor.Model {
	p := e.compiled()
	r := make([]taylor.Model, 0, 24) // as a rule on the stack
	r = append(r, make([]taylor.Model, len(p.steps))...)
	for i := range p.steps {
		s := &p.steps[i]
		switch a, b := &r[s.a], &r[s.b]; s.op {
		case opConstant:
			r[i] = taylor.Constant(s.enclosure)
		case opX:
			r[i] = x
		case opY:
			r[i] = taylor.Constant(ball.Undefined())
		case opAdd:
			r[i] = a.Add(*b)
		case opSub:
			r[i] = a.Sub(*b)
		case opMul:
			r[i] = a.Mul(*b)
		case opDiv:
			r[i] = a.Div(*b)
		case opNeg:
			r[i] = a.Neg()
		case opPow:
			if s.integer {
				r[i] = a.PowInt(s.n)
			} else {
				r[i] = a.Pow(s.enclosure)
			}
		case opExp:
			r[i] = a.Exp()
		case opLog:
			r[i] = a.Log()
		case opSin:
			r[i] = a.Sin()
		case opCos:
			r[i] = a.Cos()
		case opAbs:
			r[i] = a.Abs()
		case opSign, opKink:
			r[i] = taylor.Constant(s.function(a.Range()))
		}
	}
	return r[p.outputs[0]]
}

// Float returns about the value of e, a formula without y, at x. It guarantees
// nothing, and serves for guesses only.
func (e *Expr) Float(x float64) float64 {
	p := e.compiled()
	r := make([]float64, 0, 64)
	r = append(r, make([]float64, len(p.steps))...)
	for i := range p.steps {
		s := &p.steps[i]
		switch a, b := r[s.a], r[s.b]; s.op {
		case opConstant:
			r[i] = s.enclosure.Mid
		case opX:
			r[i] = x
		case opAdd:
			r[i] = a + b
		case opSub:
			r[i] = a - b
		case opMul:
			r[i] = a * b
		case opDiv:
			r[i] = a / b
		case opPow:
			r[i] = math.Pow(a, s.enclosure.Mid)
		default:
			r[i] = s.function(ball.Exact(a)).Mid
		}
	}
	return r[p.outputs[0]]
}
