package digits

import (
	"context"
	"slices"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/variance"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// NarrowStatistics narrows the variances and correlations of the observables that have a witness of many digits. It is
// a step after NarrowMeans.
func (v *Prover) NarrowStatistics(ctx context.Context, s *core.Stage) error {
	wanted := v.Problem.Statistics
	if v.density == nil || len(wanted.Variance) == 0 || !s.Offers(termsTable) {
		return nil
	}
	functions, err := v.numbers.read(ctx, s)
	if err != nil {
		return err
	}
	constants, err := variance.NewConstants(ctx, v.Inequalities, v.Amplifiers)
	if err != nil {
		return err
	}
	count, used := 1+max(wanted.Lags, 1), 0
	for i, o := range wanted.Variance {
		witness := make([]*function, count)
		for j := range witness {
			witness[j] = functions[i*count+j]
		}
		if slices.Contains(witness, nil) {
			continue
		}
		used += count
		if err := v.narrowObservable(ctx, s, o, constants, witness); err != nil {
			return err
		}
	}
	if used != len(functions) {
		return proof.Fail("precise-functions", "the table %s must hold all %d functions of an observable or none, and no others", termsTable, count)
	}
	return nil
}

func (f *function) size() variance.Size {
	return variance.Size{Mass: f.mass.Mag(), Sup: f.sup, Variation: f.variation}
}

// narrowObservable encloses a variance and its correlations as package variance does, but with long numbers (Lemma X10).
// The witness is h̃, the guess at the solution of Poisson's equation, and then the chain g̃_0, g̃_1, ….
func (v *Prover) narrowObservable(ctx context.Context, s *core.Stage, o problem.Observable, constants variance.Constants, witness []*function) error {
	name, average, phi := claims.Variance(o.Name), v.means[claims.Observable(o.Name)], v.System.Observable(ctx, o)
	work.Doing(ctx, name+" to many digits")
	bounds, err := constants.Bounds(ctx, phi)
	if err != nil || !average.Defined() {
		return proof.Fail(name, "the observable %s has a witness of many digits, but is too rough for one", o.Name)
	}
	centre, solution, chain := average.Term(0), witness[0], witness[1:]
	carried := bounds.Carried(ctx, centre.Range(), average.Swing(), v.epsilon, v.density.size())

	lines, integrands := []line{{from: solution, to: solution, plus: chain[0]}}, []integrand{sourceResidual(centre, v.density, chain[0])}
	for k, next := range chain[1:] {
		lines = append(lines, line{from: chain[k], to: next})
	}
	for _, g := range witness {
		integrands = append(integrands, product(g))
	}
	residuals, err := v.numbers.residuals(ctx, v.branches, lines, residualGoal(carried))
	if err != nil {
		return err
	}
	found, err := v.numbers.integrate(ctx, phi, []mesh{v.density.mesh, solution.mesh}, integrands, integralGoal(carried))
	if err != nil {
		return proof.Fail(name, "no enclosure was proved: %v", err)
	}
	// pair encloses the integral of the observable against the function that witness[j] stands for, given a bound on their L¹
	// distance.
	pair := func(j int, norm ball.Upper) multi.Model {
		return found.integrals[1+j].Sub(centre.Mul(witness[j].mass)).Widen(bounds.Pairing(ctx, centre.Range(), norm, witness[j].size()))
	}
	delta := carried.Add(found.integrals[0].Mag()).Add(residuals[0])
	source := pair(1, delta)
	solved := bounds.Solution(delta, solution.size())
	square := pair(0, solved).Ldexp(1).Sub(source)
	budget := draft.Of(draft.DensityError, carried.Float()).And(draft.Residuals, found.integrals[0].Mag().Add(residuals[0]).Float())
	s.Narrow(name, Limits(square.Widen(bounds.Tail(square.Mag()))), budget)
	for k := range v.Problem.Statistics.Lags {
		if k > 0 {
			delta, budget = delta.Add(residuals[k]), budget.And(draft.Residuals, residuals[k].Float())
		}
		s.Narrow(claims.Correlation(o.Name, k), Limits(pair(1+k, delta).Widen(bounds.Tail(source.Mag()))), budget)
	}
	return nil
}

// sourceResidual is the integrand |(φ − c)·f̃ − g̃_0|, which says how well g̃_0 stands for the centred observable times
// the density. Only the size of its result means anything: it bounds the integral.
func sourceResidual(c multi.Model, f, g *function) integrand {
	constant := c.Mag().Mul(f.sup).Add(g.sup)
	return integrand{perSize: f.sup, constant: constant, mean: func(ctx context.Context, x span, phi multi.Model, slack float64) multi.Model {
		centred := phi.Sub(c)
		r := centred.Mul(f.at(ctx, f.mesh.place(x), slackFor(slack, centred))).Sub(g.at(ctx, g.mesh.place(x), slack))
		return c.Precision().Float(meanAbs(r.Mid(), slack).Float()).Widen(r.Radius())
	}}
}
