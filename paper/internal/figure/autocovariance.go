package figure

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Autocovariance draws at least one enclosure against its lag, which is the sample's From and To: above as it is, and
// below in size, on a scale of powers of ten that also shows the width of each.
func Autocovariance(observable string, samples []Sample) Figure {
	lags, y, sizes := span{0, 1}, span{0, 0}, span{math.Inf(1), math.Inf(-1)}
	for _, s := range samples {
		lags, y = lags.join(s.values()), y.join(span{s.Lo, s.Hi})
		sizes = sizes.join(span{logWidth(s) - 1, logSize(max(-s.Lo, s.Hi, s.Width)) + 1})
	}
	mark := markFor(len(samples))
	above := newPlot("", lags.padded(0.03), "autocovariance of "+literal(observable), y.padded(0.08))
	above.Add(painter(func(c draw.Canvas, at func(x, y float64) vg.Point) {
		c.StrokeLine2(guideLine, c.Min.X, at(0, 0).Y, c.Max.X, at(0, 0).Y)
		drawEnclosures(c, at, samples)
	}))
	below := newPlot("lag", lags.padded(0.03), "absolute value", sizes)
	below.X.Tick.Marker, below.Y.Tick.Marker = wholeTicks{}, powerTicks{"10", 5}
	below.Add(painter(func(c draw.Canvas, at func(x, y float64) vg.Point) {
		var widths []vg.Point
		for _, s := range samples {
			widths = append(widths, at(s.From, logWidth(s)))
			least, greatest := max(s.Lo, -s.Hi, 0), max(-s.Lo, s.Hi)
			bottom, top := at(s.From, max(logSize(least), sizes.lo)), at(s.From, max(logSize(greatest), sizes.lo))
			c.StrokeLines(curveLine, []vg.Point{bottom, top})
			switch {
			case s.Lo > 0:
				c.DrawGlyph(mark, top)
			case s.Hi < 0:
				c.DrawGlyph(draw.GlyphStyle{Color: blue, Radius: mark.Radius, Shape: circle{}}, top)
			}
		}
		c.StrokeLines(markLine, widths)
	}))
	return stacked(above, below, 95)
}

// wholeTicks is decimalTicks without fractions.
type wholeTicks struct{}

func (wholeTicks) Ticks(lo, hi float64) []plot.Tick {
	if hi-lo > 10 {
		return decimalTicks{most: 10}.Ticks(lo, hi)
	}
	var ticks []plot.Tick
	for k := int(math.Ceil(lo)); k <= int(hi); k++ {
		ticks = append(ticks, plot.Tick{Value: float64(k), Label: strconv.Itoa(k)})
	}
	return ticks
}
