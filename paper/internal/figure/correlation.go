package figure

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Correlation draws the correlation sums against the radius, with the line of the given slope that fits them best.
// The table is unproved, so it may hold anything: ok is false unless it has two positive points.
func Correlation(radius, sum []float64, slope float64) (f Figure, ok bool) {
	var xs, ys []float64
	for i := range radius {
		if radius[i] > 0 && sum[i] > 0 {
			xs, ys = append(xs, math.Log2(radius[i])), append(ys, math.Log2(sum[i]))
		}
	}
	if len(xs) < 2 || len(xs) > 1000 || !(math.Abs(slope) < 100) {
		return Figure{}, false
	}
	intercept := stat.Mean(ys, nil) - slope*stat.Mean(xs, nil)
	x := span{slices.Min(xs) - 1, slices.Max(xs) + 1}
	p := newPlot("radius $r$", x, "correlation sum $C$($r$)", span{slices.Min(ys) - 2, slices.Max(ys) + 2})
	p.X.Tick.Marker, p.Y.Tick.Marker = powerTicks{"2", 7}, powerTicks{"2", 7}
	p.Add(painter(func(c draw.Canvas, at func(x, y float64) vg.Point) {
		fit := []vg.Point{at(x.lo, intercept+slope*x.lo), at(x.hi, intercept+slope*x.hi)}
		c.StrokeLines(markLine, c.ClipLinesXY(fit)...)
		for _, point := range polyline(xs, ys, at) {
			c.DrawGlyph(dot, point)
		}
		key, style := vg.Point{X: c.Min.X + 9, Y: c.Max.Y - 12}, textStyle(tickSize, text.XLeft, text.YBottom)
		c.DrawGlyph(dot, key.Add(vg.Point{X: 7}))
		c.FillText(style, key.Add(vg.Point{X: 19, Y: -3.5}), "pairs of orbit points")
		key.Y -= 12
		c.StrokeLine2(markLine, key.X, key.Y, key.X+14, key.Y)
		c.FillText(style, key.Add(vg.Point{X: 19, Y: -3.5}), withMinus(fmt.Sprintf("fit, slope %.4f", slope)))
	}))
	return whole(p, columnWidth, 2.7*vg.Inch), true
}
