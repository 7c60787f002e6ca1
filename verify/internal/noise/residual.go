package noise

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/gaussian"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/transfer"
)

// image is a function q that is near Pg.
type image struct {
	Breaks []dynamics.Span                    // where to cut t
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
			return (*image)(q), err
		}
	}
	return func(ctx context.Context, from, to *piecewise.Function, goal float64) (ball.Upper, error) {
		q, err := imageOf(ctx, from, goal)
		if err != nil {
			return ball.Unbounded(), err
		}
		distance, err := transfer.Residual(ctx, nil, difference{q: q, to: to}, goal)
		return distance.Add(q.Error), err
	}
}

// difference is the transfer.Equation with the one line q − to. It is for the operator that has no terms, so Lemma D7 just
// integrates its size.
type difference struct {
	transfer.Equation // for the methods that only a term would call
	q                 *image
	to                *piecewise.Function
}

func (e difference) Shape() transfer.Shape {
	return transfer.Shape{Lines: 1, Mesh: e.to.Mesh, Breaks: e.q.Breaks, Cost: piecewise.ModelCost + e.q.Cost}
}

func (e difference) Rest(cell int, t dynamics.Span, lines []taylor.Model) {
	lines[0] = e.q.Model(t).Sub(e.to.Model(cell, t))
}

func (e difference) RestRange(t dynamics.Span, lines []ball.Ball) (omitted ball.Upper) {
	lines[0] = e.q.Model(t).Range().Sub(e.to.Values(t))
	return ball.AtMost(0)
}
