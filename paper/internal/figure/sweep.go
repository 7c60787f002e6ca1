package figure

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Sample is the enclosure of a claim at every value of a parameter between From and To, which are equal for one value.
// Its Width is given apart, since Hi − Lo loses it.
type Sample struct {
	From, To      float64
	Lo, Hi, Width float64
}

func (s Sample) values() span { return span{s.From, s.To} }

// Sweep draws at least one enclosure against the parameter, with their widths below. Enclosures over ranges make a band.
// The places of the unproved samples are marked on the axis. Nothing is proved between samples, so no line joins them.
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
	points, bands := joinRanges(samples)
	above := newPlot("", x.padded(0.04), literal(claim), y.padded(0.1))
	above.Add(painter(func(c draw.Canvas, at func(x, y float64) vg.Point) {
		drawEnclosures(c, at, points)
		for _, b := range bands {
			lower, upper := b.steps(at, func(s Sample) float64 { return s.Lo }), b.steps(at, func(s Sample) float64 { return s.Hi })
			slices.Reverse(upper)
			c.FillPolygon(paleBlue, slices.Concat(lower, upper))
			c.StrokeLines(edgeLine, lower, upper)
		}
		onAxis := func(value float64) vg.Point { return vg.Point{X: at(value, y.lo).X, Y: c.Min.Y + 5} }
		for _, s := range unproved {
			c.StrokeLines(markLine, []vg.Point{onAxis(s.From), onAxis(s.To)})
			c.DrawGlyph(draw.GlyphStyle{Color: vermilion, Radius: 3, Shape: draw.CrossGlyph{}}, onAxis(middle(s.From, s.To)))
		}
	}))
	below := newPlot(literal(parameter), x.padded(0.04), "width", widths)
	below.X.Tick.Marker, below.Y.Tick.Marker = decimalTicks{most: 8}, powerTicks{"10", 3}
	below.Add(painter(func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for _, s := range points {
			c.DrawGlyph(markFor(len(points)), at(s.From, logWidth(s)))
		}
		for _, b := range bands {
			c.StrokeLines(edgeLine, b.steps(at, logWidth))
		}
	}))
	return stacked(above, below, 50)
}

// band is samples over ranges, each of which starts where the one before it ends.
type band []Sample

// joinRanges parts the samples into those at one value, and bands.
func joinRanges(samples []Sample) (points []Sample, bands []band) {
	var end float64
	for _, s := range slices.SortedFunc(slices.Values(samples), func(a, b Sample) int { return cmp.Compare(a.From, b.From) }) {
		if s.From == s.To {
			points = append(points, s)
			continue
		}
		if len(bands) == 0 || s.From != end {
			bands = append(bands, nil)
		}
		bands[len(bands)-1], end = append(bands[len(bands)-1], s), s.To
	}
	return points, bands
}

// steps returns the line that is at a height over each range of the band.
func (b band) steps(at func(x, y float64) vg.Point, height func(Sample) float64) (line []vg.Point) {
	for _, s := range b {
		line = append(line, at(s.From, height(s)), at(s.To, height(s)))
	}
	return line
}

// drawEnclosures draws a bar with a dot for each sample at one value.
func drawEnclosures(c draw.Canvas, at func(x, y float64) vg.Point, samples []Sample) {
	for _, s := range samples {
		c.StrokeLines(curveLine, []vg.Point{at(s.From, s.Lo), at(s.From, s.Hi)})
		c.DrawGlyph(markFor(len(samples)), at(s.From, middle(s.Lo, s.Hi)))
	}
}

func middle(a, b float64) float64 { return float64(a/2) + float64(b/2) }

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
