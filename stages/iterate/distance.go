package iterate

import (
	"context"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/plane"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// Lemma Q5. Let the marginal of μ̃ be within ε′ of f in L¹, and let R′ ≥ V(Lμ̃ − μ̃). Then
//
//	V(μ − μ̃) ≤ V̄ = (R′ + κ·ε′)/(1 − λ),        W(μ, μ̃) ≤ V̄ + ε′/2 + |1 − μ̃(Q)|.
//
// On the user's rectangle V̄ is multiplied by its height, and the ½ becomes half its width, or 1 if that is less.

// room is the factor by which the claims exceed the bounds found, since the verifier's enclosures
// differ. Soundness does not rest on it.
const room = 1.15

// distance holds the bounds of Lemma Q5, with room for the verifier, and what they are made of.
type distance struct {
	vertical, wasserstein float64

	residual              residual
	stepDistance, l1Error float64 // the two terms of ε′
	gap, offset           float64 // 1 − λ and κ
	height, halfWidth     float64 // of the user's rectangle; the second at most 1
}

// boundDistance bounds the distance of the measure from μ, given f̃ and a bound on ‖f − f̃‖₁.
func boundDistance(ctx context.Context, system *dynamics.System, measure *plane.Measure, marginal *density.Density,
	l1Error float64, advance func(int),
) (*distance, error) {
	d := &distance{l1Error: l1Error, gap: interval.SubDown(1, system.Contraction), offset: system.Offset}
	d.height, d.halfWidth = system.Frame.Y.Stretch(1), min(system.Frame.X.Stretch(0.5), 1)
	// The marginal is a step function, whose masses are within rounding of those that Lemma D8 is given.
	columnMasses, total, rounding := make([]float64, measure.Columns), interval.Point(0), 0.0
	for column := range columnMasses {
		mass := measure.ColumnMass(column)
		columnMasses[column], total, rounding = mass.Mid(), total.Add(mass), interval.AddUp(rounding, mass.Rad())
	}
	var err error
	if d.stepDistance, err = marginal.StepDistance(ctx, columnMasses); err != nil {
		return nil, err
	}
	d.stepDistance = interval.AddUp(d.stepDistance, rounding)
	if d.residual, err = boundResidual(ctx, system, measure, advance); err != nil {
		return nil, err
	}
	epsilon := interval.AddUp(d.stepDistance, l1Error)
	vertical := interval.DivUp(interval.AddUp(d.residual.total(), interval.MulUp(d.offset, epsilon)), d.gap)
	vertical = system.Frame.Y.Stretch(vertical)
	horizontal := interval.AddUp(interval.MulUp(epsilon, d.halfWidth), total.Shift(-1).Mag())
	d.vertical, d.wasserstein = interval.MulUp(vertical, room), interval.MulUp(interval.AddUp(vertical, horizontal), room)
	return d, nil
}

// budget splits the Wasserstein bound into its sources. With few steps, the fibres may be far from
// invariant because they have not settled, whatever the rows are.
func (d *distance) budget(fewSteps bool) []certificates.BudgetTerm {
	fibreSetting := "grid.y"
	if fewSteps {
		fibreSetting = "grid.steps"
	}
	gap := d.gap / d.height
	perEpsilon := d.offset/gap + d.halfWidth
	return []certificates.BudgetTerm{
		stage.Term("distance of the fibres from their images", d.residual.fibres/gap, fibreSetting),
		stage.Term("thickness of the images of the rows", d.residual.rows/gap, "grid.y"),
		stage.Term("variation of the map across a column", d.residual.columns/gap, "grid.x"),
		stage.Term("distance of the marginal from the polynomial density", d.stepDistance*perEpsilon, "grid.x"),
		stage.Term("error of the polynomial density", d.l1Error*perEpsilon, "accuracy.density"),
		stage.Term("room for the verifier", d.wasserstein*(1-1/room), ""),
	}
}
