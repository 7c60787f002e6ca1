package figure

import (
	"image"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/ergocert/ergocert/internal/publication"
)

// CellSet draws the cells, whole and zoomed.
func CellSet(frame publication.Frame, cells Cells) Figure {
	return cells.panels(frame, slices.Repeat([]uint8{1}, len(cells.Row)), color.Palette{paperWhite, blue})
}

// Measure draws the density of the masses on the cells, whole and zoomed, above its colour scale.
func Measure(frame publication.Frame, cells Cells, mass []float64) Figure {
	const scaleHeight = 32
	shade, scale := cells.densityShades(mass, frame.X.Length*frame.Y.Length)
	palette := densityPalette()
	above := cells.panels(frame, shade, palette)
	bar := colourScale(palette, scale)
	return Figure{above.width, above.height + scaleHeight, func(c draw.Canvas) {
		above.draw(draw.Crop(c, 0, 0, scaleHeight, 0))
		area := box(c, c.Size().X/2-60, 17, 180, 7)
		drawIn(bar, area)
		c.FillText(textStyle(tickSize, text.XRight, text.YBottom), area.Min.Add(vg.Point{X: -8}), "mass per unit area")
	}}
}

func colourScale(palette color.Palette, scale span) *plot.Plot {
	p := newPlot("", scale, "", unit)
	p.HideY()
	p.X.Tick.Marker = powerTicks{"10", 6}
	strip := image.NewPaletted(image.Rect(0, 0, shades, 1), palette)
	for i := range strip.Pix {
		strip.Pix[i] = uint8(i + 1)
	}
	p.Add(painter(func(c draw.Canvas, _ func(x, y float64) vg.Point) { c.DrawImage(c.Rectangle, strip) }))
	return p
}

// panels draws the rectangle on the left and its zooms on the right.
func (cells Cells) panels(frame publication.Frame, shade []uint8, palette color.Palette) Figure {
	const gap vg.Length = 32 // between two zooms
	views := cells.windows(shade)
	zooms := len(views) - 1
	plots := nested(frame, views, func(i, width int) image.Image {
		if i == 0 {
			return cells.raster(views[i], width, resolution, shade, palette)
		}
		return cells.raster(views[i], width, resolution/zooms, shade, palette)
	})
	for i, p := range plots[1:] {
		if p.Y.Tick.Marker = (decimalTicks{most: 8 - 2*zooms}); i+1 < zooms {
			p.X.Label.Text = ""
		}
	}
	return Figure{pageWidth, rowHeight, func(c draw.Canvas) {
		area, right := twoColumns(c, plots[:1], plots[1:])
		zoomHeight := (right.Size().Y+gap)/vg.Length(zooms) - gap
		for i, p := range plots {
			if i > 0 {
				area = box(right, 0, vg.Length(zooms-i)*(zoomHeight+gap), right.Size().X, zoomHeight)
			}
			drawIn(p, area)
			panelLetter(area, string(rune('a'+i)))
		}
	}}
}

// resolution is the number of pixels across a panel: over 400 to the inch.
const resolution = 1080

// nested returns a plot of each view, with its raster and a box round the next view.
func nested(frame publication.Frame, views []window, raster func(i, width int) image.Image) []*plot.Plot {
	plots := make([]*plot.Plot, len(views))
	for i, view := range views {
		p := newPlot("$x$", along(frame.X, view.x), "$y$", along(frame.Y, view.y))
		if i > 0 {
			p.X.Tick.Marker = decimalTicks{most: 5 - i/3} // deep in, the labels are long
		}
		img := raster(i, resolution-i) // the widths differ: see sortPDFObjects
		paintWindow(p, view, func(c draw.Canvas, at func(x, y float64) vg.Point) {
			c.DrawImage(c.Rectangle, img)
			if i+1 < len(views) {
				next := views[i+1]
				lo, hi := at(next.x.lo, next.y.lo), at(next.x.hi, next.y.hi)
				rim := vg.Point{X: 0.5, Y: 0.5} // so that the line hides nothing in a small box
				strokeBox(c, markLine, lo.Sub(rim), hi.Add(rim))
			}
		})
		plots[i] = p
	}
	return plots
}
