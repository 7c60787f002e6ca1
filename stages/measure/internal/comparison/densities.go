package comparison

import (
	"math"

	"github.com/ergocert/ergocert/stages/internal/interval"
)

// steps is a step density by its cell masses, on a grid whose size is a power of two.
type steps []float64

// coarsen sums runs of cells, in floating point: the result is the f_δ of the comparison.
func (s steps) coarsen(cells int) steps {
	coarse := make(steps, cells)
	for i, mass := range s {
		coarse[i/(len(s)/cells)] += mass
	}
	return coarse
}

// norm contains the paper's bound on the BV norm: the inner variation, plus twice the mass.
func (s steps) norm() interval.Interval {
	var jumps, total interval.Interval
	for i, mass := range s {
		if total = total.Shift(mass); i > 0 {
			jumps = jumps.Add(interval.Point(mass).Shift(-s[i-1]).Abs())
		}
	}
	return jumps.Scale(float64(len(s))).Add(total.Scale(2))
}

// massNear bounds the mass within reach of the point that at encloses; reach is less than a cell.
func (s steps) massNear(at interval.Interval, reach float64) float64 {
	zone, size := at.Widen(reach), float64(len(s))
	return interval.MulUp(interval.MulUp(max(s[int(zone.Lo*size)], s[int(zone.Hi*size)]), size), zone.Width())
}

// logMean is the paper's enclosure of ∫log|x − ½| f, from ‖f − s‖ ≤ distance and sup f ≤ height. It takes
// the best cut-offs ε₁ and ε₂ among the powers of two.
func (s steps) logMean(distance, height interval.Interval) interval.Interval {
	half, size := len(s)/2, float64(len(s))
	primitive := func(u float64) interval.Interval { return interval.Point(u).Log().Shift(-1).Scale(u) }
	var outer, inner interval.Interval // the integral outside ½ ± ε, and the mass inside
	for _, mass := range s {
		inner = inner.Shift(mass)
	}
	best, before := interval.Interval{Lo: math.Inf(-1), Hi: math.Inf(1)}, primitive(0.5)
	for k := half - 1; k >= 1; k-- {
		epsilon, pair := float64(k)/size, interval.Point(s[half+k]).Shift(s[half-1-k])
		here := primitive(epsilon)
		outer, inner, before = outer.Add(before.Sub(here).Mul(pair).Scale(size)), inner.Sub(pair), here
		if k&(k-1) == 0 {
			logEpsilon := interval.Point(epsilon).Log()
			best.Hi = min(best.Hi, outer.Add(logEpsilon.Mul(inner.Sub(distance))).Hi)
			best.Lo = max(best.Lo, outer.Add(logEpsilon.Mul(distance)).Add(here.Mul(height).Scale(2)).Lo)
		}
	}
	return best
}
