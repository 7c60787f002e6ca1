package formula

import (
	"math"

	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/taylor"
)

// stackSlots is the length of program that is evaluated without allocating.
const stackSlots = 24

// Float approximates the formula's value, or is NaN where it has none. It is for searches only.
func (e *Expr) Float(x, y float64) float64 {
	code := e.code()
	var stack [stackSlots]float64
	slots := stack[:]
	if len(code) > stackSlots {
		slots = make([]float64, len(code))
	}
	for i := range code {
		in, variable := &code[i], x
		if in.hasY {
			variable = y
		}
		slots[i] = in.onFloats(slots[in.a], slots[in.b], variable)
	}
	return slots[len(code)-1]
}

// Interval contains the formula's values on x × y. It is undefined unless the formula is proved to be
// defined there.
func (e *Expr) Interval(x, y interval.Interval) interval.Interval {
	code := e.code()
	var stack [stackSlots]interval.Interval
	slots := stack[:]
	if len(code) > stackSlots {
		slots = make([]interval.Interval, len(code))
	}
	for i := range code {
		in, variable := &code[i], x
		if in.hasY {
			variable = y
		}
		slots[i] = in.onIntervals(slots[in.a], slots[in.b], variable)
	}
	return slots[len(code)-1]
}

// Taylor is a model of a formula in x alone. It is undefined near a singular point or a kink.
func (e *Expr) Taylor(x taylor.Model) taylor.Model {
	code := e.code()
	var stack [stackSlots]taylor.Model
	slots := stack[:]
	if len(code) > stackSlots {
		slots = make([]taylor.Model, len(code))
	}
	for i := range code {
		switch in := &code[i]; {
		case in.op == opX:
			slots[i] = x
		case in.op == opMul && code[in.a].op == opConstant:
			slots[i] = slots[in.b].Scale(code[in.a].enclosure)
		default:
			slots[i] = in.onModels(&slots[in.a], &slots[in.b])
		}
	}
	return slots[len(code)-1]
}

// Exact returns the value of a formula in x alone, and false where it is not proved to have one.
func (e *Expr) Exact(x exact.Number) (exact.Number, bool) {
	code := e.code()
	slots := make([]exact.Number, len(code))
	for i, in := range code {
		if slots[i] = x; in.op != opX {
			slots[i] = applyExact(in.op, slots[in.a], slots[in.b], in.value)
		}
	}
	return slots[len(code)-1], slots[len(code)-1].Enclosure().IsFinite()
}

func (in *instruction) onFloats(a, b, variable float64) float64 {
	switch in.op {
	case opConstant:
		return in.nearest
	case opX, opY:
		return variable
	case opAdd:
		return a + b
	case opSub:
		return a - b
	case opMul:
		return float64(a * b)
	case opDiv:
		return a / b
	case opNeg:
		return -a
	case opPowInt:
		return powInt(a, int(in.nearest))
	case opPow:
		return approx.Pow(a, in.nearest)
	case opSqrt:
		return math.Sqrt(a)
	case opExp:
		return approx.Exp(a)
	case opLog:
		return approx.Log(a)
	case opSin:
		return approx.Sin(a)
	case opCos:
		return approx.Cos(a)
	case opAbs:
		return math.Abs(a)
	case opSign:
		return a / math.Abs(a)
	default: // opKink
		return 0
	}
}

func powInt(a float64, n int) float64 {
	if n < 0 {
		a, n = 1/a, -n
	}
	result := 1.0
	for ; n > 0; n, a = n/2, a*a {
		if n%2 == 1 {
			result *= a
		}
	}
	return result
}

func (in *instruction) onIntervals(a, b, variable interval.Interval) interval.Interval {
	switch in.op {
	case opConstant:
		return in.enclosure
	case opX, opY:
		return variable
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
	case opPowInt:
		return a.PowInt(int(in.nearest))
	case opPow:
		return a.Pow(in.enclosure)
	case opSqrt:
		return a.Sqrt()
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
		if a.ContainsZero() {
			return a.Scale(0).Widen(1) // undefined if a is
		}
		return interval.Point(math.Copysign(1, a.Lo))
	default: // opKink
		return interval.Point(0).Div(a)
	}
}

func (in *instruction) onModels(a, b *taylor.Model) taylor.Model {
	switch in.op {
	case opConstant:
		return taylor.Constant(in.enclosure)
	case opAdd:
		return a.Add(*b)
	case opSub:
		return a.Sub(*b)
	case opMul:
		return a.Mul(*b)
	case opDiv:
		return a.Div(*b)
	case opNeg:
		return a.Neg()
	case opPowInt:
		return a.PowInt(int(in.nearest))
	case opPow:
		return a.Pow(in.enclosure)
	case opSqrt:
		return a.Sqrt()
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
		return a.Sign()
	case opKink:
		return taylor.Constant(interval.Point(0).Div(a.Range()))
	default: // opY
		return taylor.Constant(interval.Undefined())
	}
}

func applyExact(op operation, a, b, value exact.Number) exact.Number {
	switch op {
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
	case opPowInt, opPow:
		return a.Pow(value)
	case opSqrt:
		return a.Sqrt()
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
		return a.Sign()
	case opKink:
		return exact.Within(interval.Point(0).Div(a.Enclosure()))
	default: // opY
		return exact.Within(interval.Undefined())
	}
}
