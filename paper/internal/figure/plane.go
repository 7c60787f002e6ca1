package figure

import (
	"image"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// CellSet draws the cells, whole and zoomed.
func CellSet(cells Cells) Figure {
	return panels(cells, slices.Repeat([]uint8{1}, len(cells.Row)), color.Palette{paperWhite, blue})
}

// Measure draws the density of the masses on the cells, whole and zoomed, above its colour scale.
func Measure(cells Cells, mass []float64) Figure {
	const scaleHeight = 32
	shade, scale := cells.densityShades(mass)
	palette := densityPalette()
	above := panels(cells, shade, palette)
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

// panels draws the square on the left and its zooms on the right, each marked in the panel before it.
func panels(cells Cells, shade []uint8, palette color.Palette) Figure {
	const (
		resolution           = 1080 // pixels across a panel: over 400 to the inch
		side       vg.Length = panelSide - 4
		gap        vg.Length = 32 // between two zooms
	)
	views := cells.windows(shade)
	zooms := len(views) - 1
	plots := make([]*plot.Plot, len(views))
	for i, view := range views {
		height := resolution
		p := newPlot("$x$", view.x, "$y$", view.y)
		if i > 0 {
			height = resolution / zooms
			p.X.Tick.Marker, p.Y.Tick.Marker = decimalTicks{most: 5}, decimalTicks{most: 8 - 2*zooms}
		}
		if i > 0 && i < zooms {
			p.X.Label.Text = ""
		}
		img := cells.raster(view, resolution-i, height, shade, palette) // the widths differ: see sortPDFObjects
		p.Add(painter(func(c draw.Canvas, at func(x, y float64) vg.Point) {
			c.DrawImage(c.Rectangle, img)
			if i < zooms {
				next := views[i+1]
				strokeBox(c, markLine, at(next.x.lo, next.y.lo), at(next.x.hi, next.y.hi))
			}
		}))
		plots[i] = p
	}
	return Figure{pageWidth, side + axisHeight + 22, func(c draw.Canvas) {
		zoomHeight := (side+gap)/vg.Length(zooms) - gap
		for i, p := range plots {
			area := box(c, axisWidth, axisHeight, side, side)
			if i > 0 {
				area = box(c, 2*axisWidth+side+14, axisHeight+vg.Length(zooms-i)*(zoomHeight+gap), side, zoomHeight)
			}
			drawIn(p, area)
			panelLetter(area, string(rune('a'+i)))
		}
	}}
}
