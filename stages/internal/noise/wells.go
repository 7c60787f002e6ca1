package noise

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/parallel"
)

// This file finds out why orbits do not reach a small set, for uniform noise. A well is a union of cells that no step leaves.
// Each holds a stationary density, so two disjoint wells hold two.

// graph says which cells one step may take each cell to.
type graph struct {
	cells, period int
	to            [][]stretch // by cell
}

// stretch is the cells of the line from first to last, before the fold.
type stretch struct{ first, last int }

// otherWell looks for points that can never reach the target, and returns the interval that their orbits visit most. If the
// target lies in a well of its own, that is an error.
func otherWell(ctx context.Context, s *dynamics.System, n law, target interval.Interval, level int) (other interval.Interval, found bool, err error) {
	g, err := newGraph(ctx, s, n, level)
	if err != nil {
		return other, false, err
	}
	stuck := g.runs(g.cannotReach(ctx, g.cellOf(target.Mid())))
	if len(stuck) == 0 {
		return other, false, ctx.Err()
	}
	other = busiest(s, n, stuck[0].Mid())
	here, there := g.well(g.cellOf(target.Mid())), g.well(g.cellOf(other.Mid()))
	for i := range here {
		if here[i] && there[i] {
			return other, true, ctx.Err()
		}
	}
	return other, true, fmt.Errorf("with this noise the map has more than one stationary density: orbits never leave %s, and never leave %s. "+
		"Larger noise may join the two", g.describe(s, here), g.describe(s, there))
}

func newGraph(ctx context.Context, s *dynamics.System, n law, level int) (*graph, error) {
	g := &graph{cells: 1 << level, period: n.period() << level, to: make([][]stretch, 1<<level)}
	size := float64(g.cells)
	return g, parallel.Each(ctx, g.cells, 1024, func(i int) {
		x := interval.New(float64(i)/size, float64(i+1)/size)
		for _, p := range s.Meeting(x) {
			if p.Hull().Lo < x.Hi && x.Lo < p.Hull().Hi {
				y := p.Image(x).Add(n.reach)
				first := int(math.Floor(y.Lo * size))
				g.to[i] = append(g.to[i], stretch{first, min(int(math.Ceil(y.Hi*size)), first+g.period) - 1})
			}
		}
	})
}

func (g *graph) cellOf(x float64) int { return min(int(x*float64(g.cells)), g.cells-1) }

func (g *graph) fold(m int) int {
	m &= g.period - 1
	if m >= g.cells {
		return g.period - 1 - m
	}
	return m
}

// well marks the cells that orbits from a cell may reach.
func (g *graph) well(start int) []bool {
	reached := make([]bool, g.cells)
	reached[start] = true
	for front := []int{start}; len(front) > 0; front = front[1:] {
		for _, to := range g.to[front[0]] {
			for m := to.first; m <= to.last; m++ {
				if i := g.fold(m); !reached[i] {
					reached[i], front = true, append(front, i)
				}
			}
		}
	}
	return reached
}

// cannotReach marks the cells from which no orbit reaches a cell. It marks none if that takes too long to find out.
func (g *graph) cannotReach(ctx context.Context, target int) []bool {
	stuck, free := slices.Repeat([]bool{true}, g.cells), make([]int, 2*g.period+1) // free counts the other cells along the line
	stuck[target] = false
	for sweep := 0; sweep < max(stepsTimesCells/g.period, leastSteps) && ctx.Err() == nil; sweep++ {
		for m := range 2 * g.period {
			if free[m+1] = free[m]; !stuck[g.fold(m)] {
				free[m+1]++
			}
		}
		changed := false
		for i, stretches := range g.to {
			for _, to := range stretches {
				if first := to.first & (g.period - 1); stuck[i] && free[first+to.last-to.first+1] > free[first] {
					stuck[i], changed = false, true
				}
			}
		}
		if !changed {
			return stuck
		}
	}
	return nil
}

// runs returns the intervals of marked cells, the longest first.
func (g *graph) runs(marked []bool) (runs []interval.Interval) {
	for i, size := 0, float64(g.cells); i < len(marked); i++ {
		if marked[i] && (i == 0 || !marked[i-1]) {
			runs = append(runs, interval.Point(float64(i)/size))
		}
		if marked[i] {
			runs[len(runs)-1].Hi = float64(i+1) / size
		}
	}
	slices.SortStableFunc(runs, func(a, b interval.Interval) int { return cmp.Compare(b.Width(), a.Width()) })
	return runs
}

func (g *graph) describe(s *dynamics.System, marked []bool) string {
	const mostNamed = 3
	runs := g.runs(marked)
	var named []string
	for _, run := range runs[:min(len(runs), mostNamed)] {
		named = append(named, place(s, run))
	}
	if len(runs) > mostNamed {
		named = append(named, fmt.Sprintf("%d more intervals", len(runs)-mostNamed))
	}
	return strings.Join(named, " ∪ ")
}
