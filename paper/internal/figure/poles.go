package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/ergocert/ergocert/internal/publication"
)

// HasPoles reports whether the figure of the density cuts it off.
func HasPoles(m *publication.Material) bool {
	_, poles := polesOf(m)
	return len(poles) > 0
}

// polesOf returns a height that shows the bulk of a density that may be unbounded, and the places where it rises far above that.
func polesOf(m *publication.Material) (top float64, poles []float64) {
	if !m.Unbounded {
		return 0, nil
	}
	bulk := make([]float64, strips)
	for i := range bulk {
		bulk[i] = m.Density.At((float64(i) + 0.5) / strips)
	}
	slices.Sort(bulk)
	top = max(2.5*bulk[strips*95/100], 2)
	xs, ys := sample(m.Density)
	for i := 0; i < len(xs); i++ {
		peak := i
		for ; i < len(xs) && ys[i] > top; i++ {
			if ys[i] > ys[peak] {
				peak = i
			}
		}
		if ys[peak] > 2*top && (poles == nil || xs[peak]-poles[len(poles)-1] > 1.0/strips) {
			poles = append(poles, xs[peak])
		}
	}
	return top, poles
}

// polesPlot draws the density against the distance from each pole, on both of its sides. On these axes a power is a straight line.
func polesPlot(m *publication.Material, poles []float64) *plot.Plot {
	const nearest, farthest = -8, -1 // the logarithms of the distances
	var curves []curve
	scale, heights := math.Log10(m.Frame.X.Length), span{math.Inf(1), math.Inf(-1)}
	for _, pole := range poles {
		for _, side := range []float64{-1, 1} {
			var c curve
			for log := float64(nearest); log <= farthest; log += 1.0 / 16 {
				if x := pole + float64(side*math.Pow(10, log)); 0 < x && x < 1 && m.Density.At(x) > 1e-3 {
					height := math.Log10(m.Density.At(x)) - scale
					c.x, c.t, heights = append(c.x, log+scale), append(c.t, height), heights.join(span{height, height})
				}
			}
			curves = append(curves, c)
		}
	}
	if !(heights.lo <= heights.hi) {
		heights = unit
	}
	p := newPlot("distance from a pole", span{nearest + scale, farthest + scale}, "$f$ ($x$)", span{math.Floor(heights.lo), math.Floor(heights.hi) + 1})
	p.X.Tick.Marker, p.Y.Tick.Marker = powerTicks{"10", 4}, powerTicks{"10", 6}
	p.Add(painter(func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for _, curve := range curves {
			c.StrokeLines(curveLine, polyline(curve.x, curve.t, at))
		}
	}))
	return p
}
