// Package ranges proves a run for every value of its parameters in a box. The core proves the hypotheses, the Lasota-Yorke
// inequality and the means for the whole box by itself, since each parameter is a symbol to it. But a matrix or a residual
// of such symbols would be far too wide, so those are proved at the centre, and this package bounds how far the transfer
// operator moves from there. It follows docs/mathematics/ranges.md.
package ranges

import (
	"context"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/transfer"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Prover proves a run whose problem has ranges. Its methods are steps, in their order; ProveDrift must be the first.
type Prover struct {
	*core.Proved
	centre *dynamics.System
	flows  [][]flow // by range, and by piece
	drift  float64  // d, with ‖(L − L₀)g‖ ≤ d·Var g
}

// ProveDrift is Lemmas U1 to U3 for every g: d = Σ radius·(sup|v| + X(1)/2).
func (p *Prover) ProveDrift(ctx context.Context, _ *core.Stage) (err error) {
	work.Doing(ctx, "the change of the map with its parameters")
	if p.centre, err = dynamics.New(ctx, p.Problem.Centre); err != nil {
		return proof.Fail("range-centre", "at the centre of the ranges: %v", err)
	}
	one, err := piecewise.New(piecewise.Rows{Lo: []float64{0}, Hi: []float64{1}, Coefficients: [][]float64{{1}}})
	if err != nil {
		return err
	}
	var drift ball.Ball
	var names []string
	for _, r := range p.Problem.Ranges {
		flows := make([]flow, len(p.System.Pieces))
		for i, piece := range p.System.Pieces {
			if flows[i], err = newFlow(ctx, piece, r.Value); err != nil {
				return proof.Fail("range-smooth", "T on piece %d, or an end of that piece: %v %s", i+1, err, r.Name)
			}
		}
		gross, fastest := flux{ctx, flows, one, driftDetail}.gross()
		drift = drift.Add(ball.Exact(r.Radius).Mul(gross.Mul(ball.Exact(0.5)).Add(ball.Exact(fastest))))
		if !drift.IsFinite() {
			return proof.Fail("range-drift", "the variation of (∂T/∂%s)/T′ is not proved to be finite", r.Name)
		}
		p.flows, names = append(p.flows, flows), append(names, r.Name)
	}
	p.drift, p.Scope = drift.Hi(), "for every value of "+strings.Join(names, " and of ")+" in its closed range"
	return nil
}

// ProveMixing is Lemma U4.
func (p *Prover) ProveMixing(ctx context.Context, s *core.Stage) error {
	return p.ProveMixingNear(ctx, s, p.centre, p.drift)
}

// Perturb turns a step that adds Amplifiers for one map into one that adds them for the box, by Lemma U5.
func (p *Prover) Perturb(stepFor func(centre *core.Proved) func(context.Context, *core.Stage) error) func(context.Context, *core.Stage) error {
	return func(ctx context.Context, s *core.Stage) error {
		centre := &core.Proved{Problem: p.Problem.Centre, System: p.centre, Inequalities: p.Inequalities}
		if err := stepFor(centre)(ctx, s); err != nil {
			return err
		}
		for _, a := range centre.Amplifiers {
			forBox := perturbed{a, p.Main(), p.drift}
			if !forBox.unique() {
				return proof.Fail("range-ergodicity", "T is not proved to keep only one invariant density over the ranges, in which it drifts by %.3g", p.drift)
			}
			p.Amplifiers = append(p.Amplifiers, forBox)
		}
		return nil
	}
}

// ProveDensity is Lemma D7 at the centre, Lemma U3 for the stored density, and then Lemma D6.
func (p *Prover) ProveDensity(ctx context.Context, s *core.Stage) error {
	work.Doing(ctx, "the residual of the density")
	f, claimed := p.Density, s.Hint(claims.DensityResidual)
	atCentre, err := transfer.Residual(ctx, transfer.Of(p.centre), transfer.Step{From: f, To: f}, centreGoal(claimed))
	if err != nil {
		return err
	}
	moved, goal := ball.Undefined(), goalFor(claimed, atCentre)
	for _, d := range details() {
		before := moved
		if moved, err = p.moved(ctx, d, goal); err != nil {
			return err
		}
		if suffices(moved.Hi(), before.Hi(), goal) {
			break
		}
	}
	err = p.AcceptResidual(s, claims.DensityResidual, claims.DensityError, moved.Add(ball.Exact(atCentre)).Hi())
	p.Marginal.Blurred = true
	return err
}

// moved returns a ball whose upper end bounds ‖(L − L₀)f̃‖. The goal sets the effort.
func (p *Prover) moved(ctx context.Context, d detail, goal float64) (total ball.Ball, err error) {
	for i, r := range p.Problem.Ranges {
		gross, _ := flux{ctx, p.flows[i], p.Density, d}.gross()
		total = total.Add(ball.Exact(r.Radius).Mul(gross))
	}
	for i, r := range p.Problem.Ranges {
		if worthCancelling(total.Hi(), goal, len(p.System.Pieces)) {
			cancelled, err := flux{ctx, p.flows[i], p.Density, d}.cancelled()
			if err != nil {
				return total, err
			}
			total = total.Sub(ball.Exact(r.Radius).Mul(cancelled))
		}
	}
	return total, nil
}

// LeaveOut records what the run withholds because it has ranges. It must withhold or prove all that its problem asks for.
func (p *Prover) LeaveOut(_ context.Context, s *core.Stage) error {
	for _, name := range []string{claims.CellCount, claims.RowError, claims.RoundingError, claims.VerticalError, claims.WassersteinError} {
		s.Withholds(name)
	}
	for _, o := range p.Problem.Statistics.Variance {
		if name := claims.Variance(o.Name); !s.Withholds(name) {
			return proof.Fail("range-variance", "%s cannot be proved for a range, and is not withheld", name)
		}
	}
	p.Problem.Observables = slices.DeleteFunc(p.Problem.Observables, func(o problem.Observable) bool {
		return o.Formula.HasY() && s.Withholds(claims.Observable(o.Name))
	})
	return nil
}
