package piecewise

import (
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// Slope is a model of g′ on a part x of cell i.
func (g *Function) Slope(i int, x dynamics.Span) (slope taylor.Model) {
	scale, s := two.Div(g.Mesh[i].Length()), g.localModel(i, taylor.Variable(x.Lo, x.Hi))
	for j := len(g.polynomials[i]) - 1; j >= 1; j-- {
		slope = slope.Mul(s).Add(taylor.Constant(ball.Exact(g.polynomials[i][j]).Mul(ball.Exact(float64(j))).Mul(scale)))
	}
	return slope
}

// Jump contains the jump of g at the lower edge of cell i, for i ≥ 1.
func (g *Function) Jump(i int) ball.Ball { return g.at(i, one.Neg()).Sub(g.at(i-1, one)) }
