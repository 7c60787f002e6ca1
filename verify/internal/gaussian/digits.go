package gaussian

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/digits"
	"github.com/ergocert/ergocert/verify/internal/multi"
)

// ProveDigits returns the step that bounds the residual and the error of a density of many digits.
func (p Prover) ProveDigits(many *digits.Prover) func(context.Context, *core.Stage) error {
	residual := func(ctx context.Context, n digits.Numbers, edges, polynomials []multi.Model, goal float64) (ball.Upper, error) {
		f := function{polynomials: polynomials}
		for i := range polynomials {
			f.cells = append(f.cells, span{edges[i], edges[i+1]})
		}
		return New(p.System, p.Problem.Noise).residual(ctx, n, []term{{of: f}}, f, max(goal, n.Epsilon()))
	}
	return func(ctx context.Context, s *core.Stage) error {
		if !p.applies() {
			return nil
		}
		return many.ProveDensityBy(ctx, s, residual)
	}
}
