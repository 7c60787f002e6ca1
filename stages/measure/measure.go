// Package measure finds the invariant density of T in 64-bit floats, which is the heart of the first stage, and proves its
// error a second time. The proofs are in docs/mathematics/density.md.
package measure

import (
	"context"
	"fmt"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/resolvent"
	"github.com/ergocert/ergocert/stages/internal/stage"
	"github.com/ergocert/ergocert/stages/internal/transfer"
	"github.com/ergocert/ergocert/stages/measure/internal/fit"
)

const (
	// headroom is how far inside the wanted accuracy the search aims. A logarithmic singularity
	// multiplies the density's error by 20 or more in a mean.
	headroom = 8
	// leastGoal is about the residual that rounding alone leaves in the search, and rounding about what it adds in a proof.
	leastGoal, rounding = 1e-15, 1e-14
	attempts            = 4
	// Over ranges the misfit aims at this share of the drift. A finer one would gain next to nothing.
	driftShare = 1.0 / 100
)

// Run finds the density. With ranges it is that of their centre.
func Run(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	defer in.Progress("invariant density", 1).Done()
	search, err := fit.New(ctx, in.Centre)
	if err != nil {
		return nil, err
	}
	if in.HasRanges() {
		return overRanges(ctx, in, search)
	}
	best, err := refine(ctx, in, search)
	if err != nil {
		return nil, err
	}
	out := stage.NewOutput(best.Table())
	out.Aims[claims.DensityResidual], out.Limit = best.residual.Total, string(best.limit)
	out.Bound(claims.DensityResidual, best.residual.Total)
	if own := in.Draft.Mixing; own.Error != nil && in.Draft.Table(resolvent.TableName) == nil { // Lemma D6
		mass := best.Mass(0, 1)
		variation := interval.AddUp(interval.MulUp(mass.Hi, own.Variation), best.Variation())
		out.Bound(claims.DensityError, interval.AddUp(own.Error(variation, best.residual.Total), mass.Shift(-1).Mag()))
	}
	return out, nil
}

// candidate is a density with its residual.
type candidate struct {
	*density.Density
	residual fit.Residual
	limit    collocation.Limit
}

// refine fits the density until its residual, amplified, is well within the accuracy, or stops falling.
func refine(ctx context.Context, in *stage.Input, search *fit.Fit) (best candidate, err error) {
	aim := min(in.Accuracy, 1e-2) / headroom
	if len(in.Problem.Statistics.Variance) > 0 { // a variance amplifies the error once more
		aim /= 2
	}
	trial := max(aim/200, leastGoal)
	goal := max((float64(aim*trial/in.Found.Amplify(trial))-rounding)/2, leastGoal)
	for range attempts {
		var next candidate
		if next.limit, err = search.Refine(ctx, goal); err != nil {
			return best, err
		}
		next.Density = search.Density(goal)
		if next.residual, err = fit.BoundResidual(ctx, transfer.OfDensities(in.System), next.Density, goal); err != nil {
			return best, err
		}
		if !next.Mass(0, 1).Shift(next.residual.Total).IsFinite() {
			return best, fmt.Errorf("the search for the invariant density diverged on a mesh of %d cells", next.Cells())
		}
		if next.limit == collocation.Reached && (goal == leastGoal || next.residual.Fit < (next.residual.Total+rounding)/3) {
			next.limit = collocation.Rounding
		}
		if best.Density == nil || next.residual.Total < best.residual.Total {
			best = next
		}
		if best.limit = next.limit; in.Found.Amplify(best.residual.Total) <= aim || next.limit != collocation.Reached {
			break
		}
		goal = max(goal*min(0.5, aim/in.Found.Amplify(next.residual.Total)/2), leastGoal)
	}
	return best, nil
}

// overRanges fits the density as finely as the drift makes useful, or, if the ranges do not move T, their width.
func overRanges(ctx context.Context, in *stage.Input, search *fit.Fit) (*stage.Output, error) {
	narrowest := 1.0
	for _, r := range in.Problem.Ranges {
		narrowest = min(narrowest, r.Radius.Hi)
	}
	goal := max(driftShare*max(in.Found.Drift, narrowest/1000), leastGoal)
	if _, err := search.Refine(ctx, goal); err != nil {
		return nil, err
	}
	out := stage.NewOutput(search.Density(goal).Table())
	out.Limit = stage.RangesLimit
	found, err := in.Ask(ctx, out)
	if err != nil {
		return nil, err
	}
	if l1Error := found.Enclosures[claims.DensityError].Bound(); !(l1Error < 1) {
		return nil, fmt.Errorf("the density is only known to within %.3g in L¹, which says next to nothing", l1Error)
	}
	return out, nil
}
