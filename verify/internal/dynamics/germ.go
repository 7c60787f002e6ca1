package dynamics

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
	return of.GermAtRoot(e.known, *e.Exact, side, reach, ball.Ball{})
}

// ByGerm is Enclose for a formula in x, by the germ at the nearer end alone. Where terms cancel, as in (1 − cos x)/x², it
// is far sharper.
func (s *Segment) ByGerm(e *formula.Expr, x Span) ball.Ball {
	if g := s.endGerm(e, x, ball.Ball{}); g.Defined() {
		return g.Range(g.u.Lo, g.u.Hi)
	}
	return ball.Undefined()
}
