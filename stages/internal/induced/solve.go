package induced

import (
	"context"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"

	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/krylov"
	"github.com/ergocert/ergocert/stages/internal/parallel"
)

const (
	terms = collocation.Degree + 1
	// A cell of a neutral chart is slow if T moves its points by less than this share of it.
	slowShare = 0.05
)

var (
	nodes = collocation.NodesOf(collocation.NodeCount).At
	// The rule of Gauss and Legendre on [0,1] that is exact for a series.
	gaussAt, gaussWeight = func() (at, weight []float64) {
		at, weight = make([]float64, terms/2+1), make([]float64, terms/2+1)
		quad.Legendre{}.FixedLocations(at, weight, 0, 1)
		return at, weight
	}()
)

// cell is a span of a chart, with the density on it.
//
// As a rule it solves Lf = f at its nodes. In a slow cell that says next to nothing, since a node's preimage is the node itself
// but for a few digits. There it solves the balance of mass: what T carries through a node is what has entered below it.
type cell struct {
	chart        int
	lo, hi       float64
	f            collocation.Series
	empty        bool // f must be 0
	slow         bool
	preimages    [collocation.NodeCount][]draft.Step
	sources      [collocation.NodeCount][]sample // of what enters at each node, but for the terms in own and behind
	behind       [collocation.NodeCount][]sample // of a slow cell: the mean of f between a node and its preimage, as far as in other cells
	gaps         [collocation.NodeCount]float64  // of a slow cell: how far each node is from its preimage
	own, inverse *mat.Dense                      // the cell's part in its equations, and the inverse of that up to the degree; nil for the identity
}

// sample is a multiple of f at a point.
type sample struct {
	of        *cell
	at, times float64
}

func (c *cell) point(local float64) float64 { return c.lo + float64((c.hi-c.lo)*(1+local)/2) }

func (c *cell) sample(s, times float64) sample {
	return sample{c, float64(2*(s-c.lo)/(c.hi-c.lo)) - 1, times}
}

func sum(samples []sample) (total float64) {
	for _, s := range samples {
		total += float64(s.times * s.of.f.At(s.at))
	}
	return total
}

// meanUpTo is the mean of a series from −1 to a point.
func meanUpTo(f *collocation.Series, local float64) (mean float64) {
	for i, at := range gaussAt {
		mean += float64(gaussWeight[i] * f.At(float64(at*(1+local))-1))
	}
	return mean
}

// mesh holds the cells of each chart, from its tip on.
type mesh struct {
	*draft.Atlas
	cells [][]*cell
}

func (m *mesh) all() []*cell { return slices.Concat(m.cells...) }

func (m *mesh) locate(chart int, s float64) int {
	return sort.Search(len(m.cells[chart])-1, func(i int) bool { return s < m.cells[chart][i].hi })
}

func (m *mesh) length(c *cell) float64 { return (c.hi - c.lo) * math.Abs(m.Charts[c.chart].Reach) }

func (m *mesh) mass() (total float64) {
	for _, c := range m.all() {
		total += float64(m.length(c) * meanUpTo(&c.f, 1))
	}
	return total
}

// link sets up the equations of a cell.
func (m *mesh) link(c *cell) {
	for k, node := range nodes {
		if c.preimages[k] == nil {
			c.preimages[k] = append([]draft.Step{}, m.Preimages(c.chart, c.point(node))...)
		}
		for _, p := range c.preimages[k] {
			c.gaps[k] = max(c.gaps[k], p.Gap)
		}
	}
	c.slow = slices.Min(c.gaps[:]) > 0 && slices.Max(c.gaps[:]) < slowShare*(c.hi-c.lo) && (c == m.cells[c.chart][1] || m.before(c).slow)
	var own [collocation.NodeCount][]sample
	for k, node := range nodes {
		c.sources[k], c.behind[k] = nil, nil
		for _, p := range c.preimages[k] {
			if from := m.cells[p.Chart][m.locate(p.Chart, p.S)]; c.slow && p.Gap > 0 {
				own[k], c.behind[k] = m.window(c, c.point(node), p.Gap)
			} else if from == c {
				own[k] = append(own[k], c.sample(p.S, -p.Weight))
			} else {
				c.sources[k] = append(c.sources[k], from.sample(p.S, p.Weight))
			}
		}
	}
	c.own, c.inverse = ownPart(own, c.slow)
}

func (m *mesh) before(c *cell) *cell { return m.cells[c.chart][m.locate(c.chart, c.lo)-1] }

// window returns the samples of the mean of f from t − gap to t: those in the cell, and those behind it.
func (m *mesh) window(c *cell, t, gap float64) (own, behind []sample) {
	for from, left := c, gap; left > 0 && !from.empty; from, t = m.before(from), from.lo {
		length := min(left, t-from.lo)
		for i, at := range gaussAt {
			if s := from.sample(t-float64(at*length), gaussWeight[i]*length/gap); from == c {
				own = append(own, s)
			} else {
				behind = append(behind, s)
			}
		}
		left -= length
	}
	return own, behind
}

// ownPart returns the map that takes a series to that of its samples, plus itself unless the cell is slow.
func ownPart(own [collocation.NodeCount][]sample, slow bool) (matrix, inverse *mat.Dense) {
	if !slices.ContainsFunc(own[:], func(s []sample) bool { return len(s) > 0 }) {
		return nil, nil
	}
	matrix, inverse = mat.NewDense(collocation.NodeCount, terms, nil), &mat.Dense{}
	for j := range terms {
		var unit, values collocation.Series
		unit[j] = 1
		for k, samples := range own {
			for _, s := range samples {
				values[k] += float64(s.times * unit.At(s.at))
			}
		}
		column := collocation.Interpolate(&values)
		if !slow {
			column[j]++
		}
		matrix.SetCol(j, column[:])
	}
	_ = inverse.Inverse(matrix.Slice(0, terms, 0, terms)) // a poor inverse shows in the residual
	return matrix, inverse
}

// settle sets f, given the other side of its equations. The terms past the degree hold what is then missed.
func (c *cell) settle(side collocation.Series) {
	if c.f = side; c.own == nil {
		return
	}
	for i := range c.f {
		if i < terms {
			c.f[i] = krylov.Dot(c.inverse.RawRowView(i), side[:terms])
		} else {
			c.f[i] -= krylov.Dot(c.own.RawRowView(i), c.f[:terms])
		}
	}
}

// sweep solves the equations of each cell in turn, from each tip outwards, as mass flows. The source, if any, has a series for each cell, which
// is added to Lf.
func (m *mesh) sweep(source []collocation.Series) {
	index := -1
	for _, cells := range m.cells {
		entered := 0.0 // below the cell
		for _, c := range cells {
			if index++; c.empty {
				continue
			}
			var values collocation.Series
			for k := range nodes {
				values[k] = sum(c.sources[k])
			}
			side := collocation.Interpolate(&values)
			if source != nil {
				floats.Add(side[:], source[index][:])
			}
			if c.slow {
				for k, node := range nodes {
					values[k] = (entered+float64((c.point(node)-c.lo)*meanUpTo(&side, node)))/c.gaps[k] - sum(c.behind[k])
				}
				entered += float64((c.hi - c.lo) * meanUpTo(&side, 1))
				side = collocation.Interpolate(&values)
			}
			c.settle(side)
		}
	}
}

func (m *mesh) linkAll(ctx context.Context) error {
	return parallel.Each(ctx, len(m.cells), 1, func(i int) {
		for _, c := range m.cells[i] {
			if !c.empty {
				m.link(c)
			}
		}
	})
}

// masses returns the terms of the function at hand, each times the length of its cell.
func (m *mesh) masses() (all []float64) {
	for _, c := range m.all() {
		for _, term := range c.f[:terms] {
			all = append(all, term*m.length(c))
		}
	}
	return all
}

func (m *mesh) setMasses(all []float64) {
	for i, c := range m.all() {
		for j := range terms {
			c.f[j] = all[i*terms+j] / m.length(c)
		}
	}
}

// solveDensity finds the fixed point of sweep that has the mass 1, from the function at hand. It returns its masses.
func (m *mesh) solveDensity(ctx context.Context) ([]float64, error) {
	m.sweep(nil)
	m.normalise()
	err := m.solve(ctx, m.masses(), m.masses(), nil)
	m.normalise()
	return m.masses(), err
}

// solve solves x − sweep(x) + shape·∫x = right, for a shape of mass 1. The right side comes from the source, or is the shape.
func (m *mesh) solve(ctx context.Context, shape, right []float64, source []collocation.Series) error {
	x := m.masses()
	_, err := krylov.Solve(ctx, func(dst, src []float64) error {
		m.setMasses(src)
		mass := m.mass()
		m.sweep(nil)
		for i, image := range m.masses() {
			dst[i] = src[i] - image + float64(mass*shape[i])
		}
		return nil
	}, x, right, 1e-16)
	m.setMasses(x)
	// That leaves an error of the same mass in every cell. A sweep gives the small cells their digits from the large ones.
	for range 4 + len(m.cells) {
		m.sweep(source)
	}
	return err
}

func (m *mesh) normalise() {
	mass := m.mass()
	for _, c := range m.all() {
		for j := range c.f {
			c.f[j] /= mass
		}
	}
}
