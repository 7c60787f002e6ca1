package growth

import (
	"context"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Lemma K1. If L(g + h) ≤ μ·(g + h), and g + h is bounded away from 0, then Λ ≤ μ. If L(g − h) ≥ μ·(g − h) wherever g > h, and
// that is so somewhere, then Λ ≥ μ. Here h ≥ 0 is a step function, which the effort proposes. It is tall and narrow over each
// sliver with a large residual, and L flattens it as it spreads it.

// side is the sign in g ± h.
type side float64

const above, below side = 1, -1

// row is a cell on which h is constant, with the leaf that holds it.
type row struct {
	*leaf
	links []link
}

// link is a term that may reach a cell.
type link struct {
	sources
	weight ball.Upper
}

// rows cuts the leaves at some sorted floats.
func (e *guess) rows(ctx context.Context, leaves []leaf, cuts []float64) (rows []row, err error) {
	var fine mesh
	for i := range leaves {
		for _, part := range leaves[i].cut(cuts) {
			fine, rows = append(fine, part), append(rows, row{leaf: &leaves[i]})
		}
	}
	carried, err := images(ctx, e.l, fine)
	if err != nil {
		return nil, err
	}
	for i := range rows {
		for b, weight := range rows[i].weights {
			if from, reached := carried[b].sources(fine[i]); reached && !weight.AtMost(0) {
				rows[i].links = append(rows[i].links, link{from, weight})
			}
		}
	}
	e.linkSums(rows, fine)
	return rows, nil
}

// excess bounds ±(Lg − μg).
func (l *leaf) excess(s side, rate, bound float64) ball.Upper {
	return l.residual.Add(ball.Exact(rate).Sub(ball.Exact(bound)).Mul(l.g)).Mul(ball.Exact(float64(s))).Hi()
}

// proves reports whether h proves that Λ is at most the bound, or at least, by Lemma K1.
func proves(rows []row, rate float64, s side, bound float64, h []float64) bool {
	positive := false
	for i, r := range rows {
		switch {
		case !(h[i] >= 0 && ball.Exact(h[i]).IsFinite()):
			return false
		case r.doomed || s == below && r.g.Hi().AtMost(h[i]):
			continue
		}
		left := r.excess(s, rate, bound)
		for _, l := range r.links {
			left = left.Add(l.weight.Times(slices.Max(h[l.first : l.last+1])))
		}
		isPositive := r.g.Lo().Above(-float64(s) * h[i]) // g ± h is bounded away from 0 here
		if !left.Under(ball.Exact(bound).Mul(ball.Exact(h[i])).Lo()) || s == above && !isPositive {
			return false
		}
		positive = positive || isPositive
	}
	return bound > 0 && positive
}

// logRate bounds log Λ. An end that is not proved is nil. The aim, a width, sets the effort.
func (e *guess) logRate(ctx context.Context, doomed []bool, aim float64) (limits formula.Limits, err error) {
	if e.images, err = images(ctx, e.l, e.mesh); err != nil {
		return limits, err
	}
	guide := newGuide(e, aim)
	leaves, err := e.leaves(ctx, doomed, guide)
	if err != nil {
		return limits, err
	}
	rows, err := e.rows(ctx, leaves, guide.bumpEdges(ctx, leaves))
	if err != nil {
		return limits, err
	}
	solver := newSolver(ctx, rows, e.rate, guide.level(leaves))
	if bound, h := solver.best(above); h != nil && proves(rows, e.rate, above, bound, h) {
		limits.Hi = formula.LimitsOf(ball.Exact(bound).Log()).Hi
	}
	if bound, h := solver.best(below); h != nil && proves(rows, e.rate, below, bound, h) {
		limits.Lo = formula.LimitsOf(ball.Exact(bound).Log()).Lo
	}
	return limits, work.Spend(ctx, 200*len(rows)*len(e.l))
}
