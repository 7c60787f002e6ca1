package measure

import (
	"context"
	"fmt"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/stage"
	"github.com/ergocert/ergocert/stages/internal/transfer"
	"github.com/ergocert/ergocert/stages/measure/internal/fit"
)

const (
	// headroom is how far inside the wanted accuracy the search aims. A logarithmic singularity
	// multiplies the density's error by 20 or more in a mean.
	headroom = 8
	// leastGoal is about the residual that rounding alone leaves in the search.
	leastGoal = 1e-15
	attempts  = 4

	// The verifier bounds the residual with other models and other roundings. The claim leaves it
	// this much room; soundness does not rest on it.
	residualFactor = 1.25
	residualFloor  = 1e-14
)

// certified is a density with its bounds.
type certified struct {
	*density.Density
	found     fit.Residual
	residual  float64 // as claimed
	steps     int     // the multiple of the residual in l1Error
	massError float64
	l1Error   float64
	limit     collocation.Limit
}

// findDensity refines the density until its proved error is well within accuracy, or stops falling.
func findDensity(ctx context.Context, in *stage.Input, bound *amplifier) (*certified, error) {
	defer in.Progress("invariant density", 1).Done()
	system, aim := in.System, min(in.Problem.Accuracy, 1e-2)/headroom
	if len(in.Problem.Statistics.Variance) > 0 { // a variance amplifies the error once more
		aim /= 2
	}
	_, steps := bound.Error(2*bound.inequalities.Main().Variation(), max(aim/200, leastGoal))
	goal := max((aim/float64(steps+steps/10+1)-residualFloor)/(1.6*residualFactor), leastGoal)

	search, err := fit.New(ctx, system)
	if err != nil {
		return nil, err
	}
	var best *certified
	for range attempts {
		limit, err := search.Refine(ctx, goal)
		if err != nil {
			return nil, err
		}
		next, err := certify(ctx, system, bound, search.Density(goal), goal)
		if err != nil {
			return nil, err
		}
		if limit == collocation.Reached && (goal == leastGoal || next.found.Fit < next.residual/3) {
			limit = collocation.Rounding
		}
		if best == nil || next.l1Error < best.l1Error {
			best = next
		}
		if best.limit = limit; best.l1Error <= 1.25*aim || limit != collocation.Reached {
			break
		}
		goal = max(goal*min(0.5, aim/next.l1Error/2), leastGoal)
	}
	return best, nil
}

// certify applies Lemmas D7 and D6.
func certify(ctx context.Context, system *dynamics.System, bound *amplifier, d *density.Density, goal float64) (*certified, error) {
	found, err := fit.BoundResidual(ctx, transfer.OfDensities(system), d, goal)
	if err != nil {
		return nil, err
	}
	mass := d.Mass(0, 1)
	if !mass.IsFinite() || !interval.Point(found.Total).IsFinite() {
		return nil, fmt.Errorf("the search for the invariant density diverged on a mesh of %d cells", d.Cells())
	}
	c := &certified{Density: d, found: found, massError: mass.Shift(-1).Mag()}
	c.residual = interval.AddUp(interval.MulUp(found.Total, residualFactor), residualFloor)
	c.amplify(bound)
	return c, nil
}

// amplify turns the residual into the error.
func (c *certified) amplify(bound *amplifier) {
	variation := interval.AddUp(interval.MulUp(c.Mass(0, 1).Hi, bound.inequalities.Main().Variation()), c.Variation())
	c.l1Error, c.steps = bound.Error(variation, c.residual)
	c.l1Error = interval.AddUp(c.l1Error, c.massError)
}

func (c *certified) budget() []certificates.BudgetTerm {
	misfit, accumulated := float64(float64(c.steps)*c.found.Fit), float64(float64(c.steps)*c.residual)
	return []certificates.BudgetTerm{
		stage.Term(fmt.Sprintf("misfit of the polynomials, over %d steps", c.steps), misfit, "accuracy.density"),
		stage.Term("rounding, and room for the verifier", accumulated-misfit+c.massError, ""),
		stage.Term("what is left after those steps", max(c.l1Error-accumulated-c.massError, 0), "accuracy.density"),
	}
}

// notes says so if the wanted accuracy was not reached, and why.
func (c *certified) notes(accuracy float64) []string {
	if c.l1Error <= accuracy {
		return nil
	}
	limit := c.limit
	if limit == collocation.Reached {
		limit = "a misfit that further refinement did not remove"
	}
	return []string{fmt.Sprintf(
		"The accuracy %.3g was not reached: density.l1_error is %s, limited by %s. The residual is %s on %d cells, and the bound on the error multiplies it by about %d.",
		accuracy, stage.Bound(c.l1Error).Hi, limit, stage.Bound(c.residual).Hi, c.Cells(), c.steps)}
}
