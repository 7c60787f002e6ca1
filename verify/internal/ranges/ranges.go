// Package ranges proves a run for every value of its parameters in a box. The core proves the hypotheses, the Lasota-Yorke
// inequality and the means for the whole box by itself, since each parameter is a symbol to it. But a matrix or a residual
// of such symbols would be far too wide, so those are proved at the centre, and this package bounds how far the transfer
// operator moves from there. It follows docs/mathematics/ranges.md.
//
// A small change of a parameter p acts like a flow of x with the velocity v = (∂T/∂p)/T′, followed by the old map. So Lg
// changes by no more than the mass of g that the flow moves. That is added to the residual and to the amplifier.
package ranges

import (
	"context"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/transfer"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Prover is the core.Box of a problem with ranges.
type Prover struct {
	*core.Proved
	flows [][]flow // by range, and by piece
}

// ProveDrift bounds the drift δ_box, with ‖(L_p − L_0)g‖ ≤ δ_box·Var g for every g and every p in the box. By Lemmas U1 to
// U3 it is Σ radius·(sup|v| + Flux(1)/2).
func (p *Prover) ProveDrift(ctx context.Context, _ *core.Stage) (err error) {
	if len(p.Problem.Ranges) == 0 {
		return nil
	}
	p.Box, p.flows = p, nil
	work.Doing(ctx, "the change of the map with its parameters")
	if p.Centre, err = dynamics.New(ctx, p.Problem.Centre); err != nil {
		return proof.Fail("range-centre", "at the centre of the ranges: %v", err)
	}
	one, err := piecewise.New(piecewise.Rows{Lo: []float64{0}, Hi: []float64{1}, Coefficients: [][]float64{{1}}})
	if err != nil {
		return err
	}
	var drift ball.Upper
	for _, r := range p.Problem.Ranges {
		flows := make([]flow, len(p.System.Pieces))
		for i, piece := range p.System.Pieces {
			if flows[i], err = newFlow(ctx, piece, r.Value); err != nil {
				return proof.Fail("range-smooth", "T on piece %d, or an end of that piece: %v %s", i+1, err, r.Name)
			}
		}
		gross, fastest := flux{ctx, flows, one, driftDetail}.gross()
		drift = drift.Add(r.Radius.Mul(gross.Times(0.5).Add(fastest)))
		if !drift.IsFinite() {
			return proof.Fail("range-drift", "the variation of (∂T/∂%s)/T′ is not proved to be finite", r.Name)
		}
		p.flows = append(p.flows, flows)
	}
	p.Drift = drift
	return nil
}

// Extend turns an amplifier for the centre into one for the whole box (Lemma U5).
func (p *Prover) Extend(atCentre core.Amplifier) (core.Amplifier, error) {
	forBox := perturbed{atCentre, p.Main(), p.Drift}
	if !forBox.unique() {
		return nil, proof.Fail("range-ergodicity", "T is not proved to keep only one invariant density over the ranges, in which it drifts by %.3g", p.Drift.Float())
	}
	return forBox, nil
}

// Residual bounds ‖L_p f̃ − f̃‖ for every p in the box: the residual at the centre (Lemma D7), plus how far Lf̃ moves from
// there (Lemma U3).
func (p *Prover) Residual(ctx context.Context, aim float64) (atCentre, moved ball.Upper, err error) {
	bound, err := p.moved(ctx, 0)
	if err != nil {
		return atCentre, moved, err
	}
	atCentre, err = transfer.Residual(ctx, transfer.Of(p.Centre), transfer.Chain{p.Density, p.Density}, centreGoal(aim, bound))
	for d, before := detail(1), ball.Unbounded(); err == nil && d.worthTrying(bound, before, goalFor(aim, atCentre)); d++ {
		before = bound
		bound, err = p.moved(ctx, d)
	}
	return atCentre, bound, err
}

// moved bounds ‖(L_p − L_0)f̃‖, for every p in the box.
func (p *Prover) moved(ctx context.Context, d detail) (total ball.Upper, err error) {
	for i, r := range p.Problem.Ranges {
		x := flux{ctx, p.flows[i], p.Density, d}
		net, _ := x.gross()
		if worthCancelling(net, len(p.System.Pieces)) {
			cancelled, err := x.cancelled()
			if err != nil {
				return ball.Unbounded(), err
			}
			net = net.Sub(cancelled)
		}
		total = total.Add(r.Radius.Mul(net))
	}
	return total, nil
}

// ProveMeans is the part of the stage dimension: no variance is proved over ranges, and means of functions of y go by Lemma U6.
func (p *Prover) ProveMeans(ctx context.Context, s *core.Stage) error {
	if p.Box == nil {
		return nil
	}
	for _, o := range p.Problem.Statistics.Variance {
		if name := claims.Variance(o.Name); !s.Withholds(name) {
			return proof.Fail("range-variance", "%s cannot be proved for a range, and is not withheld", name)
		}
	}
	return p.proveOrbits(ctx, s)
}
