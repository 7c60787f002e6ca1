package multi

import (
	"errors"
	"math"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
)

// ErrInexact says that a constant cannot be worked out to many digits.
var ErrInexact = errors.New("a constant that is known only to the accuracy of 64-bit floats")

// Number works out a constant.
func (p *Precision) Number(n exact.Number) (Real, error) {
	if value, ok := exact.Evaluate[Real](p, n); ok && !value.nan {
		return value, nil
	}
	return NaN(), ErrInexact
}

// Call applies a function of exact.Arithmetic.
func (p *Precision) Call(function string, arguments ...Real) Real {
	switch function {
	case "pi":
		return p.Pi()
	case "parameter": // a whole range
		return NaN()
	case "+":
		return arguments[0].Add(arguments[1])
	case "*":
		return arguments[0].Mul(arguments[1])
	case "pow":
		if whole := math.Round(arguments[1].Float()); math.Abs(whole) < 1<<31 && arguments[1].Sub(p.Float(whole)).sign == 0 {
			return arguments[0].PowInt(int(whole))
		}
		return p.Exp(p.Log(arguments[0]).Mul(arguments[1]))
	}
	return p.apply(function, arguments[0])
}

func (p *Precision) apply(function string, a Real) Real {
	if a.nan {
		return a
	}
	switch function {
	case "sqrt":
		if a.sign == 0 {
			return a
		}
		return p.Exp(p.Log(a).Ldexp(-1))
	case "exp":
		return p.Exp(a)
	case "log":
		return p.Log(a)
	case "sin":
		sin, _ := p.SinCos(a)
		return sin
	case "cos":
		_, cos := p.SinCos(a)
		return cos
	case "atan":
		return p.Atan(a)
	case "tanh":
		return p.Tanh(a)
	case "abs":
		return a.Abs()
	case "sign":
		return p.Float(float64(a.sign))
	case "floor":
		return p.Floor(a)
	case "zero", "sign′", "floor′":
		return p.Float(0)
	}
	return NaN()
}

// Program is some formulas of x, with their constants worked out.
type Program struct {
	*Precision
	steps     []formula.Step
	constants []Real // the Value of each step, and for a division by a constant its inverse
	results   []int
}

// Compile returns the program of the formulas, or ErrInexact.
func (p *Precision) Compile(formulas ...*formula.Expr) (*Program, error) {
	program := &Program{Precision: p}
	program.steps, program.results = formula.NewProgram(formulas...).Steps()
	for _, s := range program.steps {
		constant, err := p.Number(s.Value)
		if err != nil {
			return nil, err
		}
		if s.Op == formula.OpDiv && program.steps[s.B].Op == formula.OpConstant {
			constant = program.constants[s.B].PowInt(-1)
		}
		program.constants = append(program.constants, constant)
	}
	return program, nil
}

// Frame runs a program for one goroutine.
type Frame struct {
	*Program
	slots, values []Real
}

// NewFrame returns a frame for the program.
func (p *Program) NewFrame() *Frame {
	return &Frame{p, append([]Real(nil), p.constants...), make([]Real, len(p.results))}
}

// At returns the values of the formulas, in a slice that the next call reuses.
func (f *Frame) At(x Real) []Real {
	var logarithm, sin, cos Real
	logOf, turnOf := -1, -1 // the slots of which those are the functions
	for i := range f.steps {
		s, result := &f.steps[i], &f.slots[i]
		a, b := &f.slots[s.A], &f.slots[s.B]
		switch name := s.Function(); {
		case s.Op == formula.OpConstant:
		case s.Op == formula.OpX:
			*result = x
		case s.Op == formula.OpAdd:
			*result = a.Add(*b)
		case s.Op == formula.OpSub:
			*result = a.Sub(*b)
		case s.Op == formula.OpMul:
			*result = a.Mul(*b)
		case s.Op == formula.OpDiv && f.constants[i].sign != 0:
			*result = a.Mul(f.constants[i])
		case s.Op == formula.OpDiv:
			*result = a.Div(*b)
		case s.Op == formula.OpNeg:
			*result = a.Neg()
		case s.Op == formula.OpMin:
			*result = a.Add(*b).Sub(a.Sub(*b).Abs()).Ldexp(-1)
		case s.Op == formula.OpPowInt:
			*result = a.PowInt(int(f.constants[i].Float()))
		case s.Op == formula.OpPow:
			if logOf != s.A {
				logOf, logarithm = s.A, f.Log(*a)
			}
			*result = f.Exp(logarithm.Mul(f.constants[i]))
		case name == "sin" || name == "cos":
			if turnOf != s.A {
				turnOf = s.A
				sin, cos = f.SinCos(*a)
			}
			if *result = sin; name == "cos" {
				*result = cos
			}
		default:
			*result = f.apply(name, *a)
		}
	}
	for i, slot := range f.results {
		f.values[i] = f.slots[slot]
	}
	return f.values
}
