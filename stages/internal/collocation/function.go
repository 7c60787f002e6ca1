package collocation

import "github.com/ergocert/ergocert/stages/internal/density"

// Function holds a Series for each cell of a mesh, one after another.
type Function []float64

// On returns the series of a cell of a Mesh.
func (u Function) On(cell int) *Series { return (*Series)(u[cell*NodeCount:]) }

// Sample interpolates a function at the nodes.
func (m *Mesh) Sample(f func(x float64) float64) Function {
	u := m.Zero()
	for i := range m.Cells() {
		*u.On(i) = Fit(func(s float64) float64 { return f(m.point(i, s)) })
	}
	return u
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
