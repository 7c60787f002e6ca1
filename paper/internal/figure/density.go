package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/ergocert/ergocert/internal/publication"
)

// Piecewise is the table measure/density: on [Lo[i], Hi[i]] the coefficient of sʲ is Coefficients[j][i], for s in [−1,1].
type Piecewise struct {
	Lo, Hi       []float64
	Coefficients [][]float64
}

// At returns the value at a point of [0,1].
func (f Piecewise) At(x float64) float64 {
	i, _ := slices.BinarySearch(f.Hi[:len(f.Hi)-1], x)
	return f.within(i, (x-f.Lo[i])/(f.Hi[i]-f.Lo[i]))
}

// within returns the value at a share of the way through a cell.
func (f Piecewise) within(cell int, share float64) (value float64) {
	for _, c := range slices.Backward(f.Coefficients) {
		value = float64(value*(float64(2*share)-1)) + c[cell]
	}
	return value
}

// Density draws a density on [0,1] as the density on the user's interval.
func Density(axis publication.Axis, f Piecewise) Figure {
	return whole(densityPlot(axis, f), pageWidth, 2.5*vg.Inch)
}

func densityPlot(axis publication.Axis, f Piecewise) *plot.Plot {
	xs, ys := thin(f.sample())
	top := float64(1.12 * slices.Max(ys))
	p := newPlot("$x$", along(axis, unit), "$f$ ($x$)", span{0, top / axis.Length})
	paintWindow(p, window{unit, span{0, top}}, func(c draw.Canvas, at func(x, y float64) vg.Point) {
		line := polyline(xs, ys, at)
		c.FillPolygon(paleBlue, append(slices.Clone(line), at(1, 0), at(0, 0)))
		c.StrokeLines(draw.LineStyle{Color: blue, Width: 0.7}, line)
	})
	return p
}

// strips is the horizontal resolution of the density's graph.
const strips = 1200

// sample includes both ends of every cell, so that each jump and each narrow peak is among the points.
func (f Piecewise) sample() (xs, ys []float64) {
	for i, lo := range f.Lo {
		length := f.Hi[i] - lo
		steps := int(math.Ceil(length*strips)) + 1
		for k := range steps + 1 {
			share := float64(k) / float64(steps)
			xs, ys = append(xs, lo+float64(share*length)), append(ys, max(f.within(i, share), 0))
		}
	}
	return xs, ys
}

// thin keeps, in order, the lowest and the highest point of each strip, and the two ends of the line.
func thin(xs, ys []float64) (keptX, keptY []float64) {
	kept := []int{0}
	for start, end := 0, 0; start < len(xs); start = end {
		low, high := start, start
		for ; end < len(xs) && int(xs[end]*strips) == int(xs[start]*strips); end++ {
			if ys[end] < ys[low] {
				low = end
			}
			if ys[end] > ys[high] {
				high = end
			}
		}
		kept = append(kept, min(low, high), max(low, high))
	}
	for _, i := range slices.Compact(append(kept, len(xs)-1)) {
		keptX, keptY = append(keptX, xs[i]), append(keptY, ys[i])
	}
	return keptX, keptY
}
