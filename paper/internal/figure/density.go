package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/ergocert/ergocert/internal/publication"
)

// Density draws the density on the user's interval. One with poles is cut off, and a second panel shows how it grows.
func Density(m *publication.Material) Figure {
	if _, poles := polesOf(m); len(poles) > 0 {
		return squarePanels(densityPlot(m), polesPlot(m, poles))
	}
	return whole(densityPlot(m), pageWidth, 2.5*vg.Inch)
}

// Eigenfunction draws a function that is not negative, scaled to the height 1.
func Eigenfunction(axis publication.Axis, g *publication.Piecewise) Figure {
	xs, ys := thin(sample(g))
	return whole(filledPlot(axis, "$g$ ($x$)", 1.12, xs, ys, max(1.12*slices.Max(ys), 1e-300)), pageWidth, 2.5*vg.Inch)
}

func densityPlot(m *publication.Material) *plot.Plot {
	xs, ys := thin(sample(m.Density))
	top, poles := polesOf(m)
	if len(poles) == 0 {
		top = float64(1.12 * slices.Max(ys))
	}
	p := filledPlot(m.Frame.X, "$f$ ($x$)", top/m.Frame.X.Length, xs, ys, top)
	paintWindow(p, square, func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for _, x := range poles {
			tip := at(x, 1).Add(vg.Point{Y: 3})
			c.FillPolygon(vermilion, []vg.Point{tip, tip.Add(vg.Point{X: -2.5, Y: -6}), tip.Add(vg.Point{X: 2.5, Y: -6})})
		}
	})
	return p
}

// filledPlot draws a graph over [0,1] up to the height top, which its axis calls shownTop.
func filledPlot(axis publication.Axis, label string, shownTop float64, xs, ys []float64, top float64) *plot.Plot {
	p := newPlot("$x$", along(axis, unit), label, span{0, shownTop})
	paintWindow(p, window{unit, span{0, top}}, func(c draw.Canvas, at func(x, y float64) vg.Point) {
		line := polyline(xs, ys, func(x, y float64) vg.Point { return at(x, min(y, top)) })
		c.FillPolygon(paleBlue, append(slices.Clone(line), at(1, 0), at(0, 0)))
		c.StrokeLines(edgeLine, line)
	})
	return p
}

// strips is the horizontal resolution of the density's graph.
const strips = 1200

// sample includes both ends of every cell, so that each jump and each narrow peak is among the points.
func sample(f *publication.Piecewise) (xs, ys []float64) {
	for i, lo := range f.Lo {
		length := f.Hi[i] - lo
		steps := int(math.Ceil(length*strips)) + 1
		for k := range steps + 1 {
			share := float64(k) / float64(steps)
			xs, ys = append(xs, lo+float64(share*length)), append(ys, max(f.Within(i, share), 0))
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
