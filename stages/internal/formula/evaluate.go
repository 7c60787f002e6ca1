package formula

import (
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/taylor"
)

// stackSlots is the length of program that is evaluated without allocating.
const stackSlots = 24

// Float approximates the formula's value, or is NaN where it has none. It is for searches only.
func (e *Expr) Float(x, y float64) float64 {
	code := e.Steps()
	var stack [stackSlots]float64
	slots := stack[:]
	if len(code) > stackSlots {
		slots = make([]float64, len(code))
	}
	for i := range code {
		in, variable := &code[i], x
		if in.HasY {
			variable = y
		}
		slots[i] = in.onFloats(slots[in.A], slots[in.B], variable)
	}
	overflows := func(value float64) bool { return math.IsInf(value, 0) }
	if e.program.isSteep(func(i int) float64 { return math.Abs(slots[i]) }) && (slices.ContainsFunc(slots, overflows) || math.IsNaN(slots[len(code)-1])) {
		return e.Interval(interval.Point(x), interval.Point(y)).Mid()
	}
	return slots[len(code)-1]
}

// Interval contains the formula's values on x × y. It is undefined unless the formula is proved to be
// defined there.
func (e *Expr) Interval(x, y interval.Interval) interval.Interval {
	code := e.Steps()
	var stack [stackSlots]interval.Interval
	slots := stack[:]
	if len(code) > stackSlots {
		slots = make([]interval.Interval, len(code))
	}
	for i := range code {
		in, variable := &code[i], x
		if in.HasY {
			variable = y
		}
		slots[i] = in.Interval(slots[in.A], slots[in.B], variable)
	}
	if e.program.isSteep(func(i int) float64 { return slots[i].Mag() }) {
		return steepInterval(code, slots[len(code)-1], x, y)
	}
	return slots[len(code)-1]
}

// WhereDefined contains the values that the formula has on x × y. Unlike Interval it lets a logarithm or a divisor reach 0,
// and so does not show that there are any (Lemma G4).
func (e *Expr) WhereDefined(x, y interval.Interval) interval.Interval {
	code := e.Steps()
	slots := make([]interval.Interval, len(code))
	for i := range code {
		in, a, b, variable := &code[i], slots[code[i].A], slots[code[i].B], x
		if in.HasY {
			variable = y
		}
		switch slots[i] = in.Interval(a, b, variable); {
		case slots[i].Lo <= slots[i].Hi:
		case in.Function() == "log":
			slots[i] = interval.New(math.Inf(-1), interval.Point(a.Hi).Log().Hi)
		case in.Op == OpDiv && b.Lo == 0 && b.Hi > 0:
			slots[i] = a.Mul(interval.New(interval.DivDown(1, b.Hi), math.Inf(1)))
		}
	}
	return slots[len(code)-1]
}

// Taylor is a model of a formula in x alone. It is undefined near a singular point or a kink.
func (e *Expr) Taylor(x taylor.Model) taylor.Model {
	code := e.Steps()
	var stack [stackSlots]taylor.Model
	slots := stack[:]
	if len(code) > stackSlots {
		slots = make([]taylor.Model, len(code))
	}
	for i := range code {
		switch in := &code[i]; {
		case in.Op == OpX:
			slots[i] = x
		case in.Op == OpMul && code[in.A].Op == OpConstant:
			slots[i] = slots[in.B].Scale(code[in.A].enclosure)
		default:
			slots[i] = in.onModels(&slots[in.A], &slots[in.B])
		}
	}
	if e.program.isSteep(func(i int) float64 { return slots[i].Range().Mag() }) {
		return steepModel(code, slots[len(code)-1], x)
	}
	return slots[len(code)-1]
}

// Exact returns the value of a formula in x alone, and false where it is not proved to have one.
func (e *Expr) Exact(x exact.Number) (exact.Number, bool) {
	code := e.Steps()
	slots := make([]exact.Number, len(code))
	for i, in := range code {
		if slots[i] = x; in.Op != OpX {
			slots[i] = in.Formula.onExact(slots[in.A], slots[in.B])
		}
	}
	return slots[len(code)-1], slots[len(code)-1].Enclosure().IsFinite()
}

func (in *Step) onFloats(a, b, variable float64) float64 {
	switch in.Op {
	case OpConstant:
		return in.nearest
	case OpX, OpY:
		return variable
	case OpAdd:
		return a + b
	case OpSub:
		return a - b
	case OpMul:
		return float64(a * b)
	case OpDiv:
		return a / b
	case OpNeg:
		return -a
	case OpPowInt:
		return powInt(a, int(in.nearest))
	case OpPow:
		return approx.Pow(a, in.nearest)
	case OpMin:
		return min(a, b)
	case OpCall:
		return in.f.float(a)
	}
	return math.NaN()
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

// Interval does the step on enclosures of its operands, or of its variable.
func (in *Step) Interval(a, b, variable interval.Interval) interval.Interval {
	switch in.Op {
	case OpConstant:
		return in.enclosure
	case OpX, OpY:
		return variable
	case OpAdd:
		return a.Add(b)
	case OpSub:
		return a.Sub(b)
	case OpMul:
		return a.Mul(b)
	case OpDiv:
		return a.Div(b)
	case OpNeg:
		return a.Neg()
	case OpPowInt:
		return a.PowInt(int(in.nearest))
	case OpPow:
		return a.Pow(in.enclosure)
	case OpMin:
		return a.Min(b)
	case OpCall:
		return in.f.interval(a)
	}
	return interval.Undefined()
}

func (in *Step) onModels(a, b *taylor.Model) taylor.Model {
	switch in.Op {
	case OpConstant:
		return taylor.Constant(in.enclosure)
	case OpAdd:
		return a.Add(*b)
	case OpSub:
		return a.Sub(*b)
	case OpMul:
		return a.Mul(*b)
	case OpDiv:
		return a.Div(*b)
	case OpNeg:
		return a.Neg()
	case OpPowInt:
		return a.PowInt(int(in.nearest))
	case OpPow:
		return a.Pow(in.enclosure)
	case OpMin:
		return a.Min(*b)
	case OpCall:
		return in.f.model(*a)
	case OpX, OpY:
	}
	return taylor.Constant(interval.Undefined())
}

func (e *Expr) onExact(a, b exact.Number) exact.Number {
	switch e.op {
	case OpConstant:
		return e.value
	case OpAdd:
		return a.Add(b)
	case OpSub:
		return a.Sub(b)
	case OpMul:
		return a.Mul(b)
	case OpDiv:
		return a.Div(b)
	case OpNeg:
		return a.Neg()
	case OpPowInt, OpPow:
		return a.Pow(e.value)
	case OpMin:
		return a.Min(b)
	case OpCall:
		return e.f.exact(a)
	case OpX, OpY:
	}
	return undefinedNumber
}
