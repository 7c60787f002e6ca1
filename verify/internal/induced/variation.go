package induced

import (
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/charts"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
)

// inequality is Lemma I5, the Lasota-Yorke inequality with weights. On cell j let V = step[j]·s^damping and U = slack[j]·s^(damping+α).
// Then ∫V·|(Le/ρ)′| ≤ ∫(V − U)·|(e/ρ)′| + source·‖e‖_χ, and U ≥ rate·χ·V.
type inequality struct {
	*mesh
	slack     []ball.Lower
	rate      ball.Lower
	source    ball.Upper   // B
	clockCost ball.Upper   // B′, with V·|χ′| ≤ B′·χ
	mostStep  []ball.Upper // by chart
}

// inequality takes a step for each cell, and for each chart the number of cells in its rim. On the rim the variation of W is
// paired with the supremum of e/ρ there, and elsewhere with its mass. A neutral chart has no rim.
func (m *mesh) inequality(step []float64, rims []int) *inequality {
	q := &inequality{mesh: m, rate: ball.AtLeast(1), mostStep: make([]ball.Upper, len(m.atlas))}
	for _, ch := range m.atlas {
		cells, rim, swing := m.of(ch), 0, ball.Upper{}
		if ch.neutral == nil {
			rim = min(max(rims[ch.Index], 1), len(cells))
			for _, c := range cells[:rim] {
				for _, l := range c.links {
					swing = swing.Add(l.swing.Times(step[l.to]))
				}
			}
			q.source = q.source.Max(swing.Div(ch.measure(dynamics.Point(cells[rim-1].span.Hi)).Lo()))
		}
		for i, c := range cells {
			own, carried := step[m.first[ch.Index]+i], ball.Upper{}
			for _, l := range c.links {
				if carried = carried.Max(l.gain.Times(step[l.to])); i >= rim {
					q.source = q.source.Max(l.source.Times(step[l.to]))
				}
				if ch.neutral != nil && m.cells[l.to].chart == ch && !(step[l.to] <= own) {
					carried = ball.Unbounded()
				}
			}
			if i < rim {
				carried = carried.Add(swing)
			}
			slack := ball.AtLeast(own).Sub(carried)
			if !(own > 0) || !slack.Above(0) {
				return nil
			}
			q.slack, q.mostStep[ch.Index] = append(q.slack, slack), q.mostStep[ch.Index].Max(ball.AtMost(own))
			q.rate = q.rate.Min(ball.Exact(slack.Float()).Div(ball.Exact(own)).Lo())
		}
		q.clockCost = q.clockCost.Max(q.mostStep[ch.Index].Mul(ch.clock.Div(ch.Length).Mag()))
	}
	return q
}

// perSlack bounds Σ_j cost[j]·(the variation inside cell j), as a multiple of ∫U·|g′|. A cell that lingers must cost nothing.
func (q *inequality) perSlack(cost []ball.Upper) (most ball.Upper) {
	for j, c := range q.cells {
		if !c.lingers() {
			most = most.Max(cost[j].Div(q.slack[j].Mul(charts.Power(c.span, c.damping.Add(c.order)).Lo())))
		}
	}
	return most
}

// height bounds sup|e/ρ| on a chart, given ∫U·|(e/ρ)′| and ‖e‖_χ. On a neutral chart that is for s ≥ from.
func (q *inequality) height(c *chart, from float64, variation, norm ball.Upper) ball.Upper {
	least, part := q.slack[q.first[c.Index]], dynamics.Unit
	for _, slack := range q.slack[q.first[c.Index]:q.first[c.Index+1]] {
		least = least.Min(slack)
	}
	if c.neutral != nil {
		part.Lo = min(from, 0.5)
	}
	lowest := func(power ball.Ball) ball.Lower { return charts.Power(dynamics.Point(part.Lo), power).Lo() }
	return variation.Div(least.Mul(lowest(c.damping.Add(c.order)))).Add(norm.Div(c.size(part).Lo().Mul(lowest(c.clock))))
}
