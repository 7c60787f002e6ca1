package dimension

import (
	"context"
	"errors"
	"fmt"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/mean"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

const singleValues = "; certify a single value of each parameter for it"

// overRanges states the claims of the stage for a problem with ranges (docs/mathematics/ranges.md).
type overRanges struct {
	*measure
	orbits *mean.Orbits // nil until a function of y needs them
	out    *stage.Output
}

func runOverRanges(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	m, err := loadMeasure(in)
	if err != nil {
		return nil, err
	}
	defer in.Progress("means", 1).Done()
	m.marginal.Blurred, m.l1Error = true, 0 // the room that grows with the error of the density would be wasted on a flat function
	r := &overRanges{measure: m, out: &stage.Output{
		Settings: map[string]int64{}, Claims: map[string]certificates.Claim{}, Withheld: leftOut(in.Problem),
		Remarks: certificates.Remarks{Budgets: map[string][]certificates.BudgetTerm{}},
	}}
	for _, observable := range in.Problem.Observables {
		if _, err := r.claim(ctx, claims.Observable(observable.Name), in.System.Observables[observable.Name]); err != nil {
			return nil, err
		}
	}
	unstable, err := r.claim(ctx, claims.UnstableExponent, in.System.OnPieces(expansion))
	if err == nil && in.System.HasFibre() {
		err = r.claimDimension(ctx, in.Problem, unstable)
	}
	for _, terms := range r.out.Remarks.Budgets {
		for i := range terms {
			terms[i].Setting = "" // only narrower ranges help
		}
	}
	return r.out, err
}

// leftOut gives the reason for each claim that the problem asks for, and that is not proved for ranges.
func leftOut(p *problem.Problem) map[string]string {
	withheld := map[string]string{}
	if p.Grid.X > 0 || p.Grid.Y > 0 || p.Grid.Steps > 0 {
		for _, name := range []string{claims.CellCount, claims.RowError, claims.RoundingError, claims.VerticalError, claims.WassersteinError} {
			withheld[name] = "a run with ranges has no cells" + singleValues
		}
	}
	for _, name := range p.Statistics.Variance {
		withheld[claims.Variance(name)] = "a run with ranges has no variances or correlations" + singleValues
	}
	return withheld
}

// claim claims the mean of φ, or withholds it if its part in y cannot be enclosed.
func (r *overRanges) claim(ctx context.Context, name string, phi mean.Function) (a average, err error) {
	if a, err = r.average(ctx, phi.AtHalf()); err != nil {
		return a, fmt.Errorf("cannot enclose %s: %w", name, err)
	}
	if phi.HasY() {
		if r.orbits == nil {
			if r.orbits, err = r.marginal.Follow(ctx); err != nil {
				return a, err
			}
			r.out.Settings["orbit_columns"], r.out.Settings["orbit_steps"] = int64(r.orbits.Columns), int64(r.orbits.Steps)
		}
		if a.fibre, err = r.marginal.OrbitMean(ctx, r.orbits, phi); !a.fibre.Enclosure().IsFinite() {
			r.out.Withheld[name] = "with ranges, the part of a function that depends on y must be bounded, and this one is not proved to be" + singleValues
			return a, err
		}
	}
	r.out.Claims[name], r.out.Remarks.Budgets[name] = stage.Enclosure(a.enclosure()), a.budget(1)
	return a, err
}

// claimDimension claims the stable exponent and the dimension. If only the width of the ranges stands in the way of
// the dimension, that is an error.
func (r *overRanges) claimDimension(ctx context.Context, p *problem.Problem, unstable average) error {
	phi := mean.Function(r.system.OnPieces(contraction))
	stable, err := r.claim(ctx, claims.StableExponent, phi)
	if err != nil {
		return err
	}
	if r.out.Withheld[claims.StableExponent] != "" {
		r.out.Withheld[claims.Dimension] = "it needs " + claims.StableExponent + ", which is withheld"
		return nil
	}
	if phi.HasY() {
		stable.fibreSlope = phi.Steepness()
	}
	if err := addDimension(ctx, r.system, r.measure, unstable, stable, r.out); err != nil || r.out.Withheld[claims.Dimension] == "" {
		return err
	}
	narrowest, err := p.Nudged("", 0)
	if err != nil {
		return err
	}
	system, err := dynamics.New(narrowest)
	if err != nil {
		return err
	}
	if _, reason := obstacle(system, stable.fibreSlope); reason == "" {
		return errors.New(r.out.Withheld[claims.Dimension])
	}
	return nil
}
