package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/ergocert/ergocert/internal/publication"
)

// curve samples one piece of the map: T(x[i]) and, for a map with a G, G(x[i],0) and G(x[i],1).
type curve struct{ x, t, bottom, top []float64 }

// sampleCurve takes points that crowd towards the ends of the piece, where it may be singular.
func sampleCurve(piece publication.Piece, count int) (c curve) {
	for i := range count + 1 {
		u := float64(i) / float64(count)
		share := float64(u*u) * (3 - float64(2*u))
		x := piece.Lo + float64((piece.Hi-piece.Lo)*min(max(share, 1e-12), 1-1e-12))
		t, bottom, top := piece.T(x), 0.0, 0.0
		if piece.G != nil {
			bottom, top = piece.G(x, 0), piece.G(x, 1)
		}
		if math.Abs(t+bottom+top) < 1e6 {
			c = curve{append(c.x, x), append(c.t, t), append(c.bottom, bottom), append(c.top, top)}
		}
	}
	return c
}

func sampleCurves(pieces []publication.Piece) (curves []curve) {
	for _, piece := range pieces {
		if c := sampleCurve(piece, max(8, 600/len(pieces), int(300*(piece.Hi-piece.Lo)))); len(c.x) > 0 {
			curves = append(curves, c)
		}
	}
	return curves
}

// Map draws the graph of T and, for a map with a G, the image of the rectangle beside it.
func Map(m *publication.Material) Figure {
	if m.Graph[0].G == nil {
		return squarePanel(graphPlot(m))
	}
	return squarePanels(graphPlot(m), rectangleImage(m.Frame, sampleCurves(m.Graph)))
}

// graphPlot draws T over the band of its noise, or over the places from which orbits escape.
func graphPlot(m *publication.Material) *plot.Plot {
	curves := sampleCurves(m.Graph)
	graph := newPlot("$x$", along(m.Frame.X, unit), "$T$($x$)", along(m.Frame.X, unit))
	paintWindow(graph, square, func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for _, r := range m.Escapes {
			fillBox(c, paleVermilion, at(r.Lo, 0), at(r.Hi, 1))
		}
		for _, curve := range curves {
			drawNoise(c, at, curve, m.Noise)
		}
		c.StrokeLines(guideLine, []vg.Point{at(0, 0), at(1, 1)})
		style, room := curveLine, draw.Crop(c, 0, 0, -0.25, 0.25) // rounding must not cut what runs along an edge
		for _, curve := range curves {                            // narrow pieces must not merge
			style.Width = vg.Length(min(1, max(48/float64(len(curves)), 48*(curve.x[len(curve.x)-1]-curve.x[0]))))
			c.StrokeLines(style, room.ClipLinesY(polyline(curve.x, curve.t, at))...)
		}
	})
	return graph
}

// drawNoise fills the band round a curve, and brings back what leaves the interval.
func drawNoise(c draw.Canvas, at func(x, y float64) vg.Point, curve curve, noise *publication.Noise) {
	if noise == nil {
		return
	}
	for turn := math.Floor(slices.Min(curve.t) + max(noise.Lo, -2)); turn <= min(slices.Max(curve.t)+min(noise.Hi, 2), 64); turn++ {
		edge := func(offset float64) []vg.Point {
			return polyline(curve.x, curve.t, func(x, t float64) vg.Point {
				if t = min(max(t+offset-turn, 0), 1); !noise.Wraps && math.Mod(turn, 2) != 0 {
					t = 1 - t
				}
				return at(x, t)
			})
		}
		upper := edge(noise.Hi)
		slices.Reverse(upper)
		c.FillPolygon(lightBlue, append(edge(noise.Lo), upper...))
	}
}

// rectangleImage draws F(Q). All outlines go over all fills, so that images that overlap are seen to.
func rectangleImage(frame publication.Frame, curves []curve) *plot.Plot {
	p := newPlot("$x$", along(frame.X, unit), "$y$", along(frame.Y, unit))
	paintWindow(p, square, func(c draw.Canvas, at func(x, y float64) vg.Point) {
		var borders [][]vg.Point
		for _, curve := range curves {
			top := polyline(curve.t, curve.top, at)
			slices.Reverse(top)
			border := append(polyline(curve.t, curve.bottom, at), top...)
			c.FillPolygon(paleBlue, border)
			borders = append(borders, append(border, border[0]))
		}
		c.StrokeLines(draw.LineStyle{Color: blue, Width: 0.7}, borders...)
	})
	return p
}

func polyline(xs, ys []float64, at func(x, y float64) vg.Point) []vg.Point {
	points := make([]vg.Point, len(xs))
	for i := range xs {
		points[i] = at(xs[i], ys[i])
	}
	return points
}
