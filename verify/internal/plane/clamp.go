package plane

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Lemma M7. A function such as √y is not Lipschitz at an end of the fibre. So y is clamped to an interval inside it. That
// changes the function only near the ends, where it changes little, or where μ has no mass.

// clamped returns φ with y clamped, and a bound on the change over the values that G takes.
func (m fibreMeans) clamped(ctx context.Context, phi mean.Function) (_ mean.Function, change ball.Upper) {
	reached := m.rangeOfG(ctx)
	lo, hi := clampEnds(reached, m.vertical.Float())
	kept := dynamics.Span{Lo: min(lo, 0.5), Hi: max(hi, 0.5)}
	strips := [2]dynamics.Span{{Lo: reached.Lo, Hi: kept.Lo}, {Lo: kept.Hi, Hi: reached.Hi}}
	ends := [2]exact.Number{exact.FromFloat(kept.Lo), exact.FromFloat(kept.Hi)}
	for _, p := range phi {
		for i, strip := range strips {
			if !(strip.Lo >= strip.Hi) {
				change = change.Max(enclose(ctx, p.Segment, formula.Sub(p.Formula, p.Formula.AtY(ends[i])), strip).Mag())
			}
		}
	}
	return phi.Map(func(e *formula.Expr) *formula.Expr { return e.WithYClamped(ends[0], ends[1]) }), change
}

// rangeOfG contains the values of G. By H3 they lie between those at y = 0 and y = 1, and by H4 in [0,1].
func (m fibreMeans) rangeOfG(ctx context.Context) dynamics.Span {
	var values []ball.Ball
	for _, p := range m.system.Pieces {
		values = append(values, enclose(ctx, &p.Segment, p.G, dynamics.Point(0)), enclose(ctx, &p.Segment, p.G, dynamics.Point(1)))
	}
	if all := hull(values); all.IsFinite() {
		return dynamics.SpanOf(all).Meet(dynamics.Unit)
	}
	return dynamics.Unit
}

// enclose contains the values of e on segment × y.
func enclose(ctx context.Context, s *dynamics.Segment, e *formula.Expr, y dynamics.Span) ball.Ball {
	job := halving.Job[dynamics.Span, ball.Ball]{
		Bound: func(x dynamics.Span) (_ ball.Ball, loose bool) {
			_ = work.Spend(ctx, e.Cost()) // the driver notices
			return s.Enclose(e, x, y.Ball()), false
		},
		Halves:  dynamics.Span.Halves,
		TooLong: func(x dynamics.Span) bool { return e.HasX() && x.Width() > clampTile },
	}
	leaves, stuck := job.Prove(ctx, nil, s.Hull(), ball.Ball.IsFinite)
	if stuck != nil {
		return ball.Undefined()
	}
	return hull(leaves)
}

func hull(balls []ball.Ball) ball.Ball {
	all := balls[0]
	for _, b := range balls[1:] {
		all = ball.Hull(all, b)
	}
	return all
}
