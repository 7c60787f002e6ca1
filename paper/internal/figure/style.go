package figure

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The colours stay apart in grey print and for colour-blind readers.
var (
	ink           = color.Black
	paperWhite    = color.White
	blue          = color.RGBA{R: 0x14, G: 0x4a, B: 0x86, A: 0xff}
	paleBlue      = color.RGBA{R: 0xdb, G: 0xe7, B: 0xf3, A: 0xff}
	lightBlue     = color.RGBA{R: 0xb4, G: 0xcd, B: 0xe8, A: 0xff}
	paleVermilion = color.RGBA{R: 0xfa, G: 0xe3, B: 0xd2, A: 0xff}
	vermilion     = color.RGBA{R: 0xd5, G: 0x5e, A: 0xff}
	grey          = color.Gray{Y: 0x70}
)

var (
	axisLine  = draw.LineStyle{Color: ink, Width: 0.5}
	curveLine = draw.LineStyle{Color: blue, Width: 1}
	edgeLine  = draw.LineStyle{Color: blue, Width: 0.7}
	guideLine = draw.LineStyle{Color: grey, Width: 0.5, Dashes: []vg.Length{2.5, 2}}
	markLine  = draw.LineStyle{Color: vermilion, Width: 0.9}
)

var (
	dot  = draw.GlyphStyle{Color: blue, Radius: 1.9, Shape: circle{filled: true}}
	ring = draw.GlyphStyle{Color: ink, Radius: 2.4, Shape: circle{}}
)

// circle is a glyph of four cubic curves, since vgpdf makes a hexagon of a small arc.
type circle struct{ filled bool }

func (glyph circle) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, centre vg.Point) {
	const pull = 0.5523 // of the control points, in radii
	var path vg.Path
	from := vg.Point{X: style.Radius}
	path.Move(centre.Add(from))
	for range 4 {
		to := vg.Point{X: -from.Y, Y: from.X}
		path.CubeTo(centre.Add(from).Add(to.Scale(pull)), centre.Add(to).Add(from.Scale(pull)), centre.Add(to))
		from = to
	}
	path.Close()
	if glyph.filled {
		c.Fill(path)
		return
	}
	c.SetLineStyle(draw.LineStyle{Color: style.Color, Width: 0.5})
	c.Stroke(path)
}

const labelSize, tickSize = 10, 9

func textStyle(size vg.Length, x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{Color: ink, Font: font.From(plot.DefaultFont, size), XAlign: x, YAlign: y, Handler: lettering}
}

// span is the range of an axis.
type span struct{ lo, hi float64 }

var unit = span{0, 1}

func (s span) length() float64 { return s.hi - s.lo }

func (s span) join(t span) span { return span{min(s.lo, t.lo), max(s.hi, t.hi)} }

// padded widens s by a share of its length on each side, and never leaves it too short to carry ticks.
func (s span) padded(share float64) span {
	room := max(share*s.length(), 1e-12*max(-s.lo, s.hi))
	if room < 1e-290 {
		room = 1
	}
	return span{s.lo - room, s.hi + room}
}

// newPlot returns empty axes in the common style.
func newPlot(xLabel string, x span, yLabel string, y span) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.Legend.TextStyle = textStyle(tickSize, 0, 0)
	styleAxis(&p.X, xLabel, x)
	styleAxis(&p.Y, yLabel, y)
	return p
}

func styleAxis(axis *plot.Axis, label string, s span) {
	axis.Min, axis.Max, axis.Padding = s.lo, s.hi, 0
	axis.Label.Text, axis.Label.Padding = label, 2
	axis.Label.TextStyle = textStyle(labelSize, axis.Label.TextStyle.XAlign, axis.Label.TextStyle.YAlign)
	axis.Tick.Label = textStyle(tickSize, axis.Tick.Label.XAlign, axis.Tick.Label.YAlign)
	axis.Tick.Length, axis.Tick.Marker = 3.5, decimalTicks{most: 6}
}

// painter draws on the data area of a plot; at converts data coordinates.
type painter func(c draw.Canvas, at func(x, y float64) vg.Point)

func (paint painter) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	paint(c, func(dataX, dataY float64) vg.Point { return vg.Point{X: x(dataX), Y: y(dataY)} })
}

// drawIn draws p with its data area exactly on area, framed, and with its axes outside.
func drawIn(p *plot.Plot, area draw.Canvas) {
	outer := area
	for range 4 { // the margins that labels need depend a little on the size
		inner := p.DataCanvas(outer)
		outer.Min = outer.Min.Add(area.Min.Sub(inner.Min))
		outer.Max = outer.Max.Add(area.Max.Sub(inner.Max))
	}
	p.Draw(outer)
	strokeBox(area, axisLine, area.Min, area.Max)
}

// whole is a figure of one plot that fills it.
func whole(p *plot.Plot, width, height vg.Length) Figure {
	return Figure{width, height, func(c draw.Canvas) { drawIn(p, p.DataCanvas(draw.Crop(c, 0, -2, 0, -2))) }}
}

// box returns the part of c that starts at (x, y) from its lower left corner.
func box(c draw.Canvas, x, y, width, height vg.Length) draw.Canvas {
	c.Min = c.Min.Add(vg.Point{X: x, Y: y})
	c.Max = c.Min.Add(vg.Point{X: width, Y: height})
	return c
}

func strokeBox(c draw.Canvas, style draw.LineStyle, lo, hi vg.Point) {
	c.SetLineStyle(style)
	c.Stroke(vg.Rectangle{Min: lo, Max: hi}.Path())
}

func fillBox(c draw.Canvas, fill color.Color, lo, hi vg.Point) {
	c.SetColor(fill)
	c.Fill(vg.Rectangle{Min: lo, Max: hi}.Path())
}

// panelLetter names a panel above its upper left corner.
func panelLetter(area draw.Canvas, letter string) {
	area.FillText(textStyle(labelSize, text.XLeft, text.YBottom), vg.Point{X: area.Min.X, Y: area.Max.Y + 4}, "("+letter+")")
}
