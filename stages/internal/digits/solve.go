package digits

import (
	"context"
	"math"

	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/multi"
)

// correct adds to a series what makes it take the values at the nodes of a cell, to within the cell's share.
func (m *Mesh) correct(c *cell, series multi.Series, values []multi.Real) {
	var misses, change [mostTerms]float64
	n := collocation.NodesOf(c.terms)
	for before := math.Inf(1); ; {
		worst := 0.0
		for k, s := range n.At {
			misses[k] = values[k].Sub(series.Chebyshev(m.Float(s))).Float()
			worst = max(worst, math.Abs(misses[k]))
		}
		if !(worst < before/2) {
			return
		}
		n.Interpolate(change[:], misses[:])
		for j, term := range change[:c.terms] {
			series.AddFloat(j, term)
		}
		if before = worst; worst*0x1p-44*c.Width < m.share/256 {
			return
		}
	}
}

// Fit makes a function interpolate another. Each goroutine gets its own from newFunction.
func (m *Mesh) Fit(ctx context.Context, function int, newFunction func() func(x multi.Real) multi.Real) error {
	return m.each(ctx, func(_ int, c *cell) { m.correct(c, c.series[function], m.atNodes(c, newFunction())) })
}

// Push makes the function to interpolate L of the function from.
func (m *Mesh) Push(ctx context.Context, to, from int) error {
	return m.each(ctx, func(_ int, c *cell) {
		var values [mostTerms]multi.Real
		m.pushed(values[:c.terms], c, from)
		m.correct(c, c.series[to], values[:])
	})
}

// None stands for the function 0.
const None = -1

// Solve improves the function u towards u − Lu + ∫u = g + mass, where g has the mean 0; so ∫u becomes the mass.
func (m *Mesh) Solve(ctx context.Context, u, g int, mass float64) error {
	residual := func(misses collocation.Function) error {
		shift := m.Float(mass).Sub(m.mass(u))
		return m.each(ctx, func(i int, c *cell) { m.misses(m.matrix.Series(misses, i), c, u, g, shift) })
	}
	return m.matrix.Correct(ctx, m.share*float64(len(m.cells))/64, residual, func(change collocation.Function) { m.add(u, change) })
}

// add adds floats to a function.
func (m *Mesh) add(function int, change collocation.Function) {
	for i, c := range m.cells {
		for j, term := range m.matrix.Series(change, i) {
			c.series[function].AddFloat(j, term)
		}
	}
}

// misses sets the series of Lu − u + g + shift on a cell. Its terms cancel in wide numbers, and what is left fits in floats.
func (m *Mesh) misses(series []float64, c *cell, u, g int, shift multi.Real) {
	var values [mostTerms]multi.Real
	var floats [mostTerms]float64
	m.pushed(values[:c.terms], c, u)
	own, n := c.series[u], collocation.NodesOf(c.terms)
	if g != None {
		own = own.Minus(c.series[g])
	}
	rough := own.Within(m.tolerance(c))
	for k, s := range n.At {
		floats[k] = values[k].Sub(rough.Chebyshev(m.Float(s))).Add(shift).Float()
	}
	n.Interpolate(series, floats[:])
}
