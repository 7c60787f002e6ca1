// Package variance is the extension that proves the claims on variances and correlations, and says where the central limit
// theorem holds. It follows docs/mathematics/variance.md.
//
// Let g be the centred observable times the density, (φ − ∫φf)·f. The autocovariance at the lag k is ∫φ·Lᵏg, and the
// variance is 2∫φh − ∫φg, where h solves Poisson's equation h − Lh = g. The witness is a guess h̃ at h, and a chain of
// guesses g̃_k at the Lᵏg. This package bounds how far each is from solving its equation, turns that into an L¹ error, and
// widens the integral of φ against the guess by what the error can do.
//
// A singular φ is first replaced by φ°, which is 0 very near its singular ends. Lemma V5 bounds what that changes.
package variance

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/transfer"
	"github.com/ergocert/ergocert/verify/internal/work"
)

const (
	centralLimit = "The central limit theorem holds for %s: the variance is positive, and under the %s the sum of n " +
		"successive values, centred and divided by √n, tends to the normal law with that variance (Theorem %s)."
	martingaleTheorem = "The central limit theorem holds for stationary ergodic martingale differences with a finite variance (Billingsley, 1961)."
)

// Prover proves the claims that the table [statistics] asks for.
type Prover struct {
	*core.Proved
	// Other may take over an observable that is not made of segments, with its witness. It may be nil.
	Other func(ctx context.Context, s *core.Stage, o problem.Observable, c Constants, rows []piecewise.Rows) (taken bool, err error)
}

// Prove is a step of the stage dimension, after the means of the observables. From format 3 on a run may withhold a variance,
// and then has none of its correlations.
func (p Prover) Prove(ctx context.Context, s *core.Stage) error {
	wanted := p.Problem.Statistics
	if p.Box != nil {
		return nil
	}
	claimed := make([]bool, len(wanted.Variance))
	for i, o := range wanted.Variance {
		claimed[i] = !s.WithholdsFrom(3, claims.Variance(o.Name))
	}
	if !slices.Contains(claimed, true) {
		return nil
	}
	rows, err := readRows(s, claimed, wanted.Lags)
	if err != nil {
		return err
	}
	constants, err := NewConstants(ctx, p.Inequalities, p.Amplifiers)
	for i := 0; i < len(claimed) && err == nil; i++ {
		taken := !claimed[i]
		if !taken && p.Other != nil {
			taken, err = p.Other(ctx, s, wanted.Variance[i], constants, rows[i])
		}
		if !taken && err == nil {
			err = p.proveObservable(ctx, s, wanted.Variance[i].Name, constants, rows[i])
		}
	}
	return err
}

// StateCentralLimit is Theorem V7, or with noise N5, for each observable whose accepted claim shows that its variance is positive.
func StateCentralLimit(p *core.Proved) {
	var positive []string
	for _, o := range p.Problem.Statistics.Variance {
		if lo, _, err := p.Claims[claims.Variance(o.Name)].Rats(); err == nil && lo.Sign() > 0 {
			positive = append(positive, o.Name)
		}
	}
	if len(positive) > 0 {
		law, theorem := "physical measure", "V7"
		if p.Problem.Noise != nil {
			law, theorem = "stationary density", "N5"
		}
		names := "the observable " + positive[0]
		if len(positive) > 1 {
			names = "each of the observables " + strings.Join(positive, ", ")
		}
		p.Hypotheses, p.Trusted = append(p.Hypotheses, fmt.Sprintf(centralLimit, names, law, theorem)), append(p.Trusted, martingaleTheorem)
	}
}

// observable holds what is proved about one observable on the way.
type observable struct {
	*Bounds
	witness
	name   string
	phi    mean.Function
	centre ball.Ball    // the number c that stands for the mean of φ; its radius is 0
	causes draft.Budget // of ε_g, the error of the guesses at g and its images
}

func sizeOf(q *piecewise.Function) Size { return Size{q.Mass.Mag(), q.Sup, q.Variation} }

func (p Prover) proveObservable(ctx context.Context, s *core.Stage, observed string, c Constants, rows []piecewise.Rows) (err error) {
	name, m := claims.Variance(observed), p.Mean(claims.Observable(observed))
	if m == nil {
		s.Record(core.Finding{Name: name}, errors.New("it needs the mean of the observable, which is not proved"))
		return nil
	}
	work.Doing(ctx, name)
	phi, average := p.withoutOffset(ctx, m.Phi, m.Total())
	o := &observable{name: observed, phi: phi, centre: ball.Exact(average.Mid)}
	if len(rows)-1 < p.Problem.Statistics.Lags { // the chain stops early
		rows = append(rows, zero(rows[0]))
	}
	if o.witness, err = newWitness(rows); err != nil {
		return err
	}
	if o.Bounds, err = c.Bounds(ctx, o.phi); err != nil {
		s.Record(core.Finding{Name: name}, err)
		return nil
	}
	carried := o.Carried(ctx, o.centre, average.Radius(), p.Marginal.Error, sizeOf(p.Density))
	residual, err := p.residual(ctx, poisson{o.phi, o.centre, p.Density, o.chain[0], o.solution}, residualGoal(carried))
	if err != nil {
		return err
	}
	delta := carried.Add(residual)
	o.causes = draft.Of(draft.DensityError, carried.Float()).And(draft.Residuals, residual.Float())

	// Lemma V1: the variance is 2∫φ°h − ∫φ°g.
	source, solution := o.pair(ctx, o.chain[0], delta), o.pair(ctx, o.solution, o.Solution(delta, sizeOf(o.solution)))
	variance := mean.Enclosure{Ball: ball.Exact(2).Mul(solution.Ball).Sub(source.Ball), Budget: source.Budget.Plus(2, solution.Budget)}
	found := withTail(name, variance, o.Tail(variance.Hi()))
	found.Form = formula.Limits{Lo: new(big.Rat)}
	if s.Record(found, nil); p.Found(name) == nil {
		return nil
	}
	return p.proveCorrelations(ctx, s, o, source, delta)
}

// residual bounds ‖r_0‖ + ‖r‖. With noise r is Ph̃ − (h̃ − g̃_0), and r_0 is bounded apart.
func (p Prover) residual(ctx context.Context, e poisson, goal float64) (ball.Upper, error) {
	if p.Step == nil {
		return p.Residual(ctx, e, goal)
	}
	image, rounding, err := e.solution.Less(e.source)
	if err != nil {
		return rounding, err
	}
	r, err := p.Step(ctx, e.solution, image, goal/2)
	if err != nil {
		return r, err
	}
	r0, err := transfer.Residual(ctx, nil, firstLine{e}, goal/2)
	return r0.Add(r).Add(rounding), err
}

// withoutOffset takes a large constant term off φ, lest its rounding hide the rest. That changes no variance and no
// correlation. It returns the function that is left, and its mean.
func (p Prover) withoutOffset(ctx context.Context, phi mean.Function, average ball.Ball) (mean.Function, ball.Ball) {
	_, offset := phi[0].Formula.Offset()
	if !worthTakingOff(offset.Ball().Mid, average.Mid) {
		return phi, average
	}
	phi = phi.Map(func(e *formula.Expr) *formula.Expr {
		rest, own := e.Offset()
		return formula.Add(rest, formula.Constant(own.Sub(offset)))
	})
	average = average.Sub(offset.Ball())
	if sharper, err := p.Marginal.Mean(ctx, phi, 0); err == nil {
		average = mean.Both(average, sharper.Ball)
	}
	return phi, average
}

// proveCorrelations encloses the autocovariances (Lemma V2). The source encloses the one at the lag 0, and
// delta ≥ ‖g − g̃_0‖. Each later link of the chain adds its residual to that error. Past the end of the chain its last
// member, 0, serves again.
func (p Prover) proveCorrelations(ctx context.Context, s *core.Stage, o *observable, source mean.Enclosure, delta ball.Upper) error {
	if len(o.chain) > 1 {
		work.Doing(ctx, "the correlations of "+o.name)
		residual, err := p.ChainResidual(ctx, o.chain, residualGoal(delta))
		if err != nil {
			return err
		}
		delta, o.causes = delta.Add(residual), o.causes.And(draft.Residuals, residual.Float())
	}
	correlation, tail := source, o.Tail(source.Hi())
	for k := 0; k < p.Problem.Statistics.Lags && ctx.Err() == nil; k++ {
		if 0 < k && k < len(o.chain) {
			correlation = o.pair(ctx, o.chain[k], delta)
		}
		if name := claims.Correlation(o.name, k); !s.WithholdsFrom(3, name) {
			s.Record(withTail(name, correlation, tail), nil)
		}
	}
	return nil
}

// withTail turns an enclosure for φ°, the observable cut off at its singular ends, into one for φ (Lemma V5).
func withTail(name string, value mean.Enclosure, tail ball.Upper) core.Finding {
	return core.Finding{Name: name, Proved: formula.LimitsOf(value.Widen(tail)), Budget: value.Budget.And(draft.CutOff, tail.Float())}
}

// pair encloses the integral of φ° against an unknown function q, which is h or some Lᵏg. It integrates against the stored
// guess at q instead, and widens by what an L¹ error of this distance can do. The page calls it Pair.
func (o *observable) pair(ctx context.Context, stored *piecewise.Function, distance ball.Upper) mean.Enclosure {
	pairing := o.Pairing(ctx, o.centre, distance, sizeOf(stored))
	integral, _, _ := mean.Integral(ctx, o.phi, stored, integralTolerance(pairing, o.centre.Mid, stored.Sup)) // undefined unless it is proved
	centred := integral.Sub(o.centre.Mul(stored.Mass))
	return mean.Enclosure{Ball: centred.Widen(pairing), Budget: o.causes.Scaled(pairing.Float()).And(draft.Integration, centred.Rad)}
}
