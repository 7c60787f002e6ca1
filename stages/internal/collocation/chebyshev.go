package collocation

import (
	"math"

	"github.com/ergocert/ergocert/stages/internal/approx"
)

const (
	// Degree is that of the polynomial on a cell.
	Degree = 10
	// NodeCount exceeds Degree + 1, so that the terms past the degree show how poor a fit is.
	NodeCount = Degree + 3
)

// Series holds coefficients of the Chebyshev polynomials T_0, T_1, … on [−1,1].
type Series [NodeCount]float64

// nodes are the Chebyshev points, and analysis[j][k] is the weight of the value at node k in coefficient j.
var nodes, analysis = chebyshevTables()

func chebyshevTables() (points Series, weights [NodeCount]Series) {
	for k := range NodeCount {
		for j := range NodeCount {
			turns := j * (2*k + 1) % (4 * NodeCount)
			cosine := approx.Cos(math.Pi * float64(turns) / (2 * NodeCount))
			weights[j][k] = cosine * 2 / NodeCount
			if j == 1 {
				points[k] = cosine
			}
		}
		weights[0][k] = 1.0 / NodeCount
	}
	return points, weights
}

// Interpolate returns the series through the values at the nodes. One value is taken out first, so that
// rounding is in proportion to the differences.
func Interpolate(values *Series) (c Series) {
	base := values[NodeCount/2]
	for k, value := range values {
		value -= base
		for j := range c {
			c[j] += float64(analysis[j][k] * value)
		}
	}
	c[0] += base
	return c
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

// Mean is the mean over [−1,1] of the terms up to the degree.
func (c *Series) Mean() float64 {
	sum := 0.0
	for j := Degree &^ 1; j >= 0; j -= 2 {
		sum += c[j] / float64(1-j*j)
	}
	return sum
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
