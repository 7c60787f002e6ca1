package figure

import (
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/ergocert/ergocert/internal/publication"
)

// Survivors draws, row under row, the points that survive one step, two steps, and so on.
func Survivors(axis publication.Axis, sets [][]publication.Range) Figure {
	return whole(survivorsPlot(axis, sets), pageWidth, 2.5*vg.Inch)
}

func survivorsPlot(axis publication.Axis, sets [][]publication.Range) *plot.Plot {
	const thinnest = 0.15 // in points, so that no interval is lost
	rows := span{-float64(len(sets)) - 0.6, -0.4}
	p := newPlot("$x$", along(axis, unit), "steps survived", rows)
	var ticks plot.ConstantTicks
	for n := 1; n <= len(sets); n++ {
		ticks = append(ticks, plot.Tick{Value: float64(-n), Label: strconv.Itoa(n)})
	}
	p.Y.Tick.Marker = ticks
	paintWindow(p, window{unit, rows}, func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for i, set := range sets {
			var row vg.Path
			for _, r := range set {
				lo, hi := at(r.Lo, -float64(i)-1.35), at(r.Hi, -float64(i)-0.65)
				hi.X = max(hi.X, lo.X+thinnest)
				row = append(row, vg.Rectangle{Min: lo, Max: hi}.Path()...)
			}
			if c.SetColor(blue); len(row) > 0 {
				c.Fill(row)
			}
		}
	})
	return p
}
