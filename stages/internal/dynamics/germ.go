package dynamics

import "github.com/ergocert/ergocert/stages/internal/formula"

// Germ returns the germ at the end of a formula in x, on the given side and within the reach.
func (end *End) Germ(e *formula.Expr, side int, reach float64) (formula.Germ, bool) {
	return end.germ(e, side, reach, Unit)
}
