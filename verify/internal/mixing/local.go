package mixing

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/effort"
)

// Variation returns the v_b of Lemma D1: a bound on Var w on x ∩ piece. The span x lies in the piece's hull.
func Variation(ctx context.Context, p *dynamics.Piece, x dynamics.Span) ball.Upper {
	return (&weigher{ctx: ctx}).step(p, x).variation
}

// WeightNear bounds w at a point of x in the piece, or its limit at an end of the piece that x encloses.
func WeightNear(p *dynamics.Piece, x dynamics.Span) ball.Upper {
	return p.MaxW.Or(p.Enclose(p.W, dynamics.SpanOf(x.Ball().Widen(ball.AtMost(max(effort.CutReach, 0)))), ball.Ball{}).Hi())
}
