// Package neutral is the extension for a fixed point at which T′ = 1. It follows docs/mathematics/induced.md.
//
// On the chart of such a point T takes s to s + Δ(s), where Δ is about c·s^(1+α). An orbit from s needs about s^(−α) steps to
// leave, so mass piles up there, and T contracts no variation at a uniform rate. Both are mended by weights: mass counts with
// the factor s^Clock, and variation with s^Damping.
package neutral

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/charts"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

var one = ball.Exact(1)

// Point is one side of a neutral fixed point, which every orbit leaves.
type Point struct {
	Order          ball.Ball // α
	Clock, Damping ball.Ball // 9α/8 and 1 + α/8
	// Excess gives models of Δ and Δ′.
	Excess func(s taylor.Model) (step, stretch taylor.Model)

	chart   *charts.Chart
	speed   ball.Lower // Δ ≥ speed·s^(1+α) on the chart
	stretch ball.Upper // s + Δ ≤ stretch·s
}

// Is reports whether the tip of a chart is fixed, with T′ tending to exactly 1.
func Is(c *charts.Chart) bool { return c.Next == c && c.Multiplier().Sub(exact.Int(1)).IsZero() }

// At returns the Point of a chart for which Is holds.
func At(ctx context.Context, c *charts.Chart) (*Point, error) {
	alpha := c.CurveOrder.Add(exact.Int(1)).Ball() // positive, as the chart is regular
	p := &Point{
		Order: alpha, Clock: alpha.Mul(ball.Exact(1.125)), Damping: one.Add(alpha.Mul(ball.Exact(0.125))),
		Excess: c.Excess(), chart: c, speed: ball.AtLeast(0x1p100),
	}
	if c.Curve.Hi().Below(0) {
		return nil, proof.Fail("neutral-point", "the neutral fixed point %s attracts, so orbits near it settle there and have no density", c.Place)
	}
	if !c.Curve.Lo().Above(0) || !alpha.Hi().AtMost(8) {
		return nil, proof.Fail("neutral-point", "T″ is not proved to behave like a power of the distance from the neutral fixed point %s", c.Place)
	}
	for _, t := range charts.Cover(ctx, c, dynamics.Unit, p.on) {
		p.speed, p.stretch = p.speed.Min(t.step.Lo()), p.stretch.Max(one.Add(t.step.Mul(t.power)).Hi())
	}
	if !p.speed.Above(0) {
		return nil, proof.Fail("neutral-point", "T is not proved to move away from the neutral fixed point %s on half of its piece", c.Place)
	}
	return p, nil
}

// shape contains s^α, and Δ, Δ′ and Δ″ over s^(1+α), s^α and s^(α−1), on a tile.
type shape struct{ power, step, stretch, bow ball.Ball }

func (p *Point) on(tile dynamics.Span) (t shape, loose bool) {
	t.power = charts.Power(tile, p.Order)
	if tile.Lo == 0 { // integrate the germ of Δ″
		t.bow = p.chart.Curve
		t.stretch = t.bow.Div(p.Order)
		t.step = t.stretch.Div(one.Add(p.Order))
		return t, false
	}
	s := taylor.Variable(tile.Lo, tile.Hi)
	step, stretch := p.Excess(s)
	inverse := s.Pow(p.Order.Neg())
	t.step, t.stretch, t.bow = step.Mul(inverse).Div(s).Range(), stretch.Mul(inverse).Range(), p.chart.Bow(s).Mul(s).Mul(inverse).Range()
	return t, looseShape(t, tile, p.Order)
}

// Weights is Lemma I4, for a span that T takes into the chart. There w·(Ts/s)^Damping ≤ 1 − (1 − gain)·s^α, and the variation
// that w makes, with that weight, is at most source for each unit of weighted mass.
func (p *Point) Weights(ctx context.Context, s dynamics.Span) (gain, source ball.Upper) {
	for _, t := range charts.Cover(ctx, p.chart, s, p.on) {
		ratio, slope := one.Add(t.step.Mul(t.power)), one.Add(t.stretch.Mul(t.power))
		gap := t.stretch.Sub(p.Damping.Mul(t.step).Mul(ratio.Pow(p.Damping.Sub(one)))).Div(slope)
		here := one.Sub(gap).Hi()
		gain, source = gain.Max(here), source.Max(here.Max(ball.AtMost(1)).Mul(t.bow.Div(slope).Div(p.chart.Length).Mag()))
	}
	return gain, source
}

// Lingering is Lemma I3: the sum of s^(−q) along the orbit of s, while it stays in the chart, is at most this times s^(−α−q).
// It needs q ≥ 0.
func (p *Point) Lingering(q ball.Ball) ball.Upper {
	power := p.Order.Add(q)
	return p.stretch.Pow(one.Add(power)).Div(p.speed.Mul(power.Lo()))
}

// Ticks is Lemma I3 too. It bounds the sum of s^Clock along any orbit, while that stays below hi.
func (p *Point) Ticks(hi float64) ball.Upper {
	power := p.Damping.Sub(one)
	return p.stretch.Mul(ball.AtMost(hi).Pow(power)).Div(p.speed.Mul(power.Lo()))
}
