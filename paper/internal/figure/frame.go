package figure

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/ergocert/ergocert/internal/publication"
)

// along returns a part of [0,1] in the user's coordinate.
func along(axis publication.Axis, s span) span { return span{axis.At(s.lo), axis.At(s.hi)} }

// paintWindow adds a painter that works in the coordinates of w, whatever those of the axes are. So data on the unit
// square go as they are under the user's axes.
func paintWindow(p *plot.Plot, w window, paint painter) {
	p.Add(painter(func(c draw.Canvas, _ func(x, y float64) vg.Point) {
		paint(c, func(x, y float64) vg.Point {
			return vg.Point{
				X: c.Min.X + vg.Length(float64((x-w.x.lo)/w.x.length()*float64(c.Size().X))),
				Y: c.Min.Y + vg.Length(float64((y-w.y.lo)/w.y.length()*float64(c.Size().Y))),
			}
		})
	}))
}

// The side of a square panel in a figure of two, and the room for an axis beside it and below it.
const (
	panelSide  vg.Length = 184
	axisWidth  vg.Length = 36
	axisHeight vg.Length = 28
)

// leftRoom is the room that the vertical axis of p needs, which grows with the length of its labels.
func leftRoom(p *plot.Plot, c draw.Canvas) vg.Length {
	return max(axisWidth, p.DataCanvas(c).Min.X-c.Min.X)
}

// squarePanel is a figure of one square plot, a column wide.
func squarePanel(p *plot.Plot) Figure {
	return Figure{columnWidth, panelSide + axisHeight + 12, func(c draw.Canvas) {
		left := leftRoom(p, c)
		side := panelSide + axisWidth - left
		drawIn(p, box(c, left, axisHeight, side, side))
	}}
}

// twoColumns returns the areas of a square plot, and of the plots that stand in a column to its right.
func twoColumns(c draw.Canvas, first *plot.Plot, others []*plot.Plot) (left, right draw.Canvas) {
	const between, end = 8, 12
	firstRoom, room := leftRoom(first, c), vg.Length(0)
	for _, p := range others {
		room = max(room, leftRoom(p, c))
	}
	side := min((c.Size().X-firstRoom-room-between-end)/2, panelSide)
	return box(c, firstRoom, axisHeight, side, side), box(c, firstRoom+side+between+room, axisHeight, side, side)
}
