package digits

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/multi"
)

// Against holds ∫φ·g over a part, and bounds ∫|φ| there. The function φ, of x alone, must be defined almost everywhere. The
// function g is at most sup in size, and at gives models of it. The width sets the effort.
func (n Numbers) Against(ctx context.Context, phi dynamics.Part, sup ball.Upper, width float64, at func(x multi.Model) multi.Model) (_ multi.Model, absolute ball.Upper, err error) {
	found, err := n.integrate(ctx, mean.Function{phi}, nil, []integrand{{perSize: sup, mean: func(_ context.Context, x span, phi multi.Model, _ float64) multi.Model {
		return phi.Mul(at(x.line())).Mean()
	}}}, integralGoal(ball.AtMost(width)))
	if err != nil {
		return multi.Model{}, ball.Unbounded(), err
	}
	for _, tile := range found.tiles {
		if tile.Values.IsFinite() {
			tile.Absolute = tile.Values.Mag().Mul(tile.Length)
		}
		absolute = absolute.Add(tile.Absolute)
	}
	return found.integrals[0], absolute, nil
}
