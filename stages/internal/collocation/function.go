package collocation

import (
	"context"

	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/parallel"
)

// Function holds a Series for each cell of a mesh, one after another.
type Function []float64

// On returns the series of a cell.
func (u Function) On(cell int) *Series { return (*Series)(u[cell*NodeCount:]) }

// Zero returns a new function 0.
func (m *Mesh) Zero() Function { return make(Function, m.Cells()*NodeCount) }

// Sample interpolates a function at the nodes.
func (m *Mesh) Sample(f func(x float64) float64) Function {
	u := m.Zero()
	for i := range m.Cells() {
		var values Series
		for k := range values {
			values[k] = f(m.Node(i, k))
		}
		*u.On(i) = Interpolate(&values)
	}
	return u
}

// At evaluates u.
func (m *Mesh) At(u Function, x float64) float64 {
	cell := m.Locate(x)
	return u.On(cell).At(m.local(cell, x))
}

// Integral integrates u over [0,1].
func (m *Mesh) Integral(u Function) float64 {
	masses := make([]interval.Interval, m.Cells())
	for i := range masses {
		masses[i] = interval.Point(u.On(i).Mean() * m.Width(i))
	}
	return interval.Sum(masses).Mid()
}

// Apply sets dst, which must not be u, to Lu. The terms past the degree show the misfit.
func (m *Mesh) Apply(ctx context.Context, dst, u Function) error {
	return parallel.Chunks(ctx, m.Cells(), Chunk, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			var values Series
			for _, l := range m.Links[i] {
				values[l.Node] += float64(l.Weight * u.On(int(l.Cell)).At(l.S))
			}
			*dst.On(i) = Interpolate(&values)
		}
		return nil
	})
}

// Polynomials returns u in the form that is stored. Terms that are negligible beside goal are left out.
func (m *Mesh) Polynomials(u Function, goal float64) *density.Density {
	d := &density.Density{Edges: m.Edges, Coefficients: make([][]float64, m.Cells())}
	share := goal / float64(50*m.Cells())
	for i := range d.Coefficients {
		d.Coefficients[i] = u.On(i).Monomials(max(0x1p-54, share/m.Width(i)))
	}
	return d
}
