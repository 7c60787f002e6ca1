// Package collocation searches for piecewise polynomials that solve linear equations in the transfer operator L.
// A function is a Chebyshev series on each cell of a mesh. Lu is found at the nodes of each cell, from their preimages,
// and the cells where the series fit poorly are halved. Nothing here is proved.
//
// Matrix and Refinement serve any precision. Mesh is the search in floats; package digits is that of many digits.
package collocation

import (
	"context"

	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/parallel"
	"github.com/ergocert/ergocert/stages/internal/transfer"
)

const (
	maxCells = 30_000
	// maxTerms limits cells × terms, which sets the memory of the search and the time of the proof.
	maxTerms  = 400_000
	baseCells = 16
	narrow    = 0x1p-47
)

// Mesh is a tiling of [0,1] by cells, with the preimages of their nodes.
type Mesh struct {
	grid.Edges
	Matrix
	MaxCells int // the size past which Refine halves no cell
	op       transfer.Operator
	kernel   Kernel  // in the place of op, or nil
	floor    float64 // the least misfit that the rounding of the kernel allows
}

// NewMesh links the mesh with the given edges.
func NewMesh(ctx context.Context, op transfer.Operator, edges grid.Edges) (*Mesh, error) {
	m := &Mesh{MaxCells: MostCells(op), op: op}
	return m, m.link(ctx, edges, make([][]Link, edges.Cells()))
}

// Reweigh moves to an operator with the same pieces and other weights, which are positive where the present ones are.
func (m *Mesh) Reweigh(ctx context.Context, op transfer.Operator) error {
	m.op = op
	return parallel.Each(ctx, m.Cells(), chunk, func(i int) {
		for k, l := range m.Links[i] {
			m.Links[i][k].Weight = op[l.Term].Weight.Float(l.X, 0)
		}
	})
}

// MostCells is the size of the largest mesh for an operator.
func MostCells(op transfer.Operator) int { return min(maxCells, maxTerms/len(op)) }

// SeedEdges returns a first mesh. It has edges along the orbits of the ends of the pieces, and of the given points at which
// a right-hand side jumps. A solution can jump only there, by amounts that shrink with the product of the weights.
func SeedEdges(op transfer.Operator, jumps ...float64) grid.Edges {
	edges := Orbits(op, 0x1p-53, jumps...)
	for i := 1; i < baseCells; i++ {
		edges.Insert(float64(i)/baseCells, narrow)
	}
	return edges
}

// Orbits returns 0, 1 and the points of those orbits, in order, as far as the product of the weights exceeds least.
func Orbits(op transfer.Operator, least float64, jumps ...float64) grid.Edges {
	type seed struct{ x, size float64 }
	var front []seed
	for _, term := range op {
		front = append(front, seed{term.Lo.Image.Enclosure().Mid(), 1}, seed{term.Hi.Image.Enclosure().Mid(), 1})
	}
	for _, x := range jumps {
		front = append(front, seed{x, 1})
	}
	edges := grid.Edges{0, 1}
	for limit := MostCells(op) / 2; len(front) > 0 && len(edges) < limit; front = front[1:] {
		if s := front[0]; s.size > least && edges.Insert(s.x, narrow) {
			if term, ok := op.Holding(s.x); ok {
				front = append(front, seed{term.T.Float(s.x, 0), s.size * term.Weight.Float(s.x, 0)})
			}
		}
	}
	return edges
}

// point returns the point of a cell with a coordinate.
func (m *Mesh) point(cell int, s float64) float64 {
	return m.Edges[cell] + float64(m.Width(cell)*(s+1)/2)
}

// link moves to other edges. It finds the preimages for the cells whose links are nil, and places every one in the mesh.
func (m *Mesh) link(ctx context.Context, edges grid.Edges, links [][]Link) (err error) {
	m.Edges, m.Matrix = edges, Matrix{spare: NodeCount - Degree - 1}
	for i := range links {
		m.Append(m.Width(i), NodeCount, links[i])
	}
	if m.kernel != nil {
		m.other, err = m.kernel.On(ctx, edges)
		return err
	}
	return parallel.Each(ctx, m.Cells(), chunk, func(i int) {
		if m.Links[i] == nil {
			m.Links[i] = m.preimages(i)
		}
		Place(m.Edges, m.Links[i])
	})
}

// Place finds the cell of each link, and its coordinate there.
func Place(edges grid.Edges, links []Link) {
	source := 0
	for k := range links {
		l := &links[k]
		if l.X < edges[source] || l.X >= edges[source+1] {
			source = edges.Locate(l.X)
		}
		l.Cell, l.S = int32(source), edges.Local(source, l.X)
	}
}

func (m *Mesh) preimages(cell int) []Link {
	links := []Link{}
	for i, term := range m.op {
		for k, s := range NodesOf(NodeCount).At {
			if x, weight, ok := term.At(m.point(cell, s)); ok {
				links = append(links, Link{X: x, Weight: weight, Term: uint16(i), Node: uint8(k)})
			}
		}
	}
	return links
}
