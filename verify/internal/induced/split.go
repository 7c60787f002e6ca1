package induced

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/charts"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// This file parts the residual as Lemma I10 does. Any way to part it is sound, and the effort chooses.

// box is the function that has this height on a span of a chart, and is 0 elsewhere.
type box struct {
	*chart
	span   dynamics.Span
	height ball.Upper
}

func (b box) mass() ball.Upper { return b.height.Mul(b.span.Length().Mul(b.Length).Hi()) }

// level bounds the box over χ·ρ.
func (b box) level() ball.Upper {
	return b.height.Mul(charts.Power(b.span, ball.Exact(b.spike).Sub(b.clock)).Hi())
}

// split bounds the parts of χ·h + r₂: the variation [h], the norm ‖h‖_χ, and ‖r₂‖.
type split struct{ variation, norm, rough ball.Upper }

// raise adds to h a multiple of ρ on a span.
func (s *split) raise(q *inequality, c *chart, span dynamics.Span, level ball.Upper) {
	s.norm = s.norm.Add(level.Mul(c.size(span).Mul(charts.Power(span, c.clock)).Hi()))
	s.variation = s.variation.Add(level.Times(2).Mul(q.mostWeight(c, span)))
}

// with adds tiles of the residual: to h, cell by cell, those that are low, and to r₂ the others.
func (s split) with(q *inequality, f *density, tiles [][]tile, most float64) split {
	for _, c := range f.atlas {
		cells := f.on[c.Index].Mesh
		levels := make([]ball.Upper, len(cells))
		for _, t := range tiles[c.Index] {
			if level := (box{c, t.span, t.sup}).level(); isLow(c, t, level, most) {
				levels[t.cell] = levels[t.cell].Max(level)
			} else {
				s.rough = s.rough.Add(t.integral)
			}
		}
		for i, level := range levels {
			s.raise(q, c, cells[i], level)
		}
	}
	return s
}

// wake is what becomes of the slivers of the residual, if T carries them on until they are wide and low.
type wake struct {
	passed []box    // on the way; their sum is the function u
	left   split    // at the end
	others [][]tile // that are not followed
	splits []split  // of those two together; any one serves
}

func newWake(ctx context.Context, q *inequality, tiles [][]tile) *wake {
	w := &wake{others: make([][]tile, len(tiles))}
	for _, c := range q.atlas {
		for _, t := range tiles[c.Index] {
			if b := (box{c, t.span, t.sup}); w.worthFollowing(b) && isSteep(b) {
				w.follow(ctx, q, b)
			} else {
				w.others[c.Index] = append(w.others[c.Index], t)
			}
		}
	}
	return w
}

// follow puts a box into u, and boxes above its image in its place; or else puts it into h or r₂.
func (w *wake) follow(ctx context.Context, q *inequality, b box) {
	switch {
	case w.worthFollowing(b):
		_ = work.Spend(ctx, 3*len(b.Passages)*b.Cost()) // the boxes are few, and the stage looks at ctx
		w.passed = append(w.passed, b)
		height := b.height.Mul(b.Weight(b.span).Mag())
		for _, p := range b.Passages {
			if image, _ := p.Ordered(p.At(b.span.Lo), p.At(b.span.Hi)); !image.Misses(dynamics.Unit) {
				w.follow(ctx, q, box{q.atlas[p.To.Index], image.Meet(dynamics.Unit), height})
			}
		}
	case hasSpread(b):
		w.left.raise(q, b.chart, b.span, b.level())
	default:
		w.left.rough = w.left.rough.Add(b.mass())
	}
}

// on bounds ∫s^(−p)·u dx on a chart.
func (w *wake) on(c *chart, p ball.Ball) (sum ball.Upper) {
	for _, b := range w.passed {
		if b.chart == c {
			sum = sum.Add(b.mass().Mul(charts.Power(b.span, p.Neg()).Hi()))
		}
	}
	return sum
}
