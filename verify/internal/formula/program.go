package formula

import (
	"slices"
	"sync"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
)

// Program evaluates several formulas, and each of their common parts once.
// Step i writes register i, and reads earlier registers only.
type Program struct {
	steps        []Step
	onX, onY     []int // the steps that vary with x alone, and those that vary with y
	exponents    []int // the steps that are operands of exp
	outputs      []int
	cost         int
	unusedFrames sync.Pool
}

// Step applies an operation to the results of the steps A and B. An operation on one operand ignores B.
type Step struct {
	Op      Op
	A, B    int
	Value   exact.Number // of a constant, or the exponent of a power
	Formula *Expr        // whose value the step computes

	value       func(s *Step, a, b ball.Ball) ball.Ball
	enclosure   ball.Ball // of Value
	integer     bool      // Value is the integer n
	n           int
	nonNegative bool // of a root: its operand is never negative
	mayGraze    bool // of a root: its operand holds a wave
}

// NewProgram returns the program of the formulas.
func NewProgram(formulas ...*Expr) *Program {
	type form struct {
		op    Op
		a, b  int
		value string
	}
	p := &Program{}
	byNode, byForm := map[*Expr]int{}, map[form]int{}
	var roots []int
	var register func(*Expr) int
	register = func(e *Expr) int {
		if i, ok := byNode[e]; ok {
			return i
		}
		s := Step{Op: e.op, Value: e.value, Formula: e, value: e.op.rules().value, enclosure: e.value.Ball()}
		s.n, s.integer = e.value.SmallInt()
		if e.a != nil {
			s.A, s.B = register(e.a), register(e.b)
		}
		key := form{s.Op, s.A, s.B, s.Value.String()}
		i, ok := byForm[key]
		if !ok {
			if i = len(p.steps); s.Op == OpPow && !s.integer {
				roots, s.mayGraze = append(roots, i), e.a.has(OpSin, OpCos, OpTanh)
			}
			if s.Op == OpExp {
				p.exponents = append(p.exponents, s.A)
			}
			p.steps, p.cost = append(p.steps, s), p.cost+1+e.op.rules().cost
			if e.HasY() {
				p.onY = append(p.onY, i)
			} else if e.HasX() {
				p.onX = append(p.onX, i)
			}
		}
		byNode[e], byForm[key] = i, i
		return i
	}
	for _, e := range formulas {
		p.outputs = append(p.outputs, register(e))
	}
	if len(roots) > 0 {
		everywhere := p.limits(slices.Max(roots), func(int) ball.Ball { return ball.Undefined() })
		for _, i := range roots {
			p.steps[i].nonNegative = everywhere[p.steps[i].A].NonNegative()
		}
	}
	p.unusedFrames.New = func() any { return p.NewFrame() }
	return p
}

func (e *Expr) compiled() *Program {
	e.compile.Do(func() { e.program = NewProgram(e) })
	return e.program
}

// Steps returns the program of e, for another arithmetic to run. The last step gives the value.
func (e *Expr) Steps() []Step { return slices.Clone(e.compiled().steps) }

// Steps returns the program, for another arithmetic to run, and the step that gives each formula.
func (p *Program) Steps() (steps []Step, outputs []int) {
	return slices.Clone(p.steps), slices.Clone(p.outputs)
}

// Size returns the number of steps in one evaluation of e.
func (e *Expr) Size() int { return len(e.compiled().steps) }

// Cost returns about the operations in one evaluation of e on balls.
func (e *Expr) Cost() int { return e.compiled().cost }

// Frame holds the registers of a Program for one goroutine.
type Frame struct {
	program   *Program
	registers []ball.Ball
	results   []ball.Ball
	x         ball.Ball
}

// NewFrame returns a frame on which x is undefined until SetX is called.
func (p *Program) NewFrame() *Frame {
	f := &Frame{p, make([]ball.Ball, len(p.steps)), make([]ball.Ball, len(p.outputs)), ball.Undefined()}
	for i := range p.steps {
		f.registers[i] = ball.Undefined()
		if p.steps[i].Op == OpConstant {
			f.registers[i] = p.steps[i].enclosure
		}
	}
	return f
}

func (f *Frame) register(i int) ball.Ball { return f.registers[i] }

// SetX evaluates the parts without y.
func (f *Frame) SetX(x ball.Ball) {
	f.x = x
	f.run(f.program.onX, x)
}

// Eval returns, for each formula, a ball that contains its values on the
// rectangle of the last x and this y. A finite ball proves that the formula is
// defined on all of it. The next call overwrites the slice.
func (f *Frame) Eval(y ball.Ball) []ball.Ball {
	f.run(f.program.onY, y)
	for i, output := range f.program.outputs {
		f.results[i] = f.registers[output]
	}
	if len(f.program.exponents) > 0 && f.program.needsScales(f.register) {
		f.rescue(y)
	}
	return f.results
}

func (f *Frame) run(indices []int, variable ball.Ball) {
	r, steps := f.registers, f.program.steps
	for _, i := range indices {
		s := &steps[i]
		if s.Op == OpX || s.Op == OpY {
			r[i] = variable
			continue
		}
		r[i] = s.value(s, r[s.A], r[s.B])
		// Lemma G4. The limits of an operand rest on the registers of its own parts alone, which are up to date.
		if s.mayGraze && !r[i].IsFinite() && r[s.A].IsFinite() && !r[s.A].Hi().Below(0) && f.program.limits(s.A+1, f.register)[s.A].NonNegative() {
			r[i] = s.root(r[s.A])
		}
	}
}

// function encloses the operation of a step with one operand.
func (s *Step) function(a ball.Ball) ball.Ball { return s.Op.rules().value(s, a, a) }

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
