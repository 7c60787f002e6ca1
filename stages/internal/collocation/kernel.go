package collocation

import (
	"context"

	"github.com/ergocert/ergocert/stages/internal/grid"
)

// maxKernelCells limits a mesh for a Kernel.
const maxKernelCells = 1 << 18

// Kernel is an operator that keeps mass and is no sum of weighted inverse branches, such as a step with noise. A Mesh takes it
// in the place of L.
type Kernel interface {
	// Edges returns a first mesh, for misfits that are to sum to about goal and a right-hand side that jumps at some points.
	Edges(goal float64, jumps ...float64) grid.Edges
	// On returns the operator on a mesh. That of the mesh before is no longer used.
	On(ctx context.Context, edges grid.Edges) (Apply, error)
	// Jitter is about the least sum of misfits that rounding allows, for a function of norm 1.
	Jitter() float64
}

// Apply sets dst to the series through the image of src at the nodes of each cell. Only the terms of src up to Degree count.
type Apply = func(ctx context.Context, dst, src Function) error

// NewMeshOf is NewMesh for a Kernel. If that has a method MostCells, it limits the mesh further.
func NewMeshOf(ctx context.Context, kernel Kernel, edges grid.Edges) (*Mesh, error) {
	m := &Mesh{MaxCells: maxKernelCells, kernel: kernel, floor: kernel.Jitter()}
	if costly, ok := kernel.(interface{ MostCells() int }); ok {
		m.MaxCells = min(m.MaxCells, costly.MostCells())
	}
	return m, m.link(ctx, edges, make([][]Link, edges.Cells()))
}

// Integrate sets primitive to the integral of u from 0, which has one term more than u.
func Integrate(edges grid.Edges, primitive, u Function) {
	var before, lost float64 // the mass before the cell, and what rounding has taken from it
	for i := range edges.Cells() {
		var c [Degree + 3]float64
		copy(c[:], u.On(i)[:Degree+1])
		c[0] *= 2
		series, quarter := primitive.On(i), edges.Width(i)/4
		var odd, even float64
		for j := Degree + 1; j > 0; j-- {
			if series[j] = (c[j-1] - c[j+1]) * quarter / float64(j); j%2 == 1 {
				odd += series[j]
			} else {
				even += series[j]
			}
		}
		series[0] = before + (lost + (odd - even))
		mass := lost + (odd + odd)
		next := before + mass
		before, lost = next, mass-(next-before)
	}
}
