package transfer

import (
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// Chain is the equation with the lines L·g_k − g_(k+1), for two or more functions g_0, g_1, … on one mesh. The chain of a
// function and itself says that the function is invariant.
type Chain []*piecewise.Function

// Shape is that of Equation, as are the methods below.
func (g Chain) Shape() Shape {
	return Shape{Lines: len(g) - 1, Mesh: g[0].Mesh, Cost: (len(g) - 1) * piecewise.ModelCost}
}

func (g Chain) Carried(_ *dynamics.Piece, cell int, x taylor.Model, lines []taylor.Model) {
	for k := range lines {
		lines[k] = g[k].Compose(cell, x)
	}
}

func (g Chain) CarriedRange(_ *dynamics.Piece, x dynamics.Span, lines []ball.Ball) {
	for k := range lines {
		lines[k] = g[k].Values(x)
	}
}

func (g Chain) Rest(cell int, t dynamics.Span, lines []taylor.Model) {
	for k := range lines {
		lines[k] = g[k+1].Model(cell, t).Neg()
	}
}

func (g Chain) RestRange(t dynamics.Span, lines []ball.Ball) (omitted ball.Upper) {
	for k := range lines {
		lines[k] = g[k+1].Values(t).Neg()
	}
	return ball.AtMost(0)
}
