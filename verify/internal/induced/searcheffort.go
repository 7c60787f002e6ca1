package induced

import (
	"context"

	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// Atlas returns the map in floats, on the charts that have been found, for the search. No proof uses it.
func (v *Prover) Atlas() *draft.Atlas {
	a := v.atlas
	if a == nil {
		return nil
	}
	out := &draft.Atlas{Preimages: a.preimages, Image: a.image, Observable: v.observable, Costs: func() ([]float64, float64) {
		if v.amplifier == nil {
			return v.costs, 1
		}
		return v.costs, v.amplifier.gain.Float()
	}}
	for _, c := range a {
		chart := draft.Chart{
			Anchor: c.Anchor.Ball().Mid, Reach: float64(c.Side) * c.Length.Mid, Spike: c.spike, Order: c.order.Mid, Lands: c.Next != nil,
		}
		if c.marked() {
			chart.Feed = 1 - c.spike
		}
		if c.neutral != nil {
			chart.Feed = 4
			for _, p := range c.entries {
				if from := a[p.From.Index]; p.Lands() && from != c {
					chart.Feed = min(chart.Feed, (1-from.spike)/from.Order.Ball().Mid)
				}
			}
			chart.Feed = max(chart.Feed, c.order.Mid*1.0078125)
		}
		out.Charts = append(out.Charts, chart)
	}
	return out
}

func (a atlas) preimages(chart int, t float64) (all []draft.Step) {
	c := a[chart]
	for _, p := range c.entries {
		if s, inside := p.Guess(t); inside {
			at := taylor.Constant(ball.Exact(s))
			step := draft.Step{Chart: p.From.Index, S: s, Weight: 1 / p.From.Slope(at).Mid[0]}
			if c.neutral != nil && p.From == c.Chart {
				excess, _ := c.neutral.Excess(at)
				step.Gap = excess.Mid[0]
			}
			all = append(all, step)
		}
	}
	return all
}

func (a atlas) image(chart int, s float64) (step draft.Step, found bool) {
	for _, p := range a[chart].Passages {
		if t := p.At(s).Mid; 0 < t && t <= 1 {
			_, slope := p.From.About(max(s, p.From.Reach))
			return draft.Step{Chart: p.To.Index, S: t, Weight: 1 / slope}, true
		}
	}
	return step, false
}

func (v *Prover) observable(ctx context.Context, name string) (at func(chart int, s float64) float64, jumps []draft.Step, err error) {
	o, err := v.centre(ctx, name)
	if err != nil {
		return nil, nil, err
	}
	var all []integrand
	for _, c := range v.atlas {
		all = append(all, newIntegrand(c, v.System.Pieces, o.phi))
		for _, p := range all[c.Index].parts {
			if edge := (p.outer.Lo + p.inner.Lo) / 2; 0x1p-40 < edge && edge < 1 {
				jumps = append(jumps, draft.Step{Chart: c.Index, S: edge})
			}
		}
	}
	return func(chart int, s float64) float64 {
		for _, p := range all[chart].parts {
			if p.outer.Holds(dynamics.Point(s)) {
				return p.jet.At(all[chart].Distance(taylor.Constant(ball.Exact(s)))).Mid[0]
			}
		}
		return 0
	}, jumps, nil
}
