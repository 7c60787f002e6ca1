// Package collocation searches for piecewise polynomials that solve linear equations in the transfer operator L.
// A function is a Chebyshev series on each cell of a mesh. Lu is found at the nodes of each cell, from their preimages,
// and the cells where the series fit poorly are halved. Nothing here is proved.
package collocation

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/parallel"
)

const (
	maxCells = 30_000
	// maxTerms limits cells × pieces, which sets the memory of the search and the time of the proof.
	maxTerms  = 400_000
	baseCells = 16
	narrow    = 0x1p-47
	// Chunk is a good number of cells for one parallel task.
	Chunk = 128
)

// Link is one preimage of a node: Lu at that node has the term Weight·u(X).
type Link struct {
	X, Weight float64
	S         float64 // X in the coordinate of its cell
	Cell      int32   // holds X
	Piece     uint16  // holds X
	Node      uint8
}

// Mesh is a tiling of [0,1] by cells, with the preimages of their nodes.
type Mesh struct {
	Edges    []float64 // rise strictly from 0 to 1
	Links    [][]Link  // by cell, then by piece
	MaxCells int       // the size past which Refine halves no cell
	system   *dynamics.System
}

// NewMesh links the mesh with the given edges.
func NewMesh(ctx context.Context, system *dynamics.System, edges []float64) (*Mesh, error) {
	m := &Mesh{Edges: edges, Links: make([][]Link, len(edges)-1), MaxCells: mostCells(system), system: system}
	return m, m.link(ctx)
}

func mostCells(system *dynamics.System) int { return min(maxCells, maxTerms/len(system.Pieces)) }

// SeedEdges returns a first mesh. It has edges along the orbits of the ends of the pieces, and of the given points at which
// a right-hand side jumps. A solution can jump only there, by amounts that shrink with the product of w.
func SeedEdges(system *dynamics.System, jumps ...float64) []float64 {
	edges := Orbits(system, 0x1p-53, jumps...)
	for i := 1; i < baseCells; i++ {
		edges, _ = insert(edges, float64(i)/baseCells)
	}
	return edges
}

// insert adds x to the edges, unless it is next to one of them.
func insert(edges []float64, x float64) ([]float64, bool) {
	at, _ := slices.BinarySearch(edges, x)
	if at == 0 || at == len(edges) || x-edges[at-1] < narrow || edges[at]-x < narrow {
		return edges, false
	}
	return slices.Insert(edges, at, x), true
}

// Orbits returns 0, 1 and the points of those orbits, in order, as far as the product of w exceeds least.
func Orbits(system *dynamics.System, least float64, jumps ...float64) []float64 {
	type seed struct{ x, size float64 }
	var front []seed
	for _, p := range system.Pieces {
		front = append(front, seed{p.Lo.Image.Enclosure().Mid(), 1}, seed{p.Hi.Image.Enclosure().Mid(), 1})
	}
	for _, x := range jumps {
		front = append(front, seed{x, 1})
	}
	edges := []float64{0, 1}
	for limit := mostCells(system) / 2; len(front) > 0 && len(edges) < limit; front = front[1:] {
		s, added := front[0], false
		if s.size > least {
			edges, added = insert(edges, s.x)
		}
		if added {
			p := system.Locate(s.x)
			if next := (seed{p.T.Float(s.x, 0), s.size * p.W.Float(s.x, 0)}); !math.IsNaN(next.x) {
				front = append(front, next)
			}
		}
	}
	return edges
}

// Cells returns the size of the mesh.
func (m *Mesh) Cells() int { return len(m.Links) }

// Width returns the length of a cell.
func (m *Mesh) Width(cell int) float64 { return m.Edges[cell+1] - m.Edges[cell] }

// Node returns node k of a cell.
func (m *Mesh) Node(cell, k int) float64 {
	return m.Edges[cell] + float64(m.Width(cell)*(nodes[k]+1)/2)
}

// Locate returns the cell that holds the points just right of x, or the nearest cell.
func (m *Mesh) Locate(x float64) int {
	return sort.Search(m.Cells()-1, func(i int) bool { return x < m.Edges[i+1] })
}

func (m *Mesh) local(cell int, x float64) float64 {
	return float64(2*(x-m.Edges[cell]))/m.Width(cell) - 1
}

// link finds the preimages of new cells' nodes, and places every preimage in the mesh.
func (m *Mesh) link(ctx context.Context) error {
	return parallel.Chunks(ctx, m.Cells(), Chunk, func(_, lo, hi int) error {
		source := 0
		for i := lo; i < hi; i++ {
			if m.Links[i] == nil {
				m.Links[i] = m.preimages(i)
			}
			for k := range m.Links[i] {
				l := &m.Links[i][k]
				if l.X < m.Edges[source] || l.X >= m.Edges[source+1] {
					source = m.Locate(l.X)
				}
				l.Cell, l.S = int32(source), m.local(source, l.X)
			}
		}
		return nil
	})
}

func (m *Mesh) preimages(cell int) []Link {
	links := []Link{}
	for _, p := range m.system.Pieces {
		image := p.ImageHull()
		for k := range NodeCount {
			if t := m.Node(cell, k); image.Contains(t) {
				x := p.InverseFloat(t)
				if weight := p.W.Float(x, 0); weight > 0 {
					links = append(links, Link{X: x, Weight: weight, Piece: uint16(p.Index), Node: uint8(k)})
				}
			}
		}
	}
	return links
}
