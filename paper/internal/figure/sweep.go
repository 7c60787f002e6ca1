package figure

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Sample is the enclosure of a claim at one value of a parameter, or at every value within Radius of it. Its Width is
// given apart, since Hi − Lo loses it.
type Sample struct {
	Parameter, Radius float64
	Lo, Hi, Width     float64
}

func (s Sample) values() span { return span{s.Parameter - s.Radius, s.Parameter + s.Radius} }

// Sweep draws at least one enclosure against the parameter, with their widths below. An enclosure over a range is a
// box. The places of the unproved samples are marked on the axis. Nothing is proved between samples, so no line joins them.
func Sweep(parameter, claim string, samples, unproved []Sample) Figure {
	x, y := span{math.Inf(1), math.Inf(-1)}, span{math.Inf(1), math.Inf(-1)}
	widths := y
	for _, s := range samples {
		x, y = x.join(s.values()), y.join(span{s.Lo, s.Hi})
		widths = widths.join(span{math.Floor(logWidth(s) - 0.1), math.Ceil(logWidth(s) + 0.1)})
	}
	for _, s := range unproved {
		x = x.join(s.values())
	}
	above := newPlot("", x.padded(0.04), literal(claim), y.padded(0.1))
	above.Add(painter(func(c draw.Canvas, at func(x, y float64) vg.Point) {
		drawEnclosures(c, at, samples)
		onAxis := func(value float64) vg.Point { return vg.Point{X: at(value, y.lo).X, Y: c.Min.Y + 5} }
		for _, s := range unproved {
			if s.Radius > 0 {
				c.StrokeLines(markLine, []vg.Point{onAxis(s.values().lo), onAxis(s.values().hi)})
			}
			c.DrawGlyph(draw.GlyphStyle{Color: vermilion, Radius: 3, Shape: draw.CrossGlyph{}}, onAxis(s.Parameter))
		}
	}))
	below := newPlot(literal(parameter), x.padded(0.04), "width", widths)
	below.X.Tick.Marker, below.Y.Tick.Marker = decimalTicks{most: 8}, powerTicks{"10", 3}
	below.Add(painter(func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for _, s := range samples {
			if s.Radius > 0 {
				c.StrokeLines(curveLine, []vg.Point{at(s.values().lo, logWidth(s)), at(s.values().hi, logWidth(s))})
			} else {
				c.DrawGlyph(markFor(len(samples)), at(s.Parameter, logWidth(s)))
			}
		}
	}))
	return stacked(above, below, 50)
}

// drawEnclosures draws a box for a range, and for one value a bar with a dot.
func drawEnclosures(c draw.Canvas, at func(x, y float64) vg.Point, samples []Sample) {
	for _, s := range samples {
		lo, hi := at(s.values().lo, s.Lo), at(s.values().hi, s.Hi)
		if s.Radius > 0 {
			fillBox(c, blue, lo, hi)
			strokeBox(c, draw.LineStyle{Color: blue, Width: 0.3}, lo, hi) // closes the seams, and keeps a thin band in sight
			continue
		}
		c.StrokeLines(curveLine, []vg.Point{lo, hi})
		c.DrawGlyph(markFor(len(samples)), at(s.Parameter, float64(s.Lo/2)+float64(s.Hi/2)))
	}
}

// markFor returns a dot that is smaller when there are many.
func markFor(count int) draw.GlyphStyle {
	mark := dot
	mark.Radius = vg.Length(min(max(120/float64(count), 0.6), 1.9))
	return mark
}

// stacked is a figure of two plots that share the horizontal axis of the lower.
func stacked(above, below *plot.Plot, lowerHeight vg.Length) Figure {
	const upperHeight, gap = 155, 10
	above.X.Tick.Marker = plot.ConstantTicks{}
	return Figure{pageWidth, axisHeight + lowerHeight + gap + upperHeight + 9, func(c draw.Canvas) {
		left := max(above.DataCanvas(c).Min.X, below.DataCanvas(c).Min.X) - c.Min.X
		width := c.Size().X - left - 12
		drawIn(below, box(c, left, axisHeight, width, lowerHeight))
		drawIn(above, box(c, left, axisHeight+lowerHeight+gap, width, upperHeight))
	}}
}

func logWidth(s Sample) float64 { return logSize(s.Width) }

func logSize(size float64) float64 { return math.Log10(max(size, 1e-300)) }
