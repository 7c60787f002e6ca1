// Package measure is the first stage: the invariant density of T, with the Lasota-Yorke inequality and
// the bound on mixing or on the resolvent that certify it. The proofs are in docs/mathematics, in density.md and resolvent.md.
package measure

import (
	"context"
	"fmt"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/stage"
	"github.com/ergocert/ergocert/stages/internal/transfer"
	"github.com/ergocert/ergocert/stages/internal/ulam1d"
)

// Run finds the witnesses of the stage and states its claims.
func Run(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	if len(in.Problem.Ranges) > 0 {
		return runOverRanges(ctx, in)
	}
	bound, err := findAmplifier(ctx, in)
	if err != nil {
		return nil, err
	}
	best, err := findDensity(ctx, in, bound)
	if err != nil {
		return nil, err
	}
	if best.l1Error > in.Problem.Accuracy && best.steps > slowSteps && bound.resolvent == nil {
		improved, err := bound.improve(ctx, in, best.residual, 2)
		if err != nil {
			return nil, err
		}
		if improved {
			best.amplify(bound)
		}
	}

	out := &stage.Output{
		Settings: map[string]int64{},
		Claims: map[string]certificates.Claim{
			claims.DensityResidual: stage.Bound(best.residual),
			claims.DensityError:    stage.Bound(best.l1Error),
		},
		Remarks: certificates.Remarks{
			Budgets: map[string][]certificates.BudgetTerm{claims.DensityError: best.budget()},
			Notes:   best.notes(in.Problem.Accuracy),
		},
	}
	bound.record(in, out)
	out.Tables = append(out.Tables, best.Table())
	if in.Problem.Grid.Density > 0 {
		if err := addStepDensity(ctx, in, best, out); err != nil {
			return nil, err
		}
	}
	return out, digitSearch{Input: in, amplifier: bound, floats: best}.addTo(ctx, out)
}

// addStepDensity adds the Ulam density on grid.density cells, and its distance from f (Lemma D8).
func addStepDensity(ctx context.Context, in *stage.Input, best *certified, out *stage.Output) error {
	iterate, cells := max(in.Problem.Grid.Iterate, 1), in.Problem.Grid.Density
	progress := in.Progress(fmt.Sprintf("Ulam density on %d cells", cells), 3)
	defer progress.Done()
	matrix, err := ulam1d.Assemble(ctx, transfer.OfDensities(in.System), iterate, grid.Grid(cells))
	if err != nil {
		return err
	}
	progress.Add(1)
	masses, err := matrix.FixedPoint(ctx, best.Masses(grid.Grid(cells)))
	if err != nil {
		return err
	}
	progress.Add(1)
	distance, err := best.StepDistance(ctx, masses)
	if err != nil {
		return err
	}
	distance = interval.AddUp(interval.MulUp(distance, 1.1), 1e-13) // room for a second implementation
	out.Claims[claims.StepDensityError] = stage.Bound(interval.AddUp(distance, best.l1Error))
	out.Remarks.Budgets[claims.StepDensityError] = []certificates.BudgetTerm{
		stage.Term("distance from the polynomial density", distance, "grid.density"),
		stage.Term("error of the polynomial density", best.l1Error, "accuracy.density"),
	}
	out.Tables = append(out.Tables, certificates.Table{
		Name:    density.StepTableName,
		Meaning: fmt.Sprintf("the Ulam density of T^%d on a grid of %d cells", iterate, cells),
		Columns: []certificates.Column{{Name: "mass", Meaning: "mass of the cell", Float64: masses}},
	})
	return nil
}
