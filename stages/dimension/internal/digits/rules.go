package digits

import (
	"math"
	"sync"

	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/multi"
)

// orders are those of the rules, each of which checks the one before. A rule of order n is exact below the degree 2n.
var orders = [...]int{2, 3, 4, 6, 8, 10, 13, 16, 20, 24, 29, 35, 42, 50, 60, 72}

// rule is Lobatto's: the mean over [−1,1] is about Σ weights[k]·f(nodes[k]). The ends are nodes, so no kink hides beside one.
type rule struct{ nodes, weights []multi.Real }

type rules [len(orders)]func() rule

func newRules(p *multi.Precision) (all rules) {
	for i, n := range orders {
		all[i] = sync.OnceValue(func() rule { return lobatto(p, n) })
	}
	return all
}

// lobatto finds the extremes of Legendre's polynomial by Newton's method. It works with Q_k = k!·P_k, which needs no division.
func lobatto(p *multi.Precision, degree int) rule {
	r := rule{make([]multi.Real, degree+1), make([]multi.Real, degree+1)}
	n, factorial := float64(degree), p.Float(1)
	for k := 2.0; k <= n; k++ {
		factorial = factorial.MulFloat(k)
	}
	for i := range degree/2 + 1 {
		x := p.Float(approx.Cos(math.Pi * float64(i) / n))
		var value multi.Real
		for good := 1; good < 256*p.Limbs(); good *= 2 {
			before := p.Float(1)
			value = x
			for k := 1; k < degree; k++ {
				value, before = x.Mul(value).MulFloat(float64(2*k+1)).Sub(before.MulFloat(float64(k*k))), value
			}
			x = x.Sub(x.Mul(value).Sub(before.MulFloat(n)).Div(value.MulFloat(n + 1)))
		}
		weight := factorial.Div(value).PowInt(2).Div(p.Float(n * (n + 1)))
		r.nodes[i], r.nodes[degree-i], r.weights[i], r.weights[degree-i] = x, x.Neg(), weight, weight
	}
	return r
}
