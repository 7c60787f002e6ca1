package formula

import (
	"sync"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
)

// Program evaluates several formulas, and each of their common parts once.
// Step i writes register i, and reads earlier registers only.
type Program struct {
	steps        []step
	onX, onY     []int // the steps that vary with x alone, and those that vary with y
	outputs      []int
	unusedFrames sync.Pool
}

type step struct {
	op          op
	a, b        int
	value       exact.Number // of a constant, or the exponent of a power
	enclosure   ball.Ball    // of value
	integer     bool         // value is the integer n
	n           int
	nonNegative bool // operand a is never negative
}

// NewProgram returns the program of the formulas.
func NewProgram(formulas ...*Expr) *Program {
	type form struct {
		op    op
		a, b  int
		value string
	}
	p := &Program{}
	byNode, byForm := map[*Expr]int{}, map[form]int{}
	var register func(*Expr) int
	register = func(e *Expr) int {
		if i, ok := byNode[e]; ok {
			return i
		}
		s := step{op: e.op, value: e.value, enclosure: e.value.Ball()}
		s.n, s.integer = e.value.SmallInt()
		if e.a != nil {
			s.a, s.b, s.nonNegative = register(e.a), register(e.b), e.a.nonNegative
		}
		key := form{s.op, s.a, s.b, s.value.String()}
		i, ok := byForm[key]
		if !ok {
			i, p.steps = len(p.steps), append(p.steps, s)
			if e.HasY() {
				p.onY = append(p.onY, i)
			} else if e.hasX {
				p.onX = append(p.onX, i)
			}
		}
		byNode[e], byForm[key] = i, i
		return i
	}
	for _, e := range formulas {
		p.outputs = append(p.outputs, register(e))
	}
	p.unusedFrames.New = func() any { return p.NewFrame() }
	return p
}

func (e *Expr) compiled() *Program {
	e.compile.Do(func() { e.program = NewProgram(e) })
	return e.program
}

// Size returns the number of operations in one evaluation of e.
func (e *Expr) Size() int { return len(e.compiled().steps) }

// Frame holds the registers of a Program for one goroutine.
type Frame struct {
	program   *Program
	registers []ball.Ball
	results   []ball.Ball
}

// NewFrame returns a frame on which x is undefined until SetX is called.
func (p *Program) NewFrame() *Frame {
	f := &Frame{p, make([]ball.Ball, len(p.steps)), make([]ball.Ball, len(p.outputs))}
	for i := range p.steps {
		f.registers[i] = ball.Undefined()
		if p.steps[i].op == opConstant {
			f.registers[i] = p.steps[i].enclosure
		}
	}
	return f
}

// SetX evaluates the parts without y.
func (f *Frame) SetX(x ball.Ball) { f.run(f.program.onX, x) }

// Eval returns, for each formula, a ball that contains its values on the
// rectangle of the last x and this y. A finite ball proves that the formula is
// defined on all of it. The next call overwrites the slice.
func (f *Frame) Eval(y ball.Ball) []ball.Ball {
	f.run(f.program.onY, y)
	for i, output := range f.program.outputs {
		f.results[i] = f.registers[output]
	}
	return f.results
}

func (f *Frame) run(indices []int, variable ball.Ball) {
	r, steps := f.registers, f.program.steps
	for _, i := range indices {
		switch s := &steps[i]; s.op {
		case opX, opY:
			r[i] = variable
		case opAdd:
			r[i] = r[s.a].Add(r[s.b])
		case opSub:
			if r[i] = r[s.a].Sub(r[s.b]); r[s.a].Rad == 0 && r[i].HasZero() {
				// Keep the radius as it is, so that 1 − y stays in the domain of a root.
				r[i] = r[s.a].Sub(ball.Exact(r[s.b].Mid)).Widen(r[s.b].Rad)
			}
		case opMul:
			r[i] = r[s.a].Mul(r[s.b])
		case opDiv:
			r[i] = r[s.a].Div(r[s.b])
		default:
			r[i] = s.function(r[s.a])
		}
	}
}

// function encloses the operation of a step with one operand.
func (s *step) function(a ball.Ball) ball.Ball {
	switch s.op {
	case opNeg:
		return a.Neg()
	case opPow:
		if s.integer {
			return a.PowInt(s.n)
		}
		if s.nonNegative && a.HasZero() && s.enclosure.Lo() > 0 {
			// The ball reaches below 0, but the operand does not.
			return ball.Hull(ball.Exact(0), ball.Exact(a.Hi()).Pow(s.enclosure))
		}
		return a.Pow(s.enclosure)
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
		if sign := signOf(a); sign != 0 {
			return ball.Exact(float64(sign))
		} else if a.IsFinite() {
			return ball.Between(-1, 1)
		}
	case opKink:
		if signOf(a) != 0 {
			return ball.Exact(0)
		}
	default:
	}
	return ball.Undefined()
}

// signOf returns the strict sign of all the numbers in a, or 0 if there is none.
func signOf(a ball.Ball) int {
	switch {
	case !a.IsFinite():
		return 0
	case a.Lo() > 0:
		return 1
	case a.Hi() < 0:
		return -1
	}
	return 0
}

// Ball returns a ball that contains the values of e on the rectangle x × y. A
// finite ball proves that e is defined on all of it.
func (e *Expr) Ball(x, y ball.Ball) ball.Ball {
	p := e.compiled()
	f, _ := p.unusedFrames.Get().(*Frame)
	f.SetX(x)
	value := f.Eval(y)[0]
	p.unusedFrames.Put(f)
	return value
}
