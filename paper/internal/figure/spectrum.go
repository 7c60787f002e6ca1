package figure

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Spectrum draws eigenvalues, by falling size, in the unit disc. The disc that holds all the others is shaded.
func Spectrum(eigenvalues []complex128) Figure { return squarePanel(spectrumPlot(eigenvalues)) }

func spectrumPlot(eigenvalues []complex128) *plot.Plot {
	reach := span{-1.08, 1.08}
	p := newPlot("real part", reach, "imaginary part", reach)
	p.Add(painter(func(c draw.Canvas, at func(x, y float64) vg.Point) {
		round := func(radius float64) (points []vg.Point) {
			for degree := 0.0; degree <= 360; degree += 2 {
				sin, cos := math.Sincos(degree * math.Pi / 180)
				points = append(points, at(radius*cos, radius*sin))
			}
			return points
		}
		c.FillPolygon(paleBlue, round(cmplx.Abs(eigenvalues[len(eigenvalues)-1])))
		c.StrokeLines(guideLine, []vg.Point{at(-1, 0), at(1, 0)}, []vg.Point{at(0, -1), at(0, 1)})
		c.StrokeLines(axisLine, round(1))
		for _, z := range eigenvalues {
			c.DrawGlyph(dot, at(real(z), imag(z)))
		}
	}))
	return p
}
