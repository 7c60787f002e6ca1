// Package variance is the extension that proves the claims on variances and correlations, and says where the central limit
// theorem holds. It follows docs/mathematics/variance.md.
package variance

import (
	"context"
	"fmt"
	"math/big"
	"strings"

	"github.com/ergocert/ergocert/certificates/claims"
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
	centralLimit = "The central limit theorem holds for %s: the variance is positive, and under the physical measure the sum of n " +
		"successive values, centred and divided by √n, tends to the normal law with that variance (Theorem V7)."
	martingaleTheorem = "The central limit theorem holds for stationary ergodic martingale differences with a finite variance (Billingsley, 1961)."
)

// Prover proves the claims that the table [statistics] asks for.
type Prover struct{ *core.Proved }

// Prove is a step of the stage dimension, after the means of the observables.
func (p Prover) Prove(ctx context.Context, s *core.Stage) error {
	wanted := p.Problem.Statistics
	if len(wanted.Variance) == 0 {
		return nil
	}
	rows, err := readRows(s, len(wanted.Variance), wanted.Lags)
	if err != nil {
		return err
	}
	constants, err := NewConstants(ctx, p.Inequalities, p.Amplifiers)
	if err != nil {
		return err
	}
	var positive []string
	for i, o := range wanted.Variance {
		if err := p.proveObservable(ctx, s, o, constants, rows[i]); err != nil {
			return err
		}
		if lo, _, err := p.Claims[claims.Variance(o.Name)].Rats(); err == nil && lo.Sign() > 0 {
			positive = append(positive, o.Name)
		}
	}
	if len(positive) > 0 {
		names := "the observable " + positive[0]
		if len(positive) > 1 {
			names = "each of the observables " + strings.Join(positive, ", ")
		}
		p.Hypotheses, p.Trusted = append(p.Hypotheses, fmt.Sprintf(centralLimit, names)), append(p.Trusted, martingaleTheorem)
	}
	return nil
}

// observable holds what is proved about one observable on the way.
type observable struct {
	*Bounds
	witness
	name   string
	phi    mean.Function
	centre ball.Ball // c, exactly
}

func sizeOf(q *piecewise.Function) Size { return Size{q.Mass.Mag(), q.Sup, q.Variation} }

func (p Prover) proveObservable(ctx context.Context, s *core.Stage, given problem.Observable, c Constants, rows []piecewise.Rows) (err error) {
	name, average := claims.Variance(given.Name), p.Means[given.Name]
	work.Doing(ctx, name)
	o := &observable{name: given.Name, phi: p.System.Parts(ctx, given.Formula), centre: ball.Exact(average.Mid)}
	if len(rows)-1 < p.Problem.Statistics.Lags { // the chain stops early
		rows = append(rows, zero(rows[0]))
	}
	if o.witness, err = newWitness(rows); err != nil {
		return err
	}
	if o.Bounds, err = c.Bounds(ctx, o.phi); err != nil {
		s.Enclosure(name, ball.Undefined(), err)
		return s.Err()
	}
	carried := o.Carried(ctx, o.centre, average.Rad, p.Marginal.Error, sizeOf(p.Density))
	residual, err := transfer.Residual(ctx, transfer.Of(p.System), poisson{o.phi, o.centre, p.Density, o.chain[0], o.solution}, residualGoal(carried))
	if err != nil {
		return err
	}
	delta := ball.Exact(carried).Add(ball.Exact(residual)).Hi()

	// Lemma V1.
	source := o.pair(ctx, o.chain[0], delta)
	variance := ball.Exact(2).Mul(o.pair(ctx, o.solution, o.Solution(delta, sizeOf(o.solution)))).Sub(source)
	if err := ctx.Err(); err != nil {
		return err
	}
	s.Know(name, formula.Limits{Lo: new(big.Rat)})
	if s.Enclosure(name, variance.Widen(o.Tail(variance.Hi())), nil); s.Err() != nil {
		return s.Err()
	}
	return p.proveCorrelations(ctx, s, o, source, delta)
}

// proveCorrelations is Lemma V2. The ball source contains C_0(ψ). Past the last lag of the chain, its last member is 0.
func (p Prover) proveCorrelations(ctx context.Context, s *core.Stage, o *observable, source ball.Ball, delta float64) error {
	var steps links
	for k, next := range o.chain[1:] {
		steps = append(steps, transfer.Step{From: o.chain[k], To: next})
	}
	if len(steps) > 0 {
		work.Doing(ctx, "the correlations of "+o.name)
		residual, err := transfer.Residual(ctx, transfer.Of(p.System), steps, residualGoal(delta))
		if err != nil {
			return err
		}
		delta = ball.Exact(delta).Add(ball.Exact(residual)).Hi()
	}
	correlation, tail := source, o.Tail(source.Hi())
	for k := 0; k < p.Problem.Statistics.Lags && s.Err() == nil; k++ {
		if 0 < k && k < len(o.chain) {
			correlation = o.pair(ctx, o.chain[k], delta)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		s.Enclosure(claims.Correlation(o.name, k), correlation.Widen(tail), nil)
	}
	return s.Err()
}

// pair is ⟨q̃, ε⟩: it contains ∫ψq, where q is h or some Lᵏg, and norm ≥ ‖q − q̃‖.
func (o *observable) pair(ctx context.Context, stored *piecewise.Function, norm float64) ball.Ball {
	pairing := o.Pairing(ctx, o.centre, norm, sizeOf(stored))
	if !ball.Exact(pairing).IsFinite() {
		return ball.Undefined()
	}
	integral, _, err := mean.Integral(ctx, o.phi, stored, integralTolerance(pairing, o.centre.Mid, stored.Sup))
	if err != nil {
		return ball.Undefined()
	}
	return integral.Sub(o.centre.Mul(stored.Mass)).Widen(pairing)
}
