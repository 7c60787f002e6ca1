package induced

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/stages/internal/collocation"
)

const (
	mostCells  = 6000
	mostRounds = 40
	mostOrbit  = 600
	// rounding is about the misfit that rounding leaves, as a share of the density.
	rounding = 6e-16
)

// goals are what a density of some accuracy needs.
type goals struct {
	residual float64
	tip      float64 // the mass that the empty first cell of a chart may leave out
	power    float64 // a stray mass ε becomes an error of ε to this power, which is 1 − α beside a neutral point
	neutral  bool    // the map has a neutral point, so the residual must also be small at each point
}

func goalsFor(a *draft.Atlas, accuracy float64) (g goals) {
	g.power = 1
	amplification := 1e5
	for _, c := range a.Charts {
		if c.Order > 0 {
			g.power, g.neutral = min(g.power, 1-c.Order/c.Feed), true
			amplification = 1e7 // the error is needed at each point
		}
	}
	g.residual, g.tip = max(accuracy/amplification, 1e-15), max(math.Pow(max(accuracy, 1e-11)/100, 1/g.power)/1e4, 1e-200)
	return g
}

// newMesh returns a first mesh. Its cells halve towards each tip at which the density is singular, and it has edges along the
// orbits on which the density may jump, and those of the given points.
func newMesh(a *draft.Atlas, g goals, jumps ...draft.Step) *mesh {
	edges := make([][]float64, len(a.Charts))
	for i, c := range a.Charts {
		if edges[i] = append(edges[i], 0, 0.5, 1); c.Feed > 0 {
			deepest := max(math.Pow(g.tip, 1/c.Feed), math.Exp2(-480/(1+c.Order)))
			for s := 0.25; s > deepest/2 || s > 0x1p-30; s /= 2 {
				edges[i] = append(edges[i], s)
			}
		}
		if !c.Lands {
			jumps = append(jumps, draft.Step{Chart: i})
		}
	}
	for _, at := range jumps {
		for count, weight, found := 0, 1.0, true; found && count < mostOrbit && (count < 4 || weight > g.residual/100); count++ {
			edges[at.Chart] = append(edges[at.Chart], at.S)
			at, found = a.Image(at.Chart, at.S)
			weight *= max(at.Weight, 0x1p-6)
		}
	}
	m := &mesh{Atlas: a, cells: make([][]*cell, len(a.Charts))}
	for i, all := range edges {
		slices.Sort(all)
		all = slices.Compact(all)
		for k, hi := range all[1:] {
			c := &cell{chart: i, lo: all[k], hi: hi, empty: k == 0 && a.Charts[i].Feed > 0}
			if m.cells[i] = append(m.cells[i], c); !c.empty {
				c.f[0] = 1
			}
		}
	}
	return m
}

// refine solves, and halves the cells that fit poorly, until none does.
func (m *mesh) refine(ctx context.Context, g goals, solve func() error) (collocation.Limit, error) {
	for round := 0; ; round++ {
		if err := m.linkAll(ctx); err != nil {
			return "", err
		}
		if err := solve(); err != nil {
			return "", err
		}
		switch cells := m.all(); {
		case !slices.ContainsFunc(cells, func(c *cell) bool { return m.fitsPoorly(c, g) }):
			return collocation.Rounding, nil
		case len(cells) > mostCells:
			return collocation.MeshSize, nil
		case round == mostRounds:
			return collocation.Stalled, nil
		}
		for i, cells := range m.cells {
			m.cells[i] = nil
			for _, c := range cells {
				if m.fitsPoorly(c, g) {
					m.cells[i] = append(m.cells[i], c.halves()...)
				} else {
					m.cells[i] = append(m.cells[i], c)
				}
			}
		}
	}
}

func (m *mesh) fitsPoorly(c *cell, g goals) bool {
	chart, misfit := m.Charts[c.chart], c.f.Misfit()
	weight := m.length(c)
	if misfit <= rounding*math.Abs(c.f[0]) || c.hi-c.lo < 0x1p-36*c.hi || misfit*weight < g.tip/8 {
		return false
	}
	if g.neutral && chart.Order == 0 {
		weight = max(weight, math.Pow(c.hi, chart.Spike)/256)
	}
	return misfit*weight > g.residual/64
}

// halves returns two cells that tile c, with its density. A cell at a tip gives most of its length away.
func (c *cell) halves() (halves []*cell) {
	cut := math.Sqrt(c.lo) * math.Sqrt(c.hi)
	if c.lo < c.hi/16 {
		cut = c.hi / 4
	}
	for _, half := range []*cell{{chart: c.chart, lo: c.lo, hi: cut}, {chart: c.chart, lo: cut, hi: c.hi}} {
		half.f = collocation.Fit(func(local float64) float64 { return c.f.At(c.sample(half.point(local), 1).at) })
		halves = append(halves, half)
	}
	return halves
}
