// Package measure is the first stage: the invariant density of T, with the Lasota-Yorke inequality and
// the mixing bound that certify it. The proofs are in docs/mathematics/density.md.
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
	"github.com/ergocert/ergocert/stages/measure/internal/mixing"
	"github.com/ergocert/ergocert/stages/measure/internal/ulam1d"
)

// Run finds the witnesses of the stage and states its claims.
func Run(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	progress := in.Progress("Lasota-Yorke and mixing bounds", 1)
	bound, err := mixing.Prove(ctx, in.System)
	progress.Done()
	if err != nil {
		return nil, err
	}
	progress = in.Progress("invariant density", 1)
	best, err := findDensity(ctx, in.System, bound, in.Problem.Accuracy)
	progress.Done()
	if err != nil {
		return nil, err
	}

	main := bound.Main()
	rate, _ := bound.Rate()
	out := &stage.Output{
		Settings: map[string]int64{"coarse_cells": int64(bound.Cells), "powers": int64(len(bound.Norms) - 1)},
		Claims: map[string]certificates.Claim{
			claims.LasotaYorkeA:     stage.Bound(main.A),
			claims.LasotaYorkeB:     stage.Bound(in.System.Frame.X.Shrink(main.B)),
			claims.DensityVariation: stage.Bound(in.System.Frame.X.Shrink(main.Variation())),
			claims.MixingRate:       rateClaim(rate),
			claims.DensityResidual:  stage.Bound(best.residual),
			claims.DensityError:     stage.Bound(best.l1Error),
		},
		Remarks: certificates.Remarks{
			Estimates: estimates(bound),
			Budgets:   map[string][]certificates.BudgetTerm{claims.DensityError: best.budget()},
			Notes:     best.notes(in.Problem.Accuracy),
		},
		Tables: []certificates.Table{bound.Table(), best.Table()},
	}
	if in.Problem.Grid.Density > 0 {
		if err := addStepDensity(ctx, in, best, out); err != nil {
			return nil, err
		}
	}
	return out, nil
}

// estimates holds what later stages need to foresee the verifier's bounds.
func estimates(bound *mixing.Bound) map[string]string {
	result := stage.FitAmplifier(func(variation, residual float64) float64 {
		size, _ := bound.Error(variation, residual)
		return size
	}).Estimates()
	var inequalities []stage.Inequality
	for _, q := range bound.Inequalities {
		inequalities = append(inequalities, stage.Inequality{Iterate: q.Iterate, A: q.A, B: q.B})
	}
	stage.RecordInequalities(result, inequalities)
	return result
}

// rateClaim rounds a rate up to five decimals, so that one below 1 stays below 1.
func rateClaim(rate float64) certificates.Claim {
	return certificates.Claim{Lo: "0", Hi: fmt.Sprintf("0.%05d", int(interval.MulUp(rate, 1e5))+1)}
}

// addStepDensity adds the Ulam density on grid.density cells, and its distance from f (Lemma D8).
func addStepDensity(ctx context.Context, in *stage.Input, best *certified, out *stage.Output) error {
	iterate, cells := max(in.Problem.Grid.Iterate, 1), in.Problem.Grid.Density
	progress := in.Progress(fmt.Sprintf("Ulam density on %d cells", cells), 3)
	defer progress.Done()
	matrix, err := ulam1d.Assemble(ctx, in.System, iterate, cells)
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
