package induced

import (
	"context"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/charts"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// This file bounds a residual as Lemma D7 does, in the coordinates of the charts (Lemma I9).

// equation has the residual r = Lf̃ − to. Unless the map has no neutral point, to is f̃ itself.
type equation struct {
	*density
	to *density
}

// tile bounds r on a span of one cell of to.
type tile struct {
	span     dynamics.Span
	cell     int
	integral ball.Upper // ≥ ∫|r| dx
	sup      ball.Upper // ≥ |r|; it may say nothing
	blur     float64    // for the effort: the radius of the model, if there is one
}

// term is a cell of f̃ that a passage carries into the chart at hand.
type term struct {
	*charts.Passage
	cell         int
	outer, inner dynamics.Span // round its image, and inside it
}

// residual returns tiles for each chart. The first cell of a marked chart is one tile. The goal sets the effort.
func (f equation) residual(ctx context.Context, goal float64) (tiles [][]tile, err error) {
	for _, c := range f.atlas {
		terms, g := f.terms(c), f.to.on[c.Index]
		var cuts []float64
		for _, t := range terms {
			cuts = append(cuts, t.outer.Lo, t.inner.Lo, t.inner.Hi, t.outer.Hi)
		}
		if c.marked() {
			cuts = slices.DeleteFunc(cuts, func(cut float64) bool { return cut < g.Mesh[0].Hi })
		}
		for _, cell := range g.Mesh {
			cuts = append(cuts, cell.Hi)
		}
		cuts = dynamics.Unit.Cuts(cuts)
		parts, err := proof.Each(ctx, len(cuts)-1, 8, func(i int) []tile {
			_ = work.Spend(ctx, 5*len(terms)) // Each looks at ctx
			t := dynamics.Span{Lo: cuts[i], Hi: cuts[i+1]}
			return f.cover(ctx, c, slices.DeleteFunc(slices.Clone(terms), func(m term) bool { return m.outer.Misses(t) }), t, goal)
		})
		if err != nil {
			return nil, err
		}
		tiles = append(tiles, slices.Concat(parts...))
	}
	return tiles, ctx.Err()
}

// integralOf bounds ‖r‖.
func integralOf(tiles [][]tile) (sum ball.Upper) {
	for _, t := range slices.Concat(tiles...) {
		sum = sum.Add(t.integral)
	}
	return sum
}

// terms returns the cells whose images may meet a chart. Those of one arc come together.
func (f *density) terms(c *chart) (terms []term) {
	for _, p := range c.entries {
		start := p.At(0)
		for i, cell := range f.on[p.From.Index].Mesh {
			end := p.At(cell.Hi)
			t := term{Passage: p, cell: i, outer: dynamics.Unit, inner: dynamics.Span{Lo: 2}}
			if start.IsFinite() && end.IsFinite() {
				t.outer, t.inner = p.Ordered(start, end)
			}
			if c.neutral != nil && p.From == c.Chart { // T moves each point outwards, if by less than a float shows
				t.outer.Lo, t.inner.Hi = max(t.outer.Lo, cell.Lo), max(t.inner.Hi, cell.Hi)
			}
			if start = end; !t.outer.Misses(dynamics.Unit) {
				terms = append(terms, t)
			}
		}
	}
	return terms
}

// cover tiles a span between two cuts, given the terms that may meet it.
func (f equation) cover(ctx context.Context, c *chart, terms []term, t dynamics.Span, goal float64) []tile {
	cell := piecewise.CellAfter(f.to.on[c.Index].Mesh, t.Lo)
	if cell == 0 && c.marked() {
		return []tile{f.byMasses(c, terms, t)}
	}
	modelled, overhang := f.overhang(c, cell, terms)
	inside := !slices.ContainsFunc(modelled, func(m term) bool { return !m.inner.Holds(t) })
	job := halving.Job[dynamics.Span, tile]{Halves: dynamics.Span.Halves, Compare: keepsTile, Budget: tileBudget()}
	job.Bound = func(t dynamics.Span) (tile, bool) {
		for _, m := range terms {
			_ = work.Spend(ctx, 12*m.From.Cost()) // the job looks at ctx
		}
		if inside {
			if r := f.model(c, cell, modelled, t); r.IsFinite() {
				found := tile{t, cell, r.MeanAbs().Mul(t.Length().Mul(c.Length).Hi()), r.Range().Mag(), r.Rad}
				loose := f.looseTile(c, found, goal)
				if t.Lo == overhang.span.Lo {
					found.integral, found.sup = found.integral.Add(overhang.integral), found.sup.Add(overhang.sup)
				}
				return found, loose
			}
		}
		found := f.byMasses(c, terms, t)
		found.cell, found.sup = cell, f.values(c, terms, t).Mag().Or(ball.Unbounded())
		found.integral = found.integral.Or(found.sup.Mul(t.Length().Mul(c.Length).Hi()))
		return found, inside && f.looseTile(c, found, goal)
	}
	return job.Cover(ctx, nil, t)
}

// overhang serves a cell of a neutral chart whose lower edge T moves by less than a float. Only the points within that gap of the
// edge come from the cell before. It returns the terms as if these too came from the cell itself, and a bound on what that changes.
func (f equation) overhang(c *chart, cell int, terms []term) (_ []term, change tile) {
	if c.neutral == nil {
		return terms, change
	}
	g := f.to.on[c.Index]
	edge := g.Mesh[cell].Lo
	step, _ := c.neutral.Excess(taylor.Constant(ball.Exact(edge)))
	own := slices.IndexFunc(terms, func(m term) bool { return m.From == c.Chart && m.cell == cell })
	if own < 0 || !step.Range().Hi().AtMost(0x1p-54*edge) {
		return terms, change
	}
	from := dynamics.Span{Lo: terms[own].Preimage(edge).Lo, Hi: edge}
	if !(from.Lo >= g.Mesh[cell-1].Lo) {
		return terms, change
	}
	change.span.Lo, change.sup = edge, g.Model(cell-1, from).Sub(g.Model(cell, from)).Range().Mul(c.Weight(from)).Mag()
	change.integral = change.sup.Mul(step.Range().Mul(c.Length).Hi())
	terms = slices.Clone(terms)
	terms[own].inner.Lo = edge
	return slices.DeleteFunc(terms, func(m term) bool { return m.From == c.Chart && m.cell < cell }), change
}

// model is a model of r on a span that lies in the image of each term.
func (f equation) model(c *chart, cell int, terms []term, t dynamics.Span) (r taylor.Model) {
	own := f.to.on[c.Index].Model(cell, t)
	for _, m := range terms {
		s, slope := m.Inverse(t)
		if c.neutral == nil || m.From != c.Chart || m.cell != cell {
			r = r.Add(f.on[m.From.Index].Compose(m.cell, s).Div(slope))
			continue
		}
		// Beside a neutral point the term all but equals f̃(t). The difference is (f̃(s) − f̃(t) − Δ′·f̃(t))/T′, with t − s = Δ.
		step, stretch := c.neutral.Excess(s)
		quotient := f.to.on[c.Index].Quotient(cell, s, taylor.Variable(t.Lo, t.Hi))
		r, own = r.Sub(quotient.Mul(step).Add(stretch.Mul(own)).Div(slope)), taylor.Model{}
	}
	return r.Sub(own)
}

// source contains the points of a term's cell that go to t.
func (f *density) source(m term, t dynamics.Span) (s dynamics.Span, meets bool) {
	s = m.Preimages(t).Meet(f.on[m.From.Index].Mesh[m.cell])
	return s, s.Lo < s.Hi
}

// values contains r almost everywhere on a span. Each arc gives a point one term at most, and surely one if it covers it.
func (f equation) values(c *chart, terms []term, t dynamics.Span) ball.Ball {
	r := f.to.on[c.Index].Values(t).Neg()
	for len(terms) > 0 {
		var choices []ball.Ball
		if !terms[0].Covered.Holds(t) {
			choices = append(choices, ball.Ball{})
		}
		for arc := terms[0].From.Index / 2; len(terms) > 0 && terms[0].From.Index/2 == arc; terms = terms[1:] {
			if s, meets := f.source(terms[0], t); meets {
				choices = append(choices, f.on[terms[0].From.Index].Values(s).Mul(terms[0].From.Weight(s)))
			}
		}
		if len(choices) == 0 {
			return ball.Undefined()
		}
		hull := choices[0]
		for _, choice := range choices {
			hull = ball.Hull(hull, choice)
		}
		r = r.Add(hull)
	}
	return r
}

// byMasses adds the masses of to on a span, and of f̃ on its preimages.
func (f equation) byMasses(c *chart, terms []term, t dynamics.Span) tile {
	mass := func(g *density, c *charts.Chart, s dynamics.Span) ball.Upper {
		return g.on[c.Index].Values(s).Mul(s.Length()).Mul(c.Length).Mag()
	}
	sum := mass(f.to, c.Chart, t)
	for _, m := range terms {
		if s, meets := f.source(m, t); meets {
			sum = sum.Add(mass(f.density, m.From, s))
		}
	}
	return tile{span: t, integral: sum, sup: ball.Unbounded()}
}
