package mixing

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/effort"
)

// Variation returns the v of Lemma D1: the upper end of the ball bounds Var w on x ∩ piece. The span x lies in the piece's hull.
func Variation(ctx context.Context, p *dynamics.Piece, x dynamics.Span) ball.Ball {
	_, v := (&weigher{ctx: ctx}).step(p, x)
	return v
}

// WeightNear bounds w at a point of x in the piece, or its limit at an end of the piece that x encloses.
func WeightNear(p *dynamics.Piece, x dynamics.Span) float64 {
	return supOf(p, p.Enclose(p.W, dynamics.SpanOf(x.Ball().Widen(max(effort.CutReach, 0))), ball.Ball{}))
}
