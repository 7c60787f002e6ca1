package resolvent

import (
	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/transfer"
)

// A jump costs Lemma R1 nothing if T sends it to an edge of the mesh. The solutions jump along the orbits of the ends
// of the pieces, and along that of their test point. So the first mesh holds all of those orbits: its test points are
// preimages of points that it already has.

const (
	// leastJump is the size at which the orbit of an end is followed no further.
	leastJump = 1e-7
	narrow    = 0x1p-47
	maxDepth  = 5000
)

// mesh is a tiling of [0,1], some of whose edges are test points.
type mesh struct {
	edges grid.Edges
	tests []float64 // rise from 0 to 1
}

// newMesh returns a mesh whose test points are at most spacing apart.
func newMesh(system *dynamics.System, spacing float64) *mesh {
	m := &mesh{edges: collocation.Orbits(transfer.OfDensities(system), leastJump), tests: []float64{0}}
	for _, p := range system.Pieces {
		m.insert(p.Hi.At.Mid())
	}
	for last := 0.0; last < 1; m.tests = append(m.tests, last) {
		lo, hi := last+float64(0.75*spacing), min(last+spacing, 1)
		if last = m.below(hi); last < min(lo, 1) {
			last = m.pullBack(system, lo, hi, maxDepth)
		}
	}
	return m
}

// below returns the last edge that is at most x.
func (m *mesh) below(x float64) float64 {
	if x >= 1 {
		return 1
	}
	return m.edges[m.edges.Locate(x)]
}

// insert makes x an edge, unless one is next to it, and returns that edge.
func (m *mesh) insert(x float64) float64 {
	m.edges.Insert(x, narrow)
	return m.below(x + narrow)
}

// pullBack follows [lo, hi] until it meets an edge, and returns an edge in it whose orbit leads there by way of edges.
func (m *mesh) pullBack(system *dynamics.System, lo, hi float64, depth int) float64 {
	mid := float64((lo + hi) / 2)
	for _, edge := range []float64{m.below(mid), m.below(hi)} {
		if edge >= lo {
			return edge
		}
	}
	p := system.Locate(mid)
	from, to := p.T.Float(lo, 0), p.T.Float(hi, 0)
	if depth == 0 || !(0 <= min(from, to) && max(from, to) <= 1) {
		return m.insert(mid)
	}
	x := p.InverseFloat(m.pullBack(system, min(from, to), max(from, to), depth-1))
	return m.insert(min(max(x, lo), hi))
}

// halve cuts the marked cells in two.
func (m *mesh) halve(marked []bool) {
	edges := []float64{0}
	for i, hi := range m.edges[1:] {
		if marked[i] && hi-m.edges[i] > 2*narrow {
			edges = append(edges, (m.edges[i]+hi)/2)
		}
		edges = append(edges, hi)
	}
	m.edges = edges
}
