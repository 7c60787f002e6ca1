package digits

import (
	"math"
	"sync"

	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/wide"
)

// orders are the numbers of nodes of the rules, each of which checks the one before.
var orders = [...]int{2, 3, 4, 6, 8, 10, 13, 16, 20, 24, 29, 35, 42, 50, 60}

// rule is Gauss's: the mean over [−1,1] is about Σ weights[k]·f(nodes[k]).
type rule struct{ nodes, weights []wide.Real }

type rules [len(orders)]func() rule

func newRules(p *wide.Precision) (all rules) {
	for i, n := range orders {
		all[i] = sync.OnceValue(func() rule { return gauss(p, n) })
	}
	return all
}

// gauss finds the zeros of Legendre's polynomial by Newton's method. It works with Q_k = k!·P_k, which needs no division.
func gauss(p *wide.Precision, n int) rule {
	r := rule{make([]wide.Real, n), make([]wide.Real, n)}
	one, factorial := p.Float(1), p.Float(1)
	for k := 2; k < n; k++ {
		factorial = factorial.MulFloat(float64(k))
	}
	for i := range (n + 1) / 2 {
		x := p.Float(approx.Cos(math.Pi * (float64(i) + 0.75) / (float64(n) + 0.5)))
		var before wide.Real
		for good := 2; good < 128*p.Limbs(); good *= 2 {
			value := x
			before = one
			for k := 1; k < n; k++ {
				value, before = x.Mul(value).MulFloat(float64(2*k+1)).Sub(before.MulFloat(float64(k*k))), value
			}
			slope := before.MulFloat(float64(n)).Sub(x.Mul(value)).MulFloat(float64(n))
			x = x.Sub(value.Mul(one.Sub(x.Mul(x))).Div(slope))
		}
		weight := one.Sub(x.Mul(x)).Mul(factorial.Div(before.MulFloat(float64(n))).PowInt(2))
		r.nodes[i], r.nodes[n-1-i], r.weights[i], r.weights[n-1-i] = x, x.Neg(), weight, weight
	}
	return r
}
