package figure

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Standing says how far a value can be relied on, and so how it is drawn.
type Standing int

// The standings.
const (
	Proved    Standing = iota // a blue bar, with a guide across the figure
	Published                 // a vermilion bar
	Estimated                 // a ring
)

// Value is one line of the figure Dimensions.
type Value struct {
	Label, Text string // beside the axis, and beside the mark
	Lo, Hi      float64
	Standing    Standing
}

// Dimensions draws values of the dimension on one axis, from the top down. A bar too short to see is widened.
func Dimensions(values []Value) Figure {
	const lineHeight vg.Length = 21
	x := span{values[0].Lo, values[0].Hi}
	var labels plot.ConstantTicks
	for i, v := range values {
		x = x.join(span{v.Lo, v.Hi})
		labels = append(labels, plot.Tick{Value: -float64(i), Label: v.Label})
	}
	p := newPlot("dimension", x.padded(0.1), "", span{0.4 - float64(len(values)), 0.6})
	p.X.Tick.Marker, p.Y.Tick.Marker = decimalTicks{most: 7}, labels
	if x.length() < 1e-5 {
		p.X.Tick.Marker = decimalTicks{most: 4} // the labels are long
	}
	p.Add(painter(func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for _, v := range values {
			if v.Standing == Proved {
				middle := at((v.Lo+v.Hi)/2, 0).X
				c.StrokeLine2(guideLine, middle, c.Min.Y, middle, c.Max.Y)
			}
		}
		for i, v := range values {
			drawValue(c, v, at(v.Lo, -float64(i)), at(v.Hi, -float64(i)))
		}
	}))
	return whole(p, pageWidth, 44+lineHeight*vg.Length(len(values)))
}

func drawValue(c draw.Canvas, v Value, lo, hi vg.Point) {
	half := vg.Point{X: max(2.4-(hi.X-lo.X), 0) / 2, Y: 4.5}
	switch v.Standing {
	case Proved:
		fillBox(c, blue, lo.Sub(half), hi.Add(half))
	case Published:
		fillBox(c, vermilion, lo.Sub(half), hi.Add(half))
	case Estimated:
		c.DrawGlyph(ring, lo)
	}
	style := textStyle(tickSize, text.XLeft, text.YBottom)
	width := style.Width(v.Text)
	start := vg.Point{X: hi.X + 7, Y: hi.Y - 3.7}
	if start.X+width > c.Max.X-3 {
		start.X = lo.X - 7 - width
	}
	if start.X > c.Min.X { // otherwise the bar fills the axis, whose ticks then tell its ends
		fillBox(c, paperWhite, start.Add(vg.Point{X: -1, Y: -2}), start.Add(vg.Point{X: width + 1, Y: tickSize}))
		c.FillText(style, start, v.Text)
	}
}
