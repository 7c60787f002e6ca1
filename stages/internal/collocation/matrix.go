package collocation

import (
	"context"
	"math"

	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/krylov"
	"github.com/ergocert/ergocert/stages/internal/parallel"
)

const (
	chunk      = 32 // cells
	mostPasses = 64 // of Correct; each gains up to 12 digits
)

// Link is one preimage of a node: Lu at that node has the term Weight·u(X).
type Link struct {
	X, Weight float64
	S         float64 // X in the coordinate of its cell
	Cell      int32   // holds X
	Term      uint16  // of the operator
	Node      uint8
}

// Matrix is L in floats. It acts on vectors that hold a Chebyshev series for each cell, one after another.
type Matrix struct {
	Links  [][]Link // by cell, then by term
	widths []float64
	starts []int // of the series in a vector, and then its length
	spare  int   // the last coefficients of each series, which only show how poor a fit is
	other  Apply // if not nil, the operator in the place of the links
}

// Append adds a cell, whose series has a coefficient for each of its nodes.
func (m *Matrix) Append(width float64, nodes int, links []Link) {
	if m.starts == nil {
		m.starts = []int{0}
	}
	m.Links, m.widths, m.starts = append(m.Links, links), append(m.widths, width), append(m.starts, m.starts[len(m.widths)]+nodes)
}

// Zero returns a new function 0.
func (m *Matrix) Zero() Function { return make(Function, m.starts[len(m.widths)]) }

// Series returns the part of a vector that belongs to a cell.
func (m *Matrix) Series(u []float64, cell int) []float64 { return u[m.starts[cell]:m.starts[cell+1]] }

// counted is Series without the spare coefficients.
func (m *Matrix) counted(u []float64, cell int) []float64 {
	return u[m.starts[cell] : m.starts[cell+1]-m.spare]
}

// Integral integrates u over [0,1].
func (m *Matrix) Integral(u Function) float64 {
	masses := make([]interval.Interval, len(m.widths))
	for i, width := range m.widths {
		masses[i] = interval.Point(mean(m.counted(u, i)) * width)
	}
	return interval.Sum(masses).Mid()
}

// Apply sets dst, which must not be u, to Lu.
func (m *Matrix) Apply(ctx context.Context, dst, u Function) error {
	if m.other != nil {
		return m.other(ctx, dst, u)
	}
	return parallel.Each(ctx, len(m.Links), chunk, func(i int) {
		var values [MostNodes]float64
		for links := m.Links[i]; len(links) > 0; {
			links = gather(&values, links, m.counted(u, int(links[0].Cell)))
		}
		series := m.Series(dst, i)
		NodesOf(len(series)).Interpolate(series, values[:])
	})
}

// gather adds the terms of the first links, which lie in the cell with this series, and returns the other links. It runs
// Clenshaw's rule for up to four at once, since each step must wait for the one before.
func gather(values *[MostNodes]float64, links []Link, series []float64) []Link {
	var s [4]float64
	count := 0
	for ; count < min(len(links), 4) && links[count].Cell == links[0].Cell; count++ {
		s[count] = 2 * links[count].S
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
		values[l.Node] += float64(l.Weight * (series[0] + (float64(l.S*a[i]) - b[i])))
	}
	return links[count:]
}

// Correct improves a u towards u − Lu + ∫u = g, until the L¹ norm of the residual is about tolerance or stops falling.
// The caller holds u, to any precision: residual must set its argument to g − (u − Lu + ∫u), and add must add its
// argument to u. The corrections are found in floats, by GMRES.
func (m *Matrix) Correct(ctx context.Context, tolerance float64, residual func(Function) error, add func(Function)) error {
	// GMRES sees the coefficients times the widths of their cells, so that each counts as it does in L¹.
	widths, misses, change, plain := m.Zero(), m.Zero(), m.Zero(), m.Zero()
	for i, width := range m.widths {
		for j := m.starts[i]; j < m.starts[i+1]; j++ {
			widths[j] = width
		}
	}
	apply := func(dst, src []float64) error {
		for j, width := range widths {
			plain[j] = src[j] / width
		}
		err, mass := m.Apply(ctx, dst, plain), m.Integral(plain)
		for _, start := range m.starts[:len(m.widths)] {
			dst[start] -= mass
		}
		for j, width := range widths {
			dst[j] = src[j] - float64(dst[j]*width)
		}
		return err
	}
	goal, before := tolerance/math.Sqrt(float64(len(m.widths))), math.Inf(1)
	for range mostPasses {
		err := residual(misses)
		for j, width := range widths {
			misses[j], change[j] = misses[j]*width, 0
		}
		size := krylov.Normalise(misses)
		if err != nil || !(size > goal && size < before/2) {
			return err
		}
		if _, err := krylov.Solve(ctx, apply, change, misses, max(goal/size/8, 4e-12)); err != nil {
			return err
		}
		for j, width := range widths {
			change[j] = change[j] / width * size
		}
		add(change)
		before = size
	}
	return nil
}
