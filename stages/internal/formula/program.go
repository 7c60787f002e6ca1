package formula

import (
	"math"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// Step computes the slot of its own index from the earlier slots A and B.
type Step struct {
	Op      Op
	A, B    int
	HasY    bool
	Value   exact.Number // the constant or the exponent
	Formula *Expr        // the part of the formula that the slot holds

	f         *function
	enclosure interval.Interval // of Value
	nearest   float64           // to Value
}

// Function names the primitive of an OpCall, and is otherwise "".
func (in *Step) Function() string {
	if in.f == nil {
		return ""
	}
	return in.f.name
}

// Program is several formulas as one list of steps, in which equal parts appear once.
type Program struct {
	code     []Step
	withY    []int // the steps that depend on y
	results  []int
	formulas []*Expr
	exps     []int // the steps that take exp
}

// NewProgram compiles the formulas.
func NewProgram(exprs ...*Expr) *Program {
	p, _ := compile(exprs...)
	return p
}

// compile also returns the slot of each part of the formulas.
func compile(exprs ...*Expr) (*Program, map[*Expr]int) {
	type key struct {
		op    Op
		f     *function
		a, b  int
		value string
		owner *Expr // tells inexact constants apart
	}
	p, slots, seen := &Program{formulas: exprs}, map[*Expr]int{}, map[key]int{}
	var emit func(e *Expr) int
	emit = func(e *Expr) int {
		if slot, ok := slots[e]; ok || e == nil {
			return slot
		}
		k := key{op: e.op, f: e.f, a: emit(e.a), b: emit(e.b), value: e.value.String()}
		if !e.value.IsExact() {
			k.owner = e
		}
		if _, ok := seen[k]; !ok {
			seen[k] = len(p.code)
			if e.calls("exp") {
				p.exps = append(p.exps, len(p.code))
			}
			if e.HasY() {
				p.withY = append(p.withY, len(p.code))
			}
			p.code = append(p.code, Step{e.op, k.a, k.b, e.HasY(), e.value, e, e.f, e.value.Enclosure(), e.value.Enclosure().Mid()})
		}
		slots[e] = seen[k]
		return seen[k]
	}
	for _, e := range exprs {
		p.results = append(p.results, emit(e))
	}
	return p, slots
}

// Steps returns the formula as a straight-line program, not to be changed; the last step gives its value.
func (e *Expr) Steps() []Step {
	e.compile.Do(func() { e.program = NewProgram(e) })
	return e.program.code
}

// Steps returns the program, and the step that gives each formula. Neither is to be changed.
func (p *Program) Steps() (steps []Step, results []int) { return p.code, p.results }

// Frame evaluates a program at one x for many y. It serves one goroutine.
type Frame struct {
	program              *Program
	slots, results       []interval.Interval
	floats, floatResults []float64
	x                    interval.Interval
	floatX               float64
}

// NewFrame returns a frame for the program.
func (p *Program) NewFrame() *Frame {
	return &Frame{
		program: p, slots: make([]interval.Interval, len(p.code)), results: make([]interval.Interval, len(p.results)),
		floats: make([]float64, len(p.code)), floatResults: make([]float64, len(p.results)),
	}
}

// SetX evaluates the parts that do not depend on y.
func (f *Frame) SetX(x interval.Interval) {
	f.x = x
	for i := range f.program.code {
		if in := &f.program.code[i]; !in.HasY {
			f.slots[i] = in.Interval(f.slots[in.A], f.slots[in.B], x)
		}
	}
}

// Eval returns enclosures of the formulas, in a slice that the next call reuses.
func (f *Frame) Eval(y interval.Interval) []interval.Interval {
	for _, i := range f.program.withY {
		in := &f.program.code[i]
		f.slots[i] = in.Interval(f.slots[in.A], f.slots[in.B], y)
	}
	for i, slot := range f.program.results {
		if f.results[i] = f.slots[slot]; f.program.isSteep(func(slot int) float64 { return f.slots[slot].Mag() }) {
			f.results[i] = f.program.formulas[i].Interval(f.x, y)
		}
	}
	return f.results
}

// SetXFloat is SetX for searches.
func (f *Frame) SetXFloat(x float64) {
	f.floatX = x
	for i := range f.program.code {
		if in := &f.program.code[i]; !in.HasY {
			f.floats[i] = in.onFloats(f.floats[in.A], f.floats[in.B], x)
		}
	}
}

// EvalFloat is Eval for searches.
func (f *Frame) EvalFloat(y float64) []float64 {
	for _, i := range f.program.withY {
		in := &f.program.code[i]
		f.floats[i] = in.onFloats(f.floats[in.A], f.floats[in.B], y)
	}
	for i, slot := range f.program.results {
		if f.floatResults[i] = f.floats[slot]; f.program.isSteep(func(slot int) float64 { return math.Abs(f.floats[slot]) }) {
			f.floatResults[i] = f.program.formulas[i].Float(f.floatX, y)
		}
	}
	return f.floatResults
}

// Same reports whether two formulas are the same operations on the same constants.
func Same(a, b *Expr) bool {
	p := NewProgram(a, b)
	return p.results[0] == p.results[1]
}
