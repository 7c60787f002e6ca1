package ball

import (
	"testing"

	"github.com/ergocert/ergocert/verify/internal/oracle"
)

func TestITF1788(t *testing.T) {
	unary := func(f func(Ball) Ball) func(a, b Ball) Ball { return func(a, _ Ball) Ball { return f(a) } }
	operations := map[string]func(a, b Ball) Ball{
		"add": Ball.Add, "sub": Ball.Sub, "mul": Ball.Mul, "div": Ball.Div, "pow": Ball.Pow,
		"neg": unary(Ball.Neg), "abs": unary(Ball.Abs), "sqr": unary(Ball.Sqr), "sqrt": unary(Ball.Sqrt), "recip": unary(Exact(1).Div),
		"exp": unary(Ball.Exp), "log": unary(Ball.Log), "sin": unary(Ball.Sin), "cos": unary(Ball.Cos),
		"pown": func(a, n Ball) Ball { return a.PowInt(int(n.Mid)) },
	}
	vectors := map[string]oracle.Operation{}
	for name, f := range operations {
		vectors[name] = func(aLo, aHi, bLo, bHi float64) (lo, hi float64) {
			got := f(Closed(aLo, aHi), Closed(bLo, bHi))
			return got.Lo().Float(), got.Hi().Float()
		}
	}
	oracle.CheckVectors(t, vectors)
}
