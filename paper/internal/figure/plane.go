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

func (cells Cells) panels(frame publication.Frame, shade []uint8, palette color.Palette) Figure {
	return panels(frame, cells.windows(shade), func(w window, width, height int) image.Image {
		return cells.raster(w, width, height, shade, palette)
	})
}

// resolution is the number of pixels across a panel: over 400 to the inch.
const resolution = 1080

// panels draws the first view on the left and the others on the right, each marked in the panel before it.
func panels(frame publication.Frame, views []window, raster func(w window, width, height int) image.Image) Figure {
	const gap vg.Length = 32 // between two zooms
	zooms := len(views) - 1
	plots := make([]*plot.Plot, len(views))
	for i, view := range views {
		height := resolution
		p := newPlot("$x$", along(frame.X, view.x), "$y$", along(frame.Y, view.y))
		if i > 0 {
			height = resolution * (12 - zooms) / (11 * zooms)
			p.X.Tick.Marker, p.Y.Tick.Marker = decimalTicks{most: 5}, decimalTicks{most: 8 - 2*zooms}
		}
		if i > 0 && i < zooms {
			p.X.Label.Text = ""
		}
		img := raster(view, resolution-i, height) // the widths differ: see sortPDFObjects
		paintWindow(p, view, func(c draw.Canvas, at func(x, y float64) vg.Point) {
			c.DrawImage(c.Rectangle, img)
			if i < zooms {
				next := views[i+1]
				strokeBox(c, markLine, at(next.x.lo, next.y.lo), at(next.x.hi, next.y.hi))
			}
		})
		plots[i] = p
	}
	if zooms == 0 {
		return squarePanel(plots[0])
	}
	return Figure{pageWidth, panelSide + axisHeight + 22, func(c draw.Canvas) {
		area, right := twoColumns(c, plots[0], plots[1:])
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
