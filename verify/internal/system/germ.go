package system

import (
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/formula"
)

// Germ returns the germ at the end of a formula in x, on the given side and within the reach. It is undefined unless the
// end is exact.
func (e End) Germ(of *formula.Expr, side int, reach float64) formula.Germ {
	if e.Exact == nil {
		return formula.Germ{}
	}
	return of.GermAtRoot(e.crossing, e.level, *e.Exact, side, reach, ball.Ball{})
}
