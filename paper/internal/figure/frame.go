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

// rowHeight is that of a row of two square panels, with their axes and letters.
const rowHeight = panelSide + axisHeight + 22

// leftRoom is the room that the vertical axes of the plots need, which grows with the length of their labels.
func leftRoom(c draw.Canvas, plots ...*plot.Plot) vg.Length {
	room := axisWidth
	for _, p := range plots {
		room = max(room, p.DataCanvas(c).Min.X-c.Min.X)
	}
	return room
}

// squarePanel is a figure of one square plot, a column wide.
func squarePanel(p *plot.Plot) Figure {
	return Figure{columnWidth, panelSide + axisHeight + 12, func(c draw.Canvas) {
		left := leftRoom(c, p)
		side := panelSide + axisWidth - left
		drawIn(p, box(c, left, axisHeight, side, side))
	}}
}

// twoColumns returns two square areas at the foot of c, each with room for the axes of the plots of its column.
func twoColumns(c draw.Canvas, first, second []*plot.Plot) (left, right draw.Canvas) {
	const between, end = 8, 12
	firstRoom, secondRoom := leftRoom(c, first...), leftRoom(c, second...)
	side := min((c.Size().X-firstRoom-secondRoom-between-end)/2, panelSide)
	return box(c, firstRoom, axisHeight, side, side), box(c, firstRoom+side+between+secondRoom, axisHeight, side, side)
}

// squarePanels is a figure of square plots, two in a row, with their letters.
func squarePanels(plots ...*plot.Plot) Figure {
	if len(plots) == 1 {
		return squarePanel(plots[0])
	}
	var columns [2][]*plot.Plot
	for i, p := range plots {
		columns[i%2] = append(columns[i%2], p)
	}
	rows := len(columns[0])
	return Figure{pageWidth, vg.Length(rows) * rowHeight, func(c draw.Canvas) {
		left, right := twoColumns(c, columns[0], columns[1])
		for i, p := range plots {
			side := left.Size().X
			area := box([]draw.Canvas{left, right}[i%2], 0, vg.Length(rows-1-i/2)*rowHeight, side, side)
			drawIn(p, area)
			panelLetter(area, string(rune('a'+i)))
		}
	}}
}
