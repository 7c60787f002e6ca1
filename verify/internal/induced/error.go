package induced

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/charts"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// distance is what is proved of e = f̂ − f̃. It bounds ∫s^(−p)·|e| dx on each chart, by Lemmas I10 and I11.
type distance struct {
	amplified
	amplifier *amplifier
	f         *density
	tiles     [][]tile
	residual  ball.Upper   // ≥ ‖r‖
	mass      ball.Upper   // ≥ ‖f̂‖_χ
	wakes     []*wake      // any one serves
	rise      []ball.Lower // of a chart that lands on a neutral one: it sends s to at least rise·s^Order
	total     ball.Upper   // ≥ ‖e‖
}

func newDistance(ctx context.Context, a *amplifier, f *density, tiles [][]tile) *distance {
	e := &distance{amplifier: a, f: f, tiles: tiles, residual: integralOf(tiles), rise: make([]ball.Lower, len(f.atlas))}
	for _, c := range f.atlas {
		if c.Next != nil && f.atlas[c.Next.Index].neutral != nil {
			e.rise[c.Index] = leastRise(ctx, c)
		}
	}
	norm, variation := f.sizes(a.inequality)
	e.amplified = a.amplify(e.residual, norm, variation)
	e.mass = norm.Add(e.norm)
	if e.wakes = []*wake{{others: tiles}}; f.hasNeutral() {
		e.wakes = append(e.wakes, newWake(ctx, a.inequality, tiles))
	}
	for _, w := range e.wakes {
		for _, most := range levels {
			w.splits = append(w.splits, w.left.with(a.inequality, f, w.others, most))
		}
	}
	for _, c := range f.atlas {
		e.total = e.total.Add(e.on(c, ball.Ball{}))
	}
	return e
}

func leastRise(ctx context.Context, c *chart) ball.Lower {
	least, k := ball.AtLeast(0x1p100), c.Order.Ball()
	for _, ratio := range charts.Cover(ctx, c.Chart, dynamics.Unit, func(tile dynamics.Span) (ball.Ball, bool) {
		if tile.Lo == 0 {
			return c.Steep.Div(k), false
		}
		s := taylor.Variable(tile.Lo, tile.Hi)
		ratio := c.Rise(s).Mul(s.Pow(k.Neg())).Range()
		return ratio, !ratio.Lo().Above(0)
	}) {
		least = least.Min(ratio.Mul(c.Length).Div(c.Next.Length).Lo())
	}
	return least
}

// smooth is the height H of Lemma I10, on a chart that is not neutral.
func (e *distance) smooth(c *chart, s split) ball.Upper {
	a, norm := e.amplifier, s.norm.Mul(e.steps)
	variation := e.variation.Add(s.variation).Add(norm.Mul(a.source.Add(a.clockCost.Times(2))))
	return a.height(c, 0, variation, e.norm.Add(norm))
}

// height bounds |e/ρ| on a chart, for s ≥ from.
func (e *distance) height(c *chart, from float64) ball.Upper {
	return e.amplifier.height(c, from, e.amplifier.source.Mul(e.mass), e.mass).Add(e.f.height(c, from))
}

// on bounds ∫s^(−p)·|e| dx on a chart, for p ≥ 0.
func (e *distance) on(c *chart, p ball.Ball) ball.Upper {
	switch {
	case c.neutral != nil:
		return e.lingering(c, p)
	case p == ball.Ball{}:
		return e.norm
	}
	height := e.height(c, 0)
	least := c.cutOff(p, e.norm, height)
	for _, w := range e.wakes {
		passed := w.on(c, p)
		for _, s := range w.splits {
			least = least.Or(c.cutOff(p, e.norm, e.smooth(c, s)).Add(c.cutOff(p, s.rough.Mul(e.steps), height)).Add(passed))
		}
	}
	return least
}

// cutOff bounds ∫s^(−p)·b dx, for a function with 0 ≤ b ≤ height·ρ and this integral.
func (c *chart) cutOff(p ball.Ball, integral, height ball.Upper) ball.Upper {
	cut := c.chooseCut(p, integral, height)
	if !(cut < 1) {
		return height.Mul(c.near(p, ball.AtMost(1)))
	}
	return height.Mul(c.near(p, ball.AtMost(cut))).Add(integral.Mul(ball.Exact(cut).Pow(p.Neg()).Hi()))
}

// near bounds ∫s^(−p)·ρ dx from the tip up to a point.
func (c *chart) near(p ball.Ball, upTo ball.Upper) ball.Upper {
	power := c.integrable(p)
	return upTo.Pow(power).Mul(c.Length.Hi()).Div(power.Lo())
}

// lingering is on for a neutral chart. There e is made of the residual and of what enters, each for as long as it stays.
func (e *distance) lingering(c *chart, p ball.Ball) ball.Upper {
	power, tip := c.order.Add(p), e.f.on[c.Index].Mesh[0].Hi
	weight := func(s float64) ball.Upper { return ball.Exact(s).Pow(power.Neg()).Hi() }
	var sum ball.Upper
	for _, t := range e.tiles[c.Index] {
		if t.cell > 0 {
			sum = sum.Add(t.integral.Mul(weight(t.span.Lo)))
		}
	}
	for _, entry := range c.entries {
		switch from := e.f.atlas[entry.From.Index]; {
		case from == c:
		case entry.Lands(): // on the first cell, r is what enters of f̃
			steep := power.Mul(from.Order.Ball())
			inTip := e.f.height(from, 0).Mul(from.near(steep, ball.AtMost(entry.Preimage(tip).Hi)))
			sum = sum.Add(e.on(from, steep).Add(inTip).Mul(weight(e.rise[from.Index].Float())))
		case entry.Hull.Lo >= tip:
			clock := charts.Power(entry.Preimages(dynamics.Unit), from.clock).Lo()
			sum = sum.Add(e.norm.Div(clock).Mul(weight(entry.Hull.Lo)))
		default:
			return ball.Unbounded()
		}
	}
	return sum.Mul(c.neutral.Lingering(p))
}
