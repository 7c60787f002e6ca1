package formula

import (
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
)

// Taylor's rule is tried up to this power of u, on sums of at most so many nodes.
const (
	highestOrder      = 4
	maxCancelledNodes = 48
)

// cancels reports whether the leading terms of a germ that tends to 0 may have cancelled.
func (g Germ) cancels() bool {
	return g.c.IsZero() && !g.isFlat() && g.i.HasZero() && g.Limit().Defined()
}

// cancelled finds the germ of a formula in x whose leading terms cancel, as those of x − sin x do at 0 (row 13 of
// Lemma G2). If e and its derivatives below the k-th are 0 at the anchor, then by Taylor's theorem e is
// uᵏ·sideᵏ·e⁽ᵏ⁾(ξ)/k!, for a ξ within reach. The germ is undefined unless that holds for some k ≥ 2.
func (h reach) cancelled(e *Expr, anchor exact.Number, side int) (g Germ) {
	x := anchor.Ball().Add(ball.Hull(ball.Exact(0), ball.Exact(float64(side)*float64(h))))
	factor := ball.Exact(1)
	for k := 0; k <= highestOrder; k++ {
		values := e.Ball(x, ball.Undefined())
		if !values.IsFinite() {
			break
		}
		if k >= 2 {
			g = h.sum(exact.Int(0), tail{p: exact.Int(int64(k)), i: values.Mul(factor)})
		}
		if !values.HasZero() || !e.isZeroAt(anchor, side) {
			break
		}
		e, factor = e.DX(), factor.Div(ball.Exact(float64(side*(k+1))))
	}
	return g
}

// zeroTest says whether a formula is proved to be 0 at a point.
type zeroTest struct {
	at   exact.Number
	zero bool
}

// isZeroAt reports whether e is proved to be 0 at an anchor. Each box beside an end asks again, so the last answer for each
// side is kept.
func (e *Expr) isZeroAt(anchor exact.Number, side int) bool {
	kept := &e.zeroTests[max(side, 0)]
	test := kept.Load()
	if test == nil || !test.at.IsCopyOf(anchor) {
		test = &zeroTest{anchor, e.Exact(anchor).IsZero()}
		kept.Store(test)
	}
	return test.zero
}
