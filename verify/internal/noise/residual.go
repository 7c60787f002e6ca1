package noise

import (
	"context"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/gaussian"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// image is a function q that is near Pg.
type image struct {
	Breaks []dynamics.Span                    // q is a polynomial between them
	Model  func(t dynamics.Span) taylor.Model // of q, almost everywhere on a span of [0,1]
	Error  ball.Upper                         // ≥ ‖Pg − q‖
	Cost   int                                // about the operations in one call of Model
}

// stepOf returns the residual in P, for a map and a noise without ranges.
func stepOf(laps *dynamics.System, noise law) core.Step {
	imageOf := uniform{laps, noise}.image
	if noise.Gaussian {
		operator := gaussian.New(laps, noise.Noise)
		imageOf = func(ctx context.Context, g *piecewise.Function, goal float64) (*image, error) {
			q, err := operator.Image(ctx, g, goal)
			if err == nil {
				q.Breaks = withMiddles(q.Breaks, g.Mesh)
			}
			return (*image)(q), err
		}
	}
	return func(ctx context.Context, from, to *piecewise.Function, goal float64) (ball.Upper, error) {
		q, err := imageOf(ctx, from, goal)
		if err != nil {
			return ball.Unbounded(), err
		}
		distance, err := q.distance(ctx, to)
		return distance.Add(q.Error), err
	}
}

// distance bounds ‖q − to‖. Between the cuts both are polynomials, so there is nothing to gain by halving.
func (q *image) distance(ctx context.Context, to *piecewise.Function) (ball.Upper, error) {
	var cuts []float64
	for _, span := range slices.Concat(to.Mesh, q.Breaks) {
		cuts = append(cuts, span.Lo, span.Hi)
	}
	cuts = dynamics.Unit.Cuts(cuts)
	shares, err := proof.Each(ctx, len(cuts)-1, 256, func(i int) ball.Upper {
		if work.Spend(ctx, q.Cost+piecewise.ModelCost) != nil {
			return ball.Unbounded()
		}
		t := dynamics.Span{Lo: cuts[i], Hi: cuts[i+1]}
		return q.Model(t).Sub(to.Model(piecewise.CellAfter(to.Mesh, t.Lo), t)).MeanAbs().Mul(t.Length().Hi())
	})
	return ball.Total(shares), err
}
