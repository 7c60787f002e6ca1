package spectra

import (
	"math/cmplx"

	"github.com/ergocert/ergocert/stages/internal/formula"
)

// mul is a·b, in a form that no compiler fuses.
func mul(a, b complex128) complex128 {
	return complex(float64(real(a)*real(b))-float64(imag(a)*imag(b)), float64(real(a)*imag(b))+float64(imag(a)*real(b)))
}

func scaled(a complex128, factor float64) complex128 {
	return complex(float64(real(a)*factor), float64(imag(a)*factor))
}

// function evaluates a formula and its derivative at complex numbers, with the principal branches. It serves one goroutine.
type function struct {
	steps     []formula.Step
	results   []int
	constants []float64
	slots     []complex128
}

func newFunction(t *formula.Expr) *function {
	f := &function{}
	f.steps, f.results = formula.NewProgram(t, t.DX()).Steps()
	for _, s := range f.steps {
		f.constants, f.slots = append(f.constants, s.Value.Enclosure().Mid()), append(f.slots, 0)
	}
	return f
}

var holomorphic = map[string]func(complex128) complex128{
	"sqrt": cmplx.Sqrt, "exp": cmplx.Exp, "log": cmplx.Log, "sin": cmplx.Sin, "cos": cmplx.Cos, "atan": cmplx.Atan, "tanh": cmplx.Tanh,
	"zero": func(a complex128) complex128 { return scaled(a, 0) }, // what is left of 0·g
}

// at returns NaN for a formula with a kink or a jump.
func (f *function) at(x complex128) (value, slope complex128) {
	for i := range f.steps {
		s := &f.steps[i]
		a, b, result := f.slots[s.A], f.slots[s.B], cmplx.NaN()
		switch s.Op { //nolint:exhaustive // the others are not holomorphic
		case formula.OpConstant:
			result = complex(f.constants[i], 0)
		case formula.OpX:
			result = x
		case formula.OpAdd:
			result = a + b
		case formula.OpSub:
			result = a - b
		case formula.OpNeg:
			result = -a
		case formula.OpMul:
			result = mul(a, b)
		case formula.OpDiv:
			result = a / b
		case formula.OpPowInt:
			result = power(a, int(f.constants[i]))
		case formula.OpPow:
			result = cmplx.Pow(a, complex(f.constants[i], 0))
		case formula.OpCall:
			if call := holomorphic[s.Function()]; call != nil {
				result = call(a)
			}
		}
		f.slots[i] = result
	}
	return f.slots[f.results[0]], f.slots[f.results[1]]
}

func power(a complex128, n int) complex128 {
	switch {
	case n < 0:
		return 1 / power(a, -n)
	case n == 0:
		return 1
	case n%2 == 1:
		return mul(a, power(a, n-1))
	}
	return power(mul(a, a), n/2)
}
