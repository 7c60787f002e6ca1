package exact

import (
	"math/big"

	"github.com/ergocert/ergocert/verify/internal/ball"
)

// Arithmetic is another kind of enclosure, in which Evaluate can work a number out.
type Arithmetic[V any] interface {
	Rat(r *big.Rat) V
	Within(enclosure ball.Ball) V // for a number of which nothing more is known
	Pi() V
	Add(a, b V) V
	Mul(a, b V) V
	PowInt(a V, n int) V
	Pow(a, p V) V                 // for a > 0
	Apply(function string, a V) V // exp, log, sin, cos, atan or abs
}

// Evaluate encloses a in the arithmetic, from its canonical form.
func Evaluate[V any](in Arithmetic[V], a Number) V {
	if !a.Defined() {
		return in.Within(ball.Undefined())
	}
	total := in.Rat(new(big.Rat))
	for _, t := range a.terms {
		part := in.Rat(t.coefficient)
		for _, f := range t.factors {
			if n, whole := f.exponent.SmallInt(); whole {
				part = in.Mul(part, in.PowInt(evaluateAtom(in, f.base), n))
			} else {
				part = in.Mul(part, in.Pow(evaluateAtom(in, f.base), Evaluate(in, f.exponent)))
			}
		}
		total = in.Add(total, part)
	}
	return total
}

func evaluateAtom[V any](in Arithmetic[V], a *atom) V {
	switch {
	case a == pi:
		return in.Pi()
	case a == euler:
		return in.Apply("exp", Evaluate(in, one))
	case a.function != "":
		return in.Apply(a.function, Evaluate(in, *a.value))
	case a.value != nil:
		return Evaluate(in, *a.value)
	}
	return in.Within(a.enclosure)
}
