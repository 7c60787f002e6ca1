package iterate

import (
	"context"

	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/plane"
)

// Lemma Q5. Let the marginal of μ̃ be within ε′ of f in L¹, and let R′ ≥ V(Lμ̃ − μ̃). Then
//
//	V(μ − μ̃) ≤ V̄ = (R′ + κ·ε′)/(1 − λ),        W(μ, μ̃) ≤ V̄ + ε′/2 + |1 − μ̃(Q)|.
//
// On the user's rectangle V̄ is multiplied by its height, and the ½ becomes half its width, or 1 if that is less.

// boundDistance bounds V(μ − μ̃) and W(μ, μ̃), given f̃ and a bound on ‖f − f̃‖₁.
func boundDistance(ctx context.Context, system *dynamics.System, measure *plane.Measure, marginal *density.Density,
	l1Error float64, advance func(int),
) (vertical, wasserstein float64, err error) {
	// The marginal is a step function, whose masses are within rounding of those that Lemma D8 is given.
	columnMasses, total, rounding := make([]float64, measure.Columns), interval.Point(0), 0.0
	for column := range columnMasses {
		mass := measure.ColumnMass(column)
		columnMasses[column], total, rounding = mass.Mid(), total.Add(mass), interval.AddUp(rounding, mass.Rad())
	}
	stepDistance, err := marginal.StepDistance(ctx, columnMasses)
	if err != nil {
		return 0, 0, err
	}
	moved, err := boundResidual(ctx, system, measure, advance)
	if err != nil {
		return 0, 0, err
	}
	epsilon := interval.AddUp(interval.AddUp(stepDistance, rounding), l1Error)
	vertical = interval.DivUp(interval.AddUp(moved.total(), interval.MulUp(system.Offset, epsilon)), interval.SubDown(1, system.Contraction))
	vertical = system.Frame.Y.Stretch(vertical)
	horizontal := interval.AddUp(interval.MulUp(epsilon, min(system.Frame.X.Stretch(0.5), 1)), total.Shift(-1).Mag())
	return vertical, interval.AddUp(vertical, horizontal), nil
}
