package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Curve samples one monotone piece of the map: T(X[i]) and, for a map with a G, G(X[i],0) and G(X[i],1).
type Curve struct {
	X, T, Bottom, Top []float64
}

// The side of a square panel in a figure of two, and the room for an axis beside it and below it.
const (
	panelSide  vg.Length = 184
	axisWidth  vg.Length = 36
	axisHeight vg.Length = 28
)

// Map draws the graph of T and, for a map with a G, the image of the square beside it.
func Map(curves []Curve) Figure {
	graph := newPlot("$x$", unit, "$T$($x$)", unit)
	graph.Add(painter(func(c draw.Canvas, at func(x, y float64) vg.Point) {
		c.StrokeLines(guideLine, []vg.Point{at(0, 0), at(1, 1)})
		style := curveLine
		style.Width = vg.Length(min(1, 48/float64(len(curves)))) // many pieces must not merge
		for _, curve := range curves {
			c.StrokeLines(style, polyline(curve.X, curve.T, at))
		}
	}))
	if len(curves[0].Top) == 0 {
		return Figure{columnWidth, panelSide + axisHeight + 12, func(c draw.Canvas) {
			drawIn(graph, box(c, axisWidth, axisHeight, panelSide, panelSide))
		}}
	}
	image := squareImage(curves)
	return Figure{pageWidth, panelSide + axisHeight + 22, func(c draw.Canvas) {
		left, right := box(c, axisWidth, axisHeight, panelSide, panelSide), box(c, 2*axisWidth+panelSide+8, axisHeight, panelSide, panelSide)
		drawIn(graph, left)
		drawIn(image, right)
		panelLetter(left, "a")
		panelLetter(right, "b")
	}}
}

// squareImage draws F(Q). All outlines go over all fills, so that images that overlap are seen to.
func squareImage(curves []Curve) *plot.Plot {
	p := newPlot("$x$", unit, "$y$", unit)
	p.Add(painter(func(c draw.Canvas, at func(x, y float64) vg.Point) {
		var borders [][]vg.Point
		for _, curve := range curves {
			top := polyline(curve.T, curve.Top, at)
			slices.Reverse(top)
			border := append(polyline(curve.T, curve.Bottom, at), top...)
			c.FillPolygon(paleBlue, border)
			borders = append(borders, append(border, border[0]))
		}
		c.StrokeLines(draw.LineStyle{Color: blue, Width: 0.7}, borders...)
	}))
	return p
}

func polyline(xs, ys []float64, at func(x, y float64) vg.Point) []vg.Point {
	points := make([]vg.Point, len(xs))
	for i := range xs {
		points[i] = at(xs[i], ys[i])
	}
	return points
}

// Density draws the piecewise polynomial of the table measure/density: on [lo[i], hi[i]] the coefficient of sʲ is
// coefficients[j][i], for s in [−1,1].
func Density(lo, hi []float64, coefficients [][]float64) Figure {
	xs, ys := thin(sampleDensity(lo, hi, coefficients))
	p := newPlot("$x$", unit, "$f$ ($x$)", span{0, 1.12 * slices.Max(ys)})
	p.Add(painter(func(c draw.Canvas, at func(x, y float64) vg.Point) {
		line := polyline(xs, ys, at)
		c.FillPolygon(paleBlue, append(slices.Clone(line), at(1, 0), at(0, 0)))
		c.StrokeLines(draw.LineStyle{Color: blue, Width: 0.7}, line)
	}))
	return whole(p, pageWidth, 2.5*vg.Inch)
}

// strips is the horizontal resolution of the density's graph.
const strips = 1200

// sampleDensity includes both ends of every cell, so that each jump and each narrow peak is among the points.
func sampleDensity(lo, hi []float64, coefficients [][]float64) (xs, ys []float64) {
	for i := range lo {
		steps := int(math.Ceil((hi[i]-lo[i])*strips)) + 1
		for k := range steps + 1 {
			share, value := float64(k)/float64(steps), 0.0
			for _, c := range slices.Backward(coefficients) {
				value = value*(2*share-1) + c[i]
			}
			xs, ys = append(xs, lo[i]+share*(hi[i]-lo[i])), append(ys, max(value, 0))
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
