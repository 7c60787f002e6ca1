package digits

import (
	"context"
	"math"
	"sort"
	"sync"

	"github.com/ergocert/ergocert/stages/internal/approx"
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
	first  int // the place of its terms in a vector over the whole mesh

	links   []link       // nil until they are found
	x, w, s multi.Vector // of each link: the preimage, its weight, and its coordinate in its cell
}

// link is a preimage of a node.
type link struct {
	weight, s    float64
	source, node int32
}

func newCell(lo, hi multi.Real) *cell { return &cell{Span: NewSpan(lo, hi)} }

// nodes holds the Chebyshev points of one count, as floats, and the matrix that takes values there to a series.
type nodes struct {
	at     []float64
	matrix [][]float64
}

var nodesOf = func() (all [mostTerms + 1]func() nodes) {
	for n := range all {
		all[n] = sync.OnceValue(func() nodes {
			cosine := func(j, k int) float64 { return approx.Cos(math.Pi * float64(j*(2*k+1)%(4*n)) / float64(2*n)) }
			result := nodes{matrix: make([][]float64, n)}
			for j := range n {
				result.at = append(result.at, cosine(1, j))
				for k := range n {
					result.matrix[j] = append(result.matrix[j], cosine(j, k)*float64(min(j+1, 2))/float64(n))
				}
			}
			return result
		})
	}
	return all
}()

// interpolate sets the series that takes the values.
func (n nodes) interpolate(series, values []float64) {
	for j, row := range n.matrix {
		sum := 0.0
		for k, value := range values[:len(row)] {
			sum += float64(row[k] * value)
		}
		series[j] = sum
	}
}

// Mesh tiles [0,1] with cells, and holds functions on them, which are numbered from 0.
type Mesh struct {
	*System
	cells []*cell
	terms int     // of one function
	share float64 // the error allowed to one cell
	means func() []multi.Real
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
	return parallel.Chunks(ctx, len(m.cells), chunk, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			body(i, m.cells[i])
		}
		return nil
	})
}

// link finds the preimages of the nodes of new cells, and places every preimage in the mesh.
func (m *Mesh) link(ctx context.Context) error {
	m.terms = 0
	for _, c := range m.cells {
		c.first, m.terms = m.terms, m.terms+c.terms
	}
	return parallel.Chunks(ctx, len(m.cells), chunk, func(_, lo, hi int) error {
		frames, source := m.frames(), 0
		for _, c := range m.cells[lo:hi] {
			if c.links == nil {
				m.findPreimages(c, frames)
			}
			c.s = m.Vector(len(c.links))
			for i := range c.links {
				x := c.x.At(i)
				source = m.locate(&x, source)
				s := m.cells[source].Local(x)
				c.s.Append(s)
				c.links[i].source, c.links[i].s = int32(source), s.Float()
			}
		}
		return nil
	})
}

func (m *Mesh) findPreimages(c *cell, frames []*multi.Frame) {
	room := c.terms * min(len(m.branches), 2)
	c.links, c.x, c.w = make([]link, 0, room), m.Vector(room), m.Vector(room)
	points := make([]multi.Real, c.terms)
	for k, s := range nodesOf[c.terms]().at {
		points[k] = c.Point(m.Float(s))
	}
	for i, b := range m.branches {
		for k := range points {
			if !b.covers(&points[k]) {
				continue
			}
			if x, w, ok := b.preimage(m.Precision, frames[i], points[k], m.share/(1024*c.Width)); ok {
				c.x.Append(x)
				c.w.Append(w)
				c.links = append(c.links, link{weight: w.Float(), node: int32(k)})
			}
		}
	}
}

// pushed sets the values of L of a function at the nodes of a cell.
func (m *Mesh) pushed(values []multi.Real, c *cell, function int) {
	clear(values)
	for i, l := range c.links {
		values[l.node] = values[l.node].Add(m.cells[l.source].series[function].Chebyshev(c.s.At(i)).Mul(c.w.At(i)))
	}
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
