package digits

import (
	"context"
	"math"
	"sort"
	"sync"

	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/multi"
	"github.com/ergocert/ergocert/stages/internal/parallel"
)

const chunk = 16 // cells

// Span is an interval, on which the coordinate s runs over [−1,1].
type Span struct {
	Lo, Hi             multi.Real
	Width              float64
	middle, half, rate multi.Real // rate is 1/half
}

// NewSpan returns the interval from lo to hi.
func NewSpan(lo, hi multi.Real) Span {
	half := hi.Sub(lo).Ldexp(-1)
	return Span{lo, hi, 2 * half.Float(), lo.Add(half), half, half.PowInt(-1)}
}

// Point returns the point with a coordinate.
func (x *Span) Point(s multi.Real) multi.Real { return x.middle.Add(x.half.Mul(s)) }

// Local returns the coordinate of a point.
func (x *Span) Local(point multi.Real) multi.Real { return point.Sub(x.middle).Mul(x.rate) }

// cell holds, for each function of a search, a Chebyshev series with one term for each of its nodes.
type cell struct {
	Span
	terms  int
	series []multi.Series

	links []collocation.Link // nil until they are found
	x, w  multi.Vector       // of each link: the preimage and its weight

	// Only for an eigenproblem: the tilt at each link, and the θ for which the weights hold. They are unset after new links.
	tilts *multi.Vector
	theta multi.Real
}

func newCell(lo, hi multi.Real) *cell { return &cell{Span: NewSpan(lo, hi)} }

// Mesh tiles [0,1] with cells, and holds functions on them, which are numbered from 0.
type Mesh struct {
	*System
	cells  []*cell
	matrix collocation.Matrix
	terms  int     // of one function
	share  float64 // the error allowed to one cell
	means  func() []multi.Real
}

func (s *System) newMesh(cells []*cell, functions int, share float64) *Mesh {
	m := &Mesh{System: s, cells: cells, share: share}
	for _, c := range cells {
		for range functions {
			c.series = append(c.series, s.Series(c.terms))
		}
	}
	m.means = sync.OnceValue(func() (means []multi.Real) { // of T_0, T_2, …
		for j := 0; j < mostTerms; j += 2 {
			means = append(means, s.Float(float64(1-j*j)).PowInt(-1))
		}
		return means
	})
	return m
}

// locate returns the cell that holds x, and tries the hint first.
func (m *Mesh) locate(x *multi.Real, hint int) int {
	if c := m.cells[hint]; multi.Compare(&c.Lo, x) <= 0 && multi.Compare(x, &c.Hi) < 0 {
		return hint
	}
	return sort.Search(len(m.cells)-1, func(i int) bool { return multi.Compare(x, &m.cells[i].Hi) < 0 })
}

// each calls body for every cell, on all cores.
func (m *Mesh) each(ctx context.Context, body func(i int, c *cell)) error {
	return parallel.Each(ctx, len(m.cells), chunk, func(i int) { body(i, m.cells[i]) })
}

// link finds the preimages of the nodes of new cells, and places every preimage in the mesh.
func (m *Mesh) link(ctx context.Context) error {
	err := parallel.Chunks(ctx, len(m.cells), chunk, func(_, lo, hi int) error {
		frames, source := m.frames(), 0
		for _, c := range m.cells[lo:hi] {
			if c.links == nil {
				m.findPreimages(c, frames)
			}
			for i := range c.links {
				x := c.x.At(i)
				source = m.locate(&x, source)
				c.links[i].Cell, c.links[i].S = int32(source), m.cells[source].Local(x).Float()
			}
		}
		return nil
	})
	m.matrix, m.terms = collocation.Matrix{}, 0
	for _, c := range m.cells {
		m.matrix.Append(m.importance(c), c.terms, c.links)
		m.terms += c.terms
	}
	return err
}

// atNodes returns the values of a function at the nodes of a cell.
func (m *Mesh) atNodes(c *cell, f func(x multi.Real) multi.Real) []multi.Real {
	values := make([]multi.Real, c.terms)
	for k, s := range collocation.NodesOf(c.terms).At {
		values[k] = f(c.Point(m.Float(s)))
	}
	return values
}

func (m *Mesh) findPreimages(c *cell, frames []*multi.Frame) {
	room := c.terms * min(len(m.branches), 2)
	c.tilts, c.theta = nil, multi.Real{}
	c.links, c.x, c.w = make([]collocation.Link, 0, room), m.Vector(room), m.Vector(room)
	points := m.atNodes(c, func(x multi.Real) multi.Real { return x })
	for i, b := range m.branches {
		for k := range points {
			if !b.covers(&points[k]) {
				continue
			}
			if x, w, ok := b.preimage(m.Precision, frames[i], points[k], m.tolerance(c)); ok {
				c.x.Append(x)
				c.w.Append(w)
				c.links = append(c.links, collocation.Link{Weight: w.Float(), Term: uint16(i), Node: uint8(k)})
			}
		}
	}
}

// pushed sets the values of L of a function at the nodes of a cell.
func (m *Mesh) pushed(values []multi.Real, c *cell, function int) {
	clear(values)
	var series multi.Rough
	for i, l := range c.links {
		source := m.cells[l.Cell]
		if i == 0 || l.Cell != c.links[i-1].Cell { // the weight changes little within a cell
			series = source.series[function].Within(m.tolerance(c) / math.Abs(l.Weight))
		}
		values[l.Node] = values[l.Node].Add(series.Chebyshev(source.Local(c.x.At(i))).Mul(c.w.At(i)))
	}
}

// tolerance is the error that a value on a cell may have.
func (m *Mesh) tolerance(c *cell) float64 { return m.share / (1024 * m.importance(c)) }

// importance is about what an error of 1 on a cell costs. That is its width if L keeps masses. Along a critical orbit the cells are
// very narrow, and a weighted L stretches them far faster than it lowers their errors.
func (m *Mesh) importance(c *cell) float64 {
	if m.critical {
		return math.Sqrt(math.Sqrt(c.Width))
	}
	return c.Width
}

// mass returns the integral of a function.
func (m *Mesh) mass(function int) (total multi.Real) {
	means := m.means()
	for _, c := range m.cells {
		var mean multi.Real
		for j := 0; j < c.series[function].Len(); j += 2 {
			mean = mean.Add(c.series[function].At(j).Mul(means[j/2]))
		}
		total = total.Add(mean.Mul(c.half))
	}
	return total.Ldexp(1)
}
