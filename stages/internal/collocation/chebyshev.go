package collocation

import (
	"math"
	"sync"

	"github.com/ergocert/ergocert/stages/internal/approx"
)

const (
	// Degree is that of the polynomial on a cell of a Mesh.
	Degree = 10
	// NodeCount exceeds Degree + 1, so that the terms past the degree show how poor a fit is.
	NodeCount = Degree + 3
	// MostNodes is the most that a cell of a Matrix may have.
	MostNodes = 96
)

// Nodes are the zeros of a Chebyshev polynomial, from right to left.
type Nodes struct {
	At     []float64
	Values [][]float64 // Values[j][k] is T_j at node k
}

// NewNodes returns the zeros of T_n.
func NewNodes(n int) *Nodes {
	cosine := func(j, k int) float64 { return approx.Cos(math.Pi * float64(j*(2*k+1)%(4*n)) / float64(2*n)) }
	nodes := &Nodes{Values: make([][]float64, n)}
	for j := range n {
		nodes.At = append(nodes.At, cosine(1, j))
		for k := range n {
			nodes.Values[j] = append(nodes.Values[j], cosine(j, k))
		}
	}
	return nodes
}

var cachedNodes = func() (all [MostNodes + 1]func() *Nodes) {
	for n := range all {
		all[n] = sync.OnceValue(func() *Nodes { return NewNodes(n) })
	}
	return all
}()

// NodesOf is NewNodes, with a cache, for n ≤ MostNodes.
func NodesOf(n int) *Nodes { return cachedNodes[n]() }

// Interpolate sets the series that takes the values at the nodes, which it overwrites. One value is taken out first, so
// that rounding is in proportion to the differences.
func (n *Nodes) Interpolate(series, values []float64) {
	values = values[:len(n.At)]
	base, scale := values[len(values)/2], 2/float64(len(values))
	for k := range values {
		values[k] -= base
	}
	last := len(values) - 1
	for j := 0; j <= last; j += 4 { // four sums at once, since each step of one must wait for the step before
		r0, r1, r2, r3 := n.Values[j], n.Values[min(j+1, last)], n.Values[min(j+2, last)], n.Values[min(j+3, last)]
		r0, r1, r2, r3 = r0[:len(values)], r1[:len(values)], r2[:len(values)], r3[:len(values)]
		var s0, s1, s2, s3 float64
		for k, value := range values {
			s0, s1, s2, s3 = s0+float64(r0[k]*value), s1+float64(r1[k]*value), s2+float64(r2[k]*value), s3+float64(r3[k]*value)
		}
		series[j], series[min(j+1, last)], series[min(j+2, last)], series[min(j+3, last)] = s0*scale, s1*scale, s2*scale, s3*scale
	}
	series[0] = float64(series[0]/2) + base
}

// mean is that of a series over [−1,1].
func mean(series []float64) (sum float64) {
	for j := (len(series) - 1) &^ 1; j >= 0; j -= 2 {
		sum += series[j] / float64(1-j*j)
	}
	return sum
}

// Series holds coefficients of the Chebyshev polynomials T_0, T_1, … on [−1,1].
type Series [NodeCount]float64

// Interpolate returns the series through the values at the nodes, which it overwrites.
func Interpolate(values *Series) (c Series) {
	NodesOf(NodeCount).Interpolate(c[:], values[:])
	return c
}

// Fit returns the series that agrees with f at the nodes.
func Fit(f func(s float64) float64) Series {
	var values Series
	for k, s := range NodesOf(NodeCount).At {
		values[k] = f(s)
	}
	return Interpolate(&values)
}

// At evaluates the terms up to the degree, by Clenshaw's recurrence.
func (c *Series) At(s float64) float64 {
	s = float64(s) // 2*s compiles to s + s, which could fuse with a product in the caller
	var next, after float64
	for j := Degree; j > 0; j-- {
		next, after = float64(2*s*next)+(c[j]-after), next
	}
	return c[0] + (float64(s*next) - after)
}

// Misfit is the size of the terms past the degree.
func (c *Series) Misfit() float64 { return math.Abs(c[Degree+1]) + math.Abs(c[Degree+2]) }

// Monomials returns the terms up to the degree in powers of s, without a tail that is negligible.
func (c *Series) Monomials(negligible float64) []float64 {
	kept := c[:Degree+1]
	for len(kept) > 1 && math.Abs(kept[len(kept)-1]) <= negligible {
		kept = kept[:len(kept)-1]
	}
	result := make([]float64, len(kept))
	previous, current := Series{0, 1}, Series{1} // T_(j−1) and T_j, with T_(−1) = T_1
	for _, coefficient := range kept {
		var next Series
		for i := range result {
			result[i] += float64(coefficient * current[i])
			next[i+1] = float64(2 * current[i])
			next[i] -= previous[i]
		}
		previous, current = current, next
	}
	return result
}
