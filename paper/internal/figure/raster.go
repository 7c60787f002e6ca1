package figure

import (
	"image"
	"image/color"
	"math"
)

// Cells is a set of cells of a grid on the square, sorted by column and then row.
type Cells struct {
	Columns, Rows int
	Column, Row   []int32
}

// window is a part of the square.
type window struct{ x, y span }

var square = window{unit, unit}

// thinnest is the least extent of a cell in a raster, in pixels: two thirds of a point in print.
const thinnest = 4

// raster paints cell i, where it meets w, with the palette's colour shade[i]; shade 0 is the background. A pixel
// takes the highest shade that touches it, never an average, and a cell smaller than thinnest is enlarged to that.
// So no strand is lost, however fine the grid.
func (cells Cells) raster(w window, width, height int, shade []uint8, palette color.Palette) *image.Paletted {
	img := image.NewPaletted(image.Rect(0, 0, width, height), palette)
	for i, s := range shade {
		left, right := pixels(cells.Column[i], cells.Columns, w.x, width)
		if s == 0 || left >= right {
			continue
		}
		bottom, top := pixels(cells.Row[i], cells.Rows, w.y, height)
		for y := bottom; y < top; y++ {
			line := img.Pix[(height-1-y)*img.Stride:]
			for x := left; x < right; x++ {
				line[x] = max(line[x], s)
			}
		}
	}
	return img
}

// pixels returns the range of pixels, out of count across view, for one cell of a grid of the given size.
func pixels(cell int32, size int, view span, count int) (first, end int) {
	lo, hi := float64(cell)/float64(size), float64(cell+1)/float64(size)
	if hi <= view.lo || lo >= view.hi {
		return 0, 0
	}
	lo, hi = (lo-view.lo)/view.length(), (hi-view.lo)/view.length()
	grow := max(thinnest/float64(count)-(hi-lo), 0) / 2
	first = min(max(int(math.Round((lo-grow)*float64(count))), 0), count-1)
	return first, min(max(int(math.Round((hi+grow)*float64(count))), first+1), count)
}

// zoom returns the part of w, smaller by the given factor on each side, that shows the most separate strands: the
// most vertical runs of cells with a shade.
func (cells Cells) zoom(w window, factor int, shade []uint8) window {
	const substeps = 4 // places tried for each length of the part
	size := factor * substeps
	runs := make([]int, size*size)
	for i, s := range shade {
		continues := i > 0 && shade[i-1] != 0 && cells.Column[i-1] == cells.Column[i] && cells.Row[i-1]+1 == cells.Row[i]
		x := ((float64(cells.Column[i])+0.5)/float64(cells.Columns) - w.x.lo) / w.x.length()
		y := ((float64(cells.Row[i])+0.5)/float64(cells.Rows) - w.y.lo) / w.y.length()
		if s != 0 && !continues && x >= 0 && x < 1 && y >= 0 && y < 1 {
			runs[int(x*float64(size))*size+int(y*float64(size))]++
		}
	}
	rowWeight := [substeps]int{2, 3, 3, 2} // centres the strands
	best, bestX, bestY := -1, 0, 0
	for x := range size - substeps + 1 {
		for y := range size - substeps + 1 {
			score := 0
			for k := range substeps * substeps {
				score += rowWeight[k%substeps] * runs[(x+k/substeps)*size+y+k%substeps]
			}
			if score > best {
				best, bestX, bestY = score, x, y
			}
		}
	}
	part := func(s span, start int) span {
		step := s.length() / float64(size)
		return span{s.lo + float64(start)*step, s.lo + float64(start+substeps)*step}
	}
	return window{part(w.x, bestX), part(w.y, bestY)}
}

// windows returns the square and one or two nested zooms, as deep as the grid resolves.
func (cells Cells) windows(shade []uint8) []window {
	const fewestRows, deepest = 64, 8
	factor := min(max(cells.Rows/fewestRows, 2), deepest)
	views := []window{square, cells.zoom(square, factor, shade)}
	if cells.Rows >= fewestRows*deepest*deepest {
		views = append(views, cells.zoom(views[1], deepest, shade))
	}
	return views
}

// shades is the number of colours on the scale of densities.
const shades = 64

// densityPalette is white, and then a scale whose lightness falls steadily from a colour that still shows on white.
func densityPalette() color.Palette {
	stops := [][3]float64{{0xf0, 0xb8, 0x3c}, {0x5e, 0xb5, 0x62}, {0x21, 0x84, 0x8d}, {0x33, 0x4a, 0x8b}, {0x2c, 0x06, 0x48}}
	palette := color.Palette{paperWhite}
	for i := range shades {
		at := float64(i*(len(stops)-1)) / (shades - 1)
		k := min(int(at), len(stops)-2)
		mix := func(channel int) uint8 {
			return uint8(math.Round(stops[k][channel] + (at-float64(k))*(stops[k+1][channel]-stops[k][channel])))
		}
		palette = append(palette, color.RGBA{R: mix(0), G: mix(1), B: mix(2), A: 0xff})
	}
	return palette
}

// densityShades gives each cell with mass a shade by the decimal logarithm of its density, on a rectangle of that
// area, and returns the range of that logarithm on the scale. Densities below the range take the first shade.
func (cells Cells) densityShades(mass []float64, area float64) ([]uint8, span) {
	const decades = 2
	perArea, greatest := float64(cells.Columns)*float64(cells.Rows)/area, 0.0
	for _, m := range mass {
		greatest = max(greatest, m)
	}
	top := math.Log10(greatest * perArea)
	scale := span{top - decades, top}
	shade := make([]uint8, len(mass))
	for i, m := range mass {
		if m > 0 {
			level := (math.Log10(m*perArea) - scale.lo) / decades * shades
			shade[i] = 1 + uint8(min(max(level, 0), shades-1))
		}
	}
	return shade, scale
}
