package piecewise

import (
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// Quotient is a model of (p(x) − p(y))/(x − y), for the polynomial p of cell i. It divides by nothing, so x may be near y.
func (g *Function) Quotient(i int, x, y taylor.Model) taylor.Model {
	var quotient, value taylor.Model
	x, y = g.localModel(i, x), g.localModel(i, y)
	for _, coefficient := range slices.Backward(g.polynomials[i]) {
		quotient, value = quotient.Mul(x).Add(value), value.Mul(y).Add(taylor.Constant(ball.Exact(coefficient)))
	}
	return quotient.Mul(taylor.Constant(two.Div(g.Mesh[i].Length())))
}
