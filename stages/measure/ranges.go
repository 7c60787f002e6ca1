package measure

import (
	"context"
	"fmt"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/mixing"
	"github.com/ergocert/ergocert/stages/internal/stage"
	"github.com/ergocert/ergocert/stages/measure/internal/components"
	"github.com/ergocert/ergocert/stages/measure/internal/drift"
	"github.com/ergocert/ergocert/stages/measure/internal/fit"
)

// With ranges, the Lasota-Yorke inequality is found for the whole box, and all else at its centre
// (docs/mathematics/ranges.md).

const (
	// fitShare is the misfit that the density aims at, as a share of the drift. A finer one would gain next to nothing.
	fitShare = 1.0 / 100
	// hopelessDrift is a d·B/(1 − A) for which neither Lemma U4 nor Lemma U5 can hold.
	hopelessDrift = 0.5
)

func runOverRanges(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	box, err := drift.New(in.Problem, in.System)
	if err != nil {
		return nil, err
	}
	centre := *in
	centre.System = box.Centre
	bound, err := amplifierOver(ctx, &centre, box)
	if err != nil {
		return nil, err
	}
	best, moved, err := densityOver(ctx, &centre, box, bound)
	if err != nil {
		return nil, err
	}
	if !(best.l1Error < 1) {
		return nil, fmt.Errorf("the density is only known to within %.3g in L¹, which says next to nothing", best.l1Error)
	}
	steps := float64(best.steps)
	out := &stage.Output{
		Settings: map[string]int64{},
		Claims:   map[string]certificates.Claim{claims.DensityResidual: stage.Bound(best.residual), claims.DensityError: stage.Bound(best.l1Error)},
		Remarks: certificates.Remarks{Budgets: map[string][]certificates.BudgetTerm{claims.DensityError: {
			stage.Term(fmt.Sprintf("change of the map over the ranges, over %d steps", best.steps), steps*moved, ""),
			stage.Term("misfit of the polynomials, and rounding", float64(steps*(best.residual-moved))+best.massError, ""),
			stage.Term("what is left after those steps", max(best.l1Error-float64(steps*best.residual)-best.massError, 0), ""),
		}}},
	}
	if in.Problem.AccuracyGiven && best.l1Error > in.Problem.Accuracy {
		out.Remarks.Notes = []string{fmt.Sprintf("The accuracy %.3g was not reached: density.l1_error is %s, limited by the width of the ranges, "+
			"with which it shrinks, and by 64-bit floats, beyond which a run with ranges does not go.", in.Problem.Accuracy, stage.Bound(best.l1Error).Hi)}
	}
	bound.record(in, out)
	out.Tables = append(out.Tables, best.Table())
	if in.Problem.Grid.Density > 0 {
		err = addStepDensity(ctx, &centre, best, out)
	}
	return out, err
}

// amplifierOver is findAmplifier for a box: Lemma U4, or else Lemma U5.
func amplifierOver(ctx context.Context, centre *stage.Input, box *drift.Box) (*amplifier, error) {
	if err := components.Refuse(box.Centre); err != nil {
		return nil, err
	}
	progress := centre.Progress("Lasota-Yorke inequality", 1)
	options, err := mixing.SearchBlurred(ctx, box.Wider, box.Blur)
	progress.Done()
	if err != nil {
		return nil, err
	}
	options.Drift = box.Drift
	a := &amplifier{inequalities: options.ForResolvent()}
	tooFar := fmt.Errorf("the map changes by %.2g, and that is too much for how slowly it mixes", box.Drift)
	if !(box.Drift*a.inequalities.Main().Variation() < hopelessDrift) {
		return nil, tooFar
	}
	if a.mixing, err = mixing.Prove(ctx, centre, options); err != nil {
		return nil, err
	}
	if a.mixing != nil {
		a.inequalities = a.mixing.Inequalities
		return a, nil
	}
	if err := a.findResolvent(ctx, centre); err != nil {
		return nil, err
	}
	if !a.resolvent.Perturb(box.Drift) {
		return nil, tooFar
	}
	return a, nil
}

// densityOver fits the density at the centre, and also returns the part of its residual that is due to the ranges.
func densityOver(ctx context.Context, centre *stage.Input, box *drift.Box, bound *amplifier) (_ *certified, moved float64, err error) {
	defer centre.Progress("invariant density", 1).Done()
	search, err := fit.New(ctx, box.Centre)
	if err != nil {
		return nil, 0, err
	}
	goal := max(fitShare*box.Scale(), leastGoal)
	if _, err := search.Refine(ctx, goal); err != nil {
		return nil, 0, err
	}
	c, err := certify(ctx, box.Centre, bound, search.Density(goal), goal)
	if err != nil {
		return nil, 0, err
	}
	moved = box.Moved(c.Density)
	c.residual = interval.AddUp(c.residual, moved)
	c.amplify(bound)
	return c, moved, nil
}
