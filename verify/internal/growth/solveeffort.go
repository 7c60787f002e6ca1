package growth

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/work"
)

// This file proposes the step function h and the bound μ of Lemma K1. For a given μ the least h solves
//
//	μ·h = max(floor, ±(Lg − μg) + Lh),
//
// if any does. It is found by iteration, on one strongly connected component of the cells after another. No proof rests on it.

const (
	floor      = 0x1p-500 // keeps g + h positive
	overshoot  = 1 + 0x1p-13
	rounding   = 1 + 0x1p-49
	mostSweeps = 400
)

type solver struct {
	ctx         context.Context
	rows        []row
	rate, level float64
	components  []*component // each after those that feed it
}

// component is a set of cells of which each feeds every other, in the end.
type component struct {
	cells         []int
	shape, images []float64 // about the leading eigenvector of L on them, and L of that; found on first use
}

func newSolver(ctx context.Context, rows []row, rate, level float64) *solver {
	s := &solver{ctx: ctx, rows: rows, rate: rate, level: level}
	// Tarjan's algorithm. A cell's number is 0 until it is visited, and past all others once it has a component.
	number, count := make([]int, len(rows)), 0
	var finished []int
	var visit func(i int) (lowest int)
	visit = func(i int) (lowest int) {
		count++
		number[i], lowest = count, count
		start := len(finished)
		for _, l := range rows[i].links {
			for j := l.first; j <= l.last; j++ {
				if number[j] == 0 {
					lowest = min(lowest, visit(j))
				} else {
					lowest = min(lowest, number[j])
				}
			}
		}
		if finished = append(finished, i); lowest == number[i] {
			c := &component{cells: slices.Clone(finished[start:])}
			for _, j := range c.cells {
				number[j] = math.MaxInt
			}
			s.components, finished = append(s.components, c), finished[:start]
		}
		return lowest
	}
	for i := range rows {
		if number[i] == 0 {
			visit(i)
		}
	}
	return s
}

// best returns about the sharpest bound for which there is an h, and that h, or nil. It searches among the bounds λ·(1 + δ)^±1.
func (s *solver) best(towards side) (bound float64, h []float64) {
	failed, works := 0x1p-49, math.Inf(1)
	for delta, stride := 4*s.level, 4.0; s.ctx.Err() == nil && failed < 0x1p40; {
		try := s.rate * (1 + delta)
		if towards == below {
			try = s.rate / (1 + delta)
		}
		if found := s.solve(towards, try); found != nil {
			bound, h, works = try, found, delta
		} else {
			failed = delta
		}
		switch {
		case works <= failed*closeEnough(works):
			return bound, h
		case h == nil:
			delta, stride = delta*stride, stride*2
		default:
			delta = max(math.Sqrt(failed*works), works/4)
		}
	}
	return bound, h
}

// closeEnough is the factor by which δ may exceed the least that works. Near rounding, nobody reads the difference.
func closeEnough(delta float64) float64 {
	switch {
	case delta > 1e-4:
		return 1 + 0x1p-6
	case delta > 1e-10:
		return 1.3
	}
	return 4.1
}

// carried is about Lh on a cell.
func (s *solver) carried(i int, h []float64) (sum float64) {
	for _, l := range s.rows[i].links {
		most := h[l.first]
		for _, value := range h[l.first+1 : l.last+1] {
			if value > most {
				most = value
			}
		}
		sum += float64(l.weight.Float() * most)
	}
	return sum
}

// solve returns an h for this bound, or nil.
func (s *solver) solve(towards side, bound float64) []float64 {
	h, excess := make([]float64, len(s.rows)), make([]float64, len(s.rows))
	for i, r := range s.rows {
		if !r.doomed {
			excess[i] = r.excess(towards, s.rate, bound).Float()
		}
	}
	for _, c := range s.components {
		switch {
		case s.iterate(c, towards, bound, excess, h):
		case towards == below: // the component does without g
			for _, i := range c.cells {
				h[i] = s.ceiling(i)
			}
		case !s.scale(c, bound, excess, h):
			return nil
		}
	}
	if !proves(s.rows, s.rate, towards, bound, h) {
		return nil
	}
	return h
}

// ceiling is an h that leaves nothing of g.
func (s *solver) ceiling(i int) float64 { return max(s.rows[i].g.Hi().Float(), 0) }

// least is the h that keeps g + h positive.
func (s *solver) least(i int) float64 { return max(floor, -2*s.rows[i].g.Lo().Float()) }

// iterate raises h on a component until the inequality holds, and gives up if the rises do not die down.
func (s *solver) iterate(c *component, towards side, bound float64, excess, h []float64) bool {
	for _, i := range c.cells {
		if towards == above {
			h[i] = s.least(i)
		}
	}
	for sweep, before := 1, math.Inf(1); sweep <= mostSweeps && work.Spend(s.ctx, 10*len(c.cells)*(1+len(s.rows[c.cells[0]].links))) == nil; sweep++ {
		risen := 0.0
		for _, i := range c.cells {
			need := (float64(s.carried(i, h)*rounding) + excess[i]) / bound * rounding
			if need <= h[i] {
				continue
			}
			if need *= overshoot; towards == below && !(need < s.ceiling(i)) {
				need = s.ceiling(i)
			}
			risen, h[i] = risen+(need-h[i]), need
		}
		switch {
		case risen == 0:
			return true
		case !(risen < math.Inf(1)), sweep%24 == 0 && !(risen < 0.8*before):
			return false
		case sweep%24 == 0:
			before = risen
		}
	}
	return false
}

// scale is for a component that grows almost as fast as the bound allows, as a periodic orbit does where the entropy is 0. It
// takes a large multiple of the component's own eigenvector.
func (s *solver) scale(c *component, bound float64, excess, h []float64) bool {
	if c.shape == nil {
		s.findShape(c)
	}
	for _, i := range c.cells {
		h[i] = 0
	}
	factor := 0.0
	for k, i := range c.cells {
		room := float64(bound*c.shape[k]) - c.images[k]
		if factor = max(factor, 2*(s.carried(i, h)+excess[i])/room, s.least(i)/c.shape[k]); !(room > 0) {
			return false
		}
	}
	for k, i := range c.cells {
		h[i] = factor * c.shape[k]
	}
	return true
}

// findShape iterates λ + L, which has no period. It spends little on a large component where g lives, since g serves there.
func (s *solver) findShape(c *component) {
	c.shape, c.images = make([]float64, len(c.cells)), make([]float64, len(c.cells))
	if len(c.cells) > 1024 && slices.ContainsFunc(c.cells, func(i int) bool { return s.rows[i].g.Lo().Above(0) }) {
		return
	}
	v := make([]float64, len(s.rows))
	for _, i := range c.cells {
		v[i] = 1
	}
	for range min(1<<14, 1<<23/len(c.cells)+1) {
		least, most, largest := math.Inf(1), 0.0, 0.0
		for k, i := range c.cells {
			c.shape[k], c.images[k] = v[i], s.carried(i, v)
			least, most, largest = min(least, c.images[k]/v[i]), max(most, c.images[k]/v[i]), max(largest, v[i])
		}
		if !(most > least*rounding) || work.Spend(s.ctx, 30*len(c.cells)) != nil {
			return
		}
		for k, i := range c.cells {
			v[i] = (v[i] + c.images[k]/s.rate) / largest
		}
	}
}
