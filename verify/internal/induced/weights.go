package induced

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/charts"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// weights bound, on a span of a passage from s to t, the weight W = ρ(s)·w/ρ(t) with which T carries g = e/ρ (Lemma I4).
type weights struct {
	gain   ball.Upper // ≥ W·t^damping/s^damping; within a neutral chart, as neutral.Point.Weights says
	source ball.Upper // ≥ t^damping·|W′|, over the weighted mass χ·ρ·dx/ds; unbounded at a tip that is not neutral
	swing  ball.Upper // ≥ ∫t^damping·|W′| ds, with the jump at a tip that goes to no tip; not for a neutral chart
}

func (a atlas) weights(ctx context.Context, p *charts.Passage, s dynamics.Span) (all weights) {
	from, to := a[p.From.Index], a[p.To.Index]
	if from == to && from.neutral != nil {
		all.gain, all.source = from.neutral.Weights(ctx, s)
		return all
	}
	for _, w := range charts.Cover(ctx, p.From, s, func(tile dynamics.Span) (weights, bool) {
		if tile.Lo == 0 {
			return from.weightsAtTip(p, to, tile), false
		}
		return from.weightsOn(p, to, tile)
	}) {
		all = weights{all.gain.Max(w.gain), all.source.Max(w.source), all.swing.Add(w.swing)}
	}
	return all
}

// weightsOn uses models, in which the terms of s·W′/W cancel.
func (c *chart) weightsOn(p *charts.Passage, to *chart, tile dynamics.Span) (w weights, loose bool) {
	s, spike := taylor.Variable(tile.Lo, tile.Hi), ball.Exact(c.spike)
	t, slope := p.Model(s), c.Slope(s)
	weight := charts.PowerOf(s, spike.Add(c.damping).Neg()).Mul(charts.PowerOf(t, ball.Exact(to.spike).Add(to.damping))).Div(slope)
	bend := s.Mul(c.Bow(s)).Div(slope).Add(taylor.Constant(spike)) // −s·W′/W
	if to.spike != 0 {
		bend = bend.Sub(taylor.Times(p.Scale.Mul(ball.Exact(to.spike)), s.Mul(slope).Div(t)))
	}
	change := weight.Mul(bend)
	w.gain = weight.Range().Mag()
	w.source = change.Mul(charts.PowerOf(s, spike.Add(c.damping).Sub(c.clock).Sub(one))).Range().Div(c.Length).Mag()
	w.swing = change.Range().Mul(tile.Length()).Mag().Div(ball.AtLeast(tile.Lo))
	return w, looseWeight(weight, change, tile)
}

// weightsAtTip uses the germs. There t lies in s^landing·image, and W in s^power·factor.
func (c *chart) weightsAtTip(p *charts.Passage, to *chart, tile dynamics.Span) (w weights) {
	k, spike, target := c.Order, exact.FromFloat(c.spike), exact.FromFloat(to.spike)
	sTo := func(power exact.Number) ball.Ball { return charts.Power(tile, power.Ball()) }
	landing, image := k, p.Scale.Mul(c.Steep).Div(k.Ball())
	if !p.Lands() {
		landing, image = exact.Int(0), p.Offset.Add(image.Mul(sTo(k)))
	}
	power, factor, pull := exact.Int(1).Sub(k).Sub(spike).Add(landing.Mul(target)), one.Div(c.Steep), ball.Ball{}
	if to.spike != 0 { // pull is the part of s·W′/W that comes from ρ(t)
		factor, pull = factor.Mul(image.Pow(target.Ball())), p.Scale.Mul(c.Steep).Mul(sTo(k.Sub(landing))).Div(image).Mul(target.Ball())
	}
	curve := c.CurveOrder.Add(exact.Int(2)).Sub(k)
	bow := c.Curve.Div(c.Steep).Mul(sTo(curve)) // s·R″/R′

	w = weights{factor.Mul(sTo(power)).Mag(), ball.Unbounded(), ball.Unbounded()}
	switch {
	case c.neutral != nil:
		w.gain = ball.Unbounded()
	case power.Ball().Lo().Above(0):
		w.swing = w.gain.Mul(pull.Sub(bow).Sub(spike.Ball()).Mag()).Div(power.Ball().Lo())
	case !power.IsZero() || !c.IsRegular():
	case p.Lands(): // with equal spikes, whose terms cancel up to that of R″
		w.swing = w.gain.Mul(bow.Mag().Div(curve.Ball().Lo())).Mul(one.Add(target.Ball().Abs()).Hi())
	default:
		w.swing = w.gain.Mul(bow.Mag().Div(curve.Ball().Lo()).Add(pull.Mag()))
	}
	if c.Next == nil && power.IsZero() {
		w.swing = w.swing.Add(w.gain)
	}
	return w
}
