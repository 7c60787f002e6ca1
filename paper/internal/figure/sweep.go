package figure

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Sample is the enclosure of a claim at one value of the parameter. Its Width is given apart, since Hi − Lo loses it.
type Sample struct {
	Parameter     float64
	Lo, Hi, Width float64
}

// Sweep draws at least one enclosure against the parameter, with their widths below. The values of the parameter at
// which there is no enclosure are crossed out on the axis. Nothing is proved between samples, so no line joins them.
func Sweep(parameter, claim string, samples []Sample, unproved []float64) Figure {
	x, y := span{math.Inf(1), math.Inf(-1)}, span{math.Inf(1), math.Inf(-1)}
	widths := y
	for _, s := range samples {
		x, y = x.join(span{s.Parameter, s.Parameter}), y.join(span{s.Lo, s.Hi})
		widths = widths.join(span{math.Floor(logWidth(s) - 0.1), math.Ceil(logWidth(s) + 0.1)})
	}
	for _, value := range unproved {
		x = x.join(span{value, value})
	}
	mark := dot
	mark.Radius = vg.Length(min(max(120/float64(len(samples)), 0.6), 1.9))

	values := newPlot("", x.padded(0.04), literal(claim), y.padded(0.1))
	values.X.Tick.Marker = plot.ConstantTicks{}
	values.Add(painter(func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for _, s := range samples {
			c.StrokeLines(curveLine, []vg.Point{at(s.Parameter, s.Lo), at(s.Parameter, s.Hi)})
			c.DrawGlyph(mark, at(s.Parameter, s.Lo/2+s.Hi/2))
		}
		for _, value := range unproved {
			c.DrawGlyph(draw.GlyphStyle{Color: vermilion, Radius: 3, Shape: draw.CrossGlyph{}}, vg.Point{X: at(value, y.lo).X, Y: c.Min.Y + 5})
		}
	}))
	below := newPlot(literal(parameter), x.padded(0.04), "width", widths)
	below.X.Tick.Marker, below.Y.Tick.Marker = decimalTicks{most: 8}, powerTicks{"10", 3}
	below.Add(painter(func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for _, s := range samples {
			c.DrawGlyph(mark, at(s.Parameter, logWidth(s)))
		}
	}))
	return Figure{pageWidth, 3.5 * vg.Inch, func(c draw.Canvas) {
		const lowerHeight, gap = 50, 10
		left := max(values.DataCanvas(c).Min.X, below.DataCanvas(c).Min.X) - c.Min.X
		width := c.Size().X - left - 12
		drawIn(below, box(c, left, axisHeight, width, lowerHeight))
		drawIn(values, box(c, left, axisHeight+lowerHeight+gap, width, c.Size().Y-axisHeight-lowerHeight-gap-3))
	}}
}

func logWidth(s Sample) float64 { return math.Log10(max(s.Width, 1e-300)) }
