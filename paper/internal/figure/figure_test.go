package figure

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/color"
	"image/png"
	"io"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/paper/internal/attractor"
)

var frame = publication.Frame{X: publication.Axis{Origin: 30, Length: 5}, Y: publication.Axis{Origin: -1, Length: 2}}

// strands returns cells that fill the given rows of every column.
func strands(columns, rows int, filled ...int32) Cells {
	cells := Cells{Columns: columns, Rows: rows}
	for column := range int32(columns) {
		for _, row := range filled {
			cells.Column, cells.Row = append(cells.Column, column), append(cells.Row, row)
		}
	}
	return cells
}

func TestFiguresAreWellFormedAndRepeatable(t *testing.T) {
	baker := []publication.Piece{{
		Hi: 1, T: func(x float64) float64 { return x }, Slope: func(float64) float64 { return 2 },
		Preimage: func(t float64) (float64, bool) { return t / 2, true }, G: func(_, y float64) float64 { return y / 3 },
	}}
	fine := strands(4, 1<<15, 0, 100, 102, 1<<15-1)
	correlation, _ := Correlation([]float64{0.5, 0.25, 0.125}, []float64{0.25, 0.0625, 0}, 2)
	for name, f := range map[string]Figure{
		"map":          Map(&publication.Material{Frame: frame, Graph: []publication.Piece{{Hi: 1, T: math.Sqrt}}}),
		"skew product": Map(&publication.Material{Frame: frame, Graph: baker}),
		"one strand":   Attractor(frame, attractor.New(baker, func(float64) float64 { return 1 })),
		"density":      Density(&publication.Material{Frame: frame, Density: uniform}),
		"measure":      Measure(frame, fine, slices.Repeat([]float64{1.0 / 16}, 16)),
		"one cell":     CellSet(frame, strands(1, 1, 0)),
		"zero":         Autocovariance("a", []Sample{{}}),
		"signs":        Autocovariance("a", []Sample{{0, 0, 1, 1, 1e-130}, {1, 1, -2, -1, 1}, {2, 2, -1e-9, 1e-9, 2e-9}}),
		"correlation":  correlation,
		"dimension":    Dimensions([]Value{{Label: "proved", Text: "1.5", Lo: 1.5, Hi: 1.5}}),
		"one value":    Sweep("a$_{", strings.Repeat("n", 999), []Sample{{}}, nil),
		"huge values":  Sweep("a", "b", []Sample{{-1e300, -1e300, -1e300, 1e300, 1e300}, {1, 1e300, 0, 1e-300, 1e-300}}, []Sample{{From: -1, To: 1}}),
	} {
		t.Run(name, func(t *testing.T) {
			for _, encode := range []func() ([]byte, error){f.PDF, f.SVG} {
				first, errFirst := encode()
				second, errSecond := encode()
				if err := errors.Join(errFirst, errSecond); err != nil {
					t.Fatal(err)
				}
				if !bytes.Equal(first, second) || bytes.Contains(first, []byte("Date (")) {
					t.Error("the bytes depend on more than the data")
				}
			}
			svg, _ := f.SVG()
			for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
				token, err := decoder.Token()
				if errors.Is(err, io.EOF) {
					break
				} else if err != nil {
					t.Fatal(err)
				}
				if element, ok := token.(xml.StartElement); ok && element.Name.Local != "image" {
					for _, attribute := range element.Attr {
						if strings.Contains(attribute.Value, "NaN") || strings.Contains(attribute.Value, "Inf") {
							t.Fatalf("not finite: %.80s", attribute.Value)
						}
					}
				}
			}
		})
	}
}

func TestRasterKeepsThinStrands(t *testing.T) {
	const side, rows = 1080, 1 << 22
	cells := strands(1, rows, 0, rows/2, rows/2+1, rows-1)
	img := cells.raster(square, side, side, []uint8{1, 3, 1, 2}, slices.Repeat(color.Palette{paperWhite}, 4))
	painted := map[int]uint8{}
	for y := range side {
		if shade := img.ColorIndexAt(side/2, y); shade != 0 {
			painted[y] = shade
		}
	}
	if painted[0] != 2 || painted[side-1] != 1 || painted[side/2] != 3 || painted[side/2-1] != 3 || len(painted) > 10 {
		t.Errorf("painted rows: %v", painted)
	}
}

// Poppler, where it is installed, shows on which side of the page a strand near y = 1 has landed.
func TestPDFImagesAreUpright(t *testing.T) {
	if _, err := exec.LookPath("pdftoppm"); err != nil {
		t.Skip(err)
	}
	pdf, err := CellSet(frame, strands(1, 8, 7)).PDF()
	if err != nil {
		t.Fatal(err)
	}
	render := exec.CommandContext(t.Context(), "pdftoppm", "-png", "-r", "72", "-")
	render.Stdin = bytes.NewReader(pdf)
	rendered, err := render.Output()
	if err != nil {
		t.Fatal(err)
	}
	page, err := png.Decode(bytes.NewReader(rendered))
	if err != nil {
		t.Fatal(err)
	}
	if near := page.At(100, 35); color.GrayModel.Convert(near).(color.Gray).Y > 0x80 {
		t.Errorf("the top row of the first panel is blank: %v", near)
	}
}

func TestZoomFindsTheStrands(t *testing.T) {
	cells := strands(16, 1024, 100, 101, 102, 103, 104, 105, 800, 803, 809)
	view := cells.zoom(square, 8, slices.Repeat([]uint8{1}, len(cells.Row)))
	if view.y.lo > 800.0/1024 || view.y.hi < 810.0/1024 || view.y.length() != 0.125 {
		t.Errorf("the zoom is %v", view)
	}
}

func TestDensityKeepsANarrowPeak(t *testing.T) {
	lo, hi := []float64{0, 0.3, 0.3 + 1e-12}, []float64{0.3, 0.3 + 1e-12, 1}
	xs, ys := thin(sample(&publication.Piecewise{Lo: lo, Hi: hi, Coefficients: [][]float64{{1, 7, 1}, {0, 2, -0.5}}}))
	if slices.Max(ys) != 9 || ys[len(ys)-1] != 0.5 || !slices.IsSorted(xs) || len(xs) > 2*strips+4 {
		t.Errorf("%d points, from %g to %g", len(xs), slices.Min(ys), slices.Max(ys))
	}
}

func TestCorrelationNeedsTwoPoints(t *testing.T) {
	if _, ok := Correlation([]float64{1, -1, 0.5}, []float64{1, 1, 0}, 1); ok {
		t.Error("drew a fit to one point")
	}
	if _, ok := Correlation([]float64{1, 0.5}, []float64{1, 0.5}, math.NaN()); ok {
		t.Error("drew a fit without a slope")
	}
}

func TestTickLabels(t *testing.T) {
	for s, want := range map[span][]string{
		{0, 1}:           {"0", "0.2", "0.4", "0.6", "0.8", "1.0"},
		{1.2358, 1.2418}: {"1.236", "1.238", "1.240"},
		{-3, -0.4}:       {"−3.0", "−2.5", "−2.0", "−1.5", "−1.0", "−0.5"},
		{0, 2.5e-9}:      {"0", "0.5·10^{−9}", "1.0·10^{−9}", "1.5·10^{−9}", "2.0·10^{−9}", "2.5·10^{−9}"},
	} {
		var got []string
		for _, tick := range (decimalTicks{most: 6}).Ticks(s.lo, s.hi) {
			got = append(got, tick.Label)
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%v: %s", s, diff)
		}
	}
}

func TestDensityIsInTheUsersCoordinates(t *testing.T) {
	p := densityPlot(&publication.Material{Frame: frame, Density: uniform})
	if p.X.Min != 30 || p.X.Max != 35 || p.Y.Max < 0.2 || p.Y.Max > 0.25 {
		t.Errorf("the uniform density on [30,35] has the axes [%g, %g] and [0, %g]", p.X.Min, p.X.Max, p.Y.Max)
	}
}

func TestABandBreaksAtAGap(t *testing.T) {
	points, bands := joinRanges([]Sample{{From: 3, To: 4}, {From: 1, To: 2}, {From: 0, To: 1}, {From: 5, To: 5}})
	if len(points) != 1 || len(bands) != 2 || len(bands[0]) != 2 || bands[1][0].From != 3 {
		t.Errorf("got the points %v and the bands %v", points, bands)
	}
}

var uniform = &publication.Piecewise{Lo: []float64{0}, Hi: []float64{1}, Coefficients: [][]float64{{1}}}
