package exact

import "math/big"

// Arithmetic is another kind of number, in which Evaluate can work a constant out.
type Arithmetic[V any] interface {
	Rat(r *big.Rat) V
	// Call applies "+", "*", "pi", "pow" or a primitive of formulas. The base of a power is positive, unless
	// the exponent is an integer.
	Call(function string, arguments ...V) V
}

// Evaluate works n out from its canonical form, and reports false if it has none.
func Evaluate[V any](in Arithmetic[V], n Number) (total V, ok bool) {
	total = in.Rat(new(big.Rat))
	for _, t := range n.terms {
		product := in.Rat(t.coefficient)
		for _, f := range t.factors {
			product = in.Call("*", product, in.Call("pow", evaluateAtom(in, f), in.Rat(f.power)))
		}
		total = in.Call("+", total, product)
	}
	return total, !n.inexact
}

func evaluateAtom[V any](in Arithmetic[V], f factor) V {
	if f.base != nil {
		return in.Rat(new(big.Rat).SetInt(f.base))
	}
	arguments := make([]V, len(f.arguments))
	for i, argument := range f.arguments {
		arguments[i], _ = Evaluate(in, argument) // an atom has exact arguments
	}
	if f.function == bracket {
		return arguments[0]
	}
	return in.Call(f.function, arguments...)
}
