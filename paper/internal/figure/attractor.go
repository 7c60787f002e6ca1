package figure

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot"

	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/paper/internal/attractor"
)

// Attractor draws the attractor, whole and in up to three nested zooms, each traced at the resolution of its pixels.
func Attractor(frame publication.Frame, a *attractor.Attractor) Figure {
	views := []window{square}
	for view := attractor.Whole; len(views) < 4; {
		var found bool
		if view, found = a.Zoom(view); !found {
			break
		}
		views = append(views, window{span{view.X.Lo, view.X.Hi}, span{view.Y.Lo, view.Y.Hi}})
	}
	// Each column costs a search, and strands are seldom steep, so the pixels are wider than they are high.
	raster := func(i, width int) image.Image { return trace(a, views[i], width-resolution/3, resolution) }
	return squarePanels(nested(frame, views, raster)...)
}

// attractorPlot is the first panel of Attractor.
func attractorPlot(m *publication.Material) *plot.Plot {
	whole := func(_, _ int) image.Image {
		return trace(attractor.New(m.Pieces, m.Support), square, resolution/2, resolution/2)
	}
	return nested(m.Frame, []window{square}, whole)[0]
}

// tints is the number of steps from white to blue, with which the edges of a strand are smoothed.
const tints = 7

func trace(a *attractor.Attractor, w window, width, height int) *image.Paletted {
	const thickness = 2.5 // the least of a strand, in pixels
	var palette color.Palette
	for i := range tints + 1 {
		mix := func(channel uint8) uint8 { return uint8(0xff - (0xff-int(channel))*i/tints) }
		palette = append(palette, color.RGBA{R: mix(blue.R), G: mix(blue.G), B: mix(blue.B), A: 0xff})
	}
	img := image.NewPaletted(image.Rect(0, 0, width, height), palette)
	dx, dy := w.x.length()/float64(width), w.y.length()/float64(height)
	for column := range width {
		x := w.x.lo + float64((float64(column)+0.5)*dx)
		for _, strand := range attractor.Merge(a.Strands(x, dx, attractor.Span{Lo: w.y.lo, Hi: w.y.hi}, 2*dy), dy) {
			lo, hi := (strand.Lo-w.y.lo)/dy, (strand.Hi-w.y.lo)/dy
			grow := float64(max(thickness-(hi-lo), 0) / 2)
			lo, hi = max(lo-grow, 0), min(hi+grow, float64(height))
			for row := math.Floor(lo); row < hi; row++ {
				pixel := &img.Pix[(height-1-int(row))*img.Stride+column]
				*pixel = max(*pixel, uint8(math.Round(tints*(min(hi, row+1)-max(lo, row)))))
			}
		}
	}
	return img
}
