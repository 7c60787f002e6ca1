package density

import (
	"math"

	"github.com/ergocert/ergocert/stages/internal/approx"
)

const (
	degree = 10
	// nodeCount exceeds degree + 1, so that the terms past the degree show how poor a fit is.
	nodeCount = degree + 3
)

// series holds coefficients of the Chebyshev polynomials T_0, T_1, … on [−1,1].
type series [nodeCount]float64

// nodes are the Chebyshev points, and analysis[j][k] is the weight of the value at node k in coefficient j.
var nodes, analysis = chebyshevTables()

func chebyshevTables() (points series, weights [nodeCount]series) {
	for k := range nodeCount {
		for j := range nodeCount {
			turns := j * (2*k + 1) % (4 * nodeCount)
			cosine := approx.Cos(math.Pi * float64(turns) / (2 * nodeCount))
			weights[j][k] = cosine * 2 / nodeCount
			if j == 1 {
				points[k] = cosine
			}
		}
		weights[0][k] = 1.0 / nodeCount
	}
	return points, weights
}

// interpolate returns the series through the values at the nodes. One value is taken out first, so that
// rounding is in proportion to the differences.
func interpolate(values *series) (c series) {
	base := values[nodeCount/2]
	for k, value := range values {
		value -= base
		for j := range c {
			c[j] += float64(analysis[j][k] * value)
		}
	}
	c[0] += base
	return c
}

// at evaluates the terms up to the degree, by Clenshaw's recurrence.
func (c *series) at(s float64) float64 {
	s = float64(s) // 2*s compiles to s + s, which could fuse with a product in the caller
	var next, after float64
	for j := degree; j > 0; j-- {
		next, after = float64(2*s*next)+(c[j]-after), next
	}
	return c[0] + (float64(s*next) - after)
}

// mean is the mean over [−1,1] of the terms up to the degree.
func (c *series) mean() float64 {
	sum := 0.0
	for j := degree &^ 1; j >= 0; j -= 2 {
		sum += c[j] / float64(1-j*j)
	}
	return sum
}

// misfit is the size of the terms past the degree.
func (c *series) misfit() float64 { return math.Abs(c[degree+1]) + math.Abs(c[degree+2]) }

// monomials returns the terms up to the degree in powers of s, without a tail that is negligible.
func (c *series) monomials(negligible float64) []float64 {
	kept := trimmed(c[:degree+1], negligible)
	result := make([]float64, len(kept))
	previous, current := series{0, 1}, series{1} // T_(j−1) and T_j, with T_(−1) = T_1
	for _, coefficient := range kept {
		var next series
		for i := range result {
			result[i] += float64(coefficient * current[i])
			next[i+1] = float64(2 * current[i])
			next[i] -= previous[i]
		}
		previous, current = current, next
	}
	return result
}
