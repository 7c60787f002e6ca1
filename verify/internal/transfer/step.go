package transfer

import (
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// Step is the equation whose residual is L(From) − To, for two functions on the same mesh. With one function in both
// places, it says that the function is invariant.
type Step struct{ From, To *piecewise.Function }

// Shape is that of Equation, as are the methods below.
func (e Step) Shape() Shape { return Shape{Lines: 1, Mesh: e.From.Mesh, Cost: piecewise.ModelCost} }

func (e Step) Carried(_ *dynamics.Piece, cell int, x taylor.Model, lines []taylor.Model) {
	lines[0] = e.From.Compose(cell, x)
}

func (e Step) CarriedRange(_ *dynamics.Piece, x dynamics.Span, lines []ball.Ball) {
	lines[0] = e.From.Values(x)
}

func (e Step) Rest(cell int, t dynamics.Span, lines []taylor.Model) {
	lines[0] = e.To.Model(cell, t).Neg()
}

func (e Step) RestRange(t dynamics.Span, lines []ball.Ball) (omitted ball.Upper) {
	lines[0] = e.To.Values(t).Neg()
	return ball.AtMost(0)
}
