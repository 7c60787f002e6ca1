package digits

import (
	"context"
	"math"

	"github.com/ergocert/ergocert/stages/internal/krylov"
	"github.com/ergocert/ergocert/stages/internal/multi"
)

const mostPasses = 64 // each gains up to 14 digits

// correct adds to a series what makes it take the values at the nodes of a cell, to within the cell's share.
func (m *Mesh) correct(c *cell, series multi.Series, values []multi.Real) {
	var misses, change [mostTerms]float64
	n := nodesOf[c.terms]()
	for before := math.Inf(1); ; {
		worst := 0.0
		for k, s := range n.at {
			misses[k] = values[k].Sub(series.Chebyshev(m.Float(s))).Float()
			worst = max(worst, math.Abs(misses[k]))
		}
		if !(worst < before/2) {
			return
		}
		n.interpolate(change[:], misses[:])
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
	return m.each(ctx, func(_ int, c *cell) {
		var values [mostTerms]multi.Real
		at := newFunction()
		for k, s := range nodesOf[c.terms]().at {
			values[k] = at(c.Point(m.Float(s)))
		}
		m.correct(c, c.series[function], values[:])
	})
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
	// The floats are coefficients times the widths of their cells, so that each counts as it does in L¹.
	misses, change, scratch := make([]float64, m.terms), make([]float64, m.terms), make([]float64, m.terms)
	goal, before := m.share*math.Sqrt(float64(len(m.cells)))/64, math.Inf(1)
	for range mostPasses {
		size, err := m.misses(ctx, misses, u, g, m.Float(mass).Sub(m.mass(u)))
		if err != nil || !(size > goal && size < before/2) {
			return err
		}
		for i := range misses {
			misses[i], change[i] = misses[i]/size, 0
		}
		apply := func(dst, src []float64) error { return m.apply(ctx, dst, src, scratch) }
		if _, err := krylov.Solve(ctx, apply, change, misses, max(goal/size/8, 4e-12)); err != nil {
			return err
		}
		for _, c := range m.cells {
			for j, term := range change[c.first : c.first+c.terms] {
				c.series[u].AddFloat(j, term/c.Width*size)
			}
		}
		before = size
	}
	return nil
}

// misses sets the series of Lu − u + g + shift, times the widths, and returns their Euclidean norm.
func (m *Mesh) misses(ctx context.Context, misses []float64, u, g int, shift multi.Real) (float64, error) {
	err := m.each(ctx, func(_ int, c *cell) {
		var values [mostTerms]multi.Real
		var floats [mostTerms]float64
		m.pushed(values[:c.terms], c, u)
		own, n := c.series[u], nodesOf[c.terms]()
		if g != None {
			own = own.Minus(c.series[g])
		}
		for k, s := range n.at {
			floats[k] = values[k].Sub(own.Chebyshev(m.Float(s))).Add(shift).Float() * c.Width
		}
		n.interpolate(misses[c.first:], floats[:])
	})
	largest, squares := 0x1p-1000, 0.0
	for _, miss := range misses {
		largest = max(largest, math.Abs(miss))
	}
	for _, miss := range misses {
		squares += float64(miss / largest * (miss / largest))
	}
	return largest * math.Sqrt(squares), err
}

// apply sets dst to src − L·src + ∫src, in floats.
func (m *Mesh) apply(ctx context.Context, dst, src, scratch []float64) error {
	mass := 0.0
	for _, c := range m.cells {
		for j, rate := 0, 1/c.Width; j < c.terms; j++ {
			scratch[c.first+j] = src[c.first+j] * rate
		}
		for j := 0; j < c.terms; j += 2 {
			mass += src[c.first+j] / float64(1-j*j)
		}
	}
	return m.each(ctx, func(_ int, c *cell) {
		var values [mostTerms]float64
		for links := c.links; len(links) > 0; {
			source := m.cells[links[0].source]
			links = gather(&values, links, scratch[source.first:source.first+source.terms])
		}
		out := dst[c.first : c.first+c.terms]
		nodesOf[c.terms]().interpolate(out, values[:])
		out[0] -= mass
		for j := range out {
			out[j] = src[c.first+j] - float64(out[j]*c.Width)
		}
	})
}

// gather adds the terms of the first links, which lie in the cell with this series, and returns the other links. It runs
// Clenshaw's rule for up to four at once, since each step must wait for the one before.
func gather(values *[mostTerms]float64, links []link, series []float64) []link {
	var s [4]float64
	count := 0
	for ; count < min(len(links), 4) && links[count].source == links[0].source; count++ {
		s[count] = 2 * links[count].s
	}
	var a0, a1, a2, a3, b0, b1, b2, b3 float64
	for j := len(series) - 1; j > 0; j-- {
		c := series[j]
		a0, b0 = c-b0+float64(s[0]*a0), a0
		a1, b1 = c-b1+float64(s[1]*a1), a1
		a2, b2 = c-b2+float64(s[2]*a2), a2
		a3, b3 = c-b3+float64(s[3]*a3), a3
	}
	a, b := [4]float64{a0, a1, a2, a3}, [4]float64{b0, b1, b2, b3}
	for i, l := range links[:count] {
		values[l.node] += float64(l.weight * (series[0] - b[i] + float64(l.s*a[i])))
	}
	return links[count:]
}
