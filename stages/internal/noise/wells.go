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

// This file refuses a map with two wells. A well is a union of cells that no step leaves. Under uniform noise each holds a
// stationary density. Gaussian noise leaves one only by a step past its reach, which the verifier does not count on.

// graph says which cells one step may take each cell to.
type graph struct {
	cells, period int
	to            [][]stretch // by cell
}

// stretch is the cells of the line from first to last, before the fold.
type stretch struct{ first, last int }

// refuseTwoWells returns an error if the next target and an earlier one lie in disjoint wells.
func refuseTwoWells(ctx context.Context, s *dynamics.System, n law, level int, earlier []target, next target) error {
	g, err := newGraph(ctx, s, n, level)
	if err != nil {
		return err
	}
	there := g.well(g.cellOf(next.Mid()))
	for _, t := range earlier {
		switch here := g.well(g.cellOf(t.Mid())); {
		case !disjoint(here, there):
		case n.sigma > 0:
			return fmt.Errorf("with this noise the map mixes too slowly for a proof: it takes noise of more than %g standard deviations "+
				"for orbits to leave %s, or to leave %s. Larger noise mixes faster", gaussianReach, g.describe(s, here), g.describe(s, there))
		default:
			return fmt.Errorf("with this noise the map has more than one stationary density: orbits never leave %s, and never leave %s. "+
				"Larger noise may join the two", g.describe(s, here), g.describe(s, there))
		}
	}
	return nil
}

func disjoint(a, b []bool) bool {
	for i := range a {
		if a[i] && b[i] {
			return false
		}
	}
	return true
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
