package ulam

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/plane"
	"github.com/ergocert/ergocert/stages/internal/testmaps"
)

// wholeSquare is every cell of a grid, a set that any F maps into itself.
func wholeSquare(columns, rows grid.Grid) *plane.Cells {
	cells := &plane.Cells{Columns: columns, Rows: rows, Start: []int32{0}}
	for range columns {
		for row := range int32(rows) {
			cells.Row = append(cells.Row, row)
		}
		cells.Start = append(cells.Start, int32(len(cells.Row)))
	}
	return cells
}

// denseRows assembles a matrix, checks its form, and returns its rows with their bounds.
func denseRows(t *testing.T, branches []string, cells *plane.Cells, iterate int) (rows [][]float64, bounds []float64) {
	t.Helper()
	m, bounds, err := assemble(t.Context(), testmaps.System(t, branches...), cells, iterate, func(int) {})
	if err != nil {
		t.Fatal(err)
	}
	for range cells.Count() {
		rows = append(rows, make([]float64, cells.Count()))
	}
	for k, p := range m.Probability {
		if !(p > 0) || k > 0 && slices.Compare([]int32{m.Source[k-1], m.Target[k-1]}, []int32{m.Source[k], m.Target[k]}) >= 0 {
			t.Fatalf("entry %d is not positive, or out of order", k)
		}
		rows[m.Source[k]][m.Target[k]] = p
	}
	for i, row := range rows {
		if sum := distance(row, make([]float64, len(row))); !(math.Abs(sum-1) < 1e-14) {
			t.Fatalf("row %d sums to %v", i, sum)
		}
	}
	return rows, bounds
}

func distance(a, b []float64) (sum float64) {
	for i := range a {
		sum += math.Abs(a[i] - b[i])
	}
	return sum
}

func TestBakerRowsAreExact(t *testing.T) {
	const columns, height = 8, 16
	for iterate := 1; iterate <= 3; iterate++ {
		rows, bounds := denseRows(t, testmaps.Baker, wholeSquare(columns, height), iterate)
		for i, got := range rows {
			want, parts := make([]float64, len(got)), 1<<iterate
			for part := range parts {
				x, row := i/height*parts+part, i%height // x is in units of 1/(columns·parts)
				for range iterate {
					x, row = 2*x%(columns*parts), row/4+12*(2*x/(columns*parts))
				}
				want[x/parts*height+row] += 1 / float64(parts)
			}
			if d := distance(got, want); !(d < 1e-12 && bounds[i] < 2e-4) {
				t.Fatalf("iterate %d: row %d is off by %v, with the bound %v", iterate, i, d, bounds[i])
			}
		}
	}
}

// G ≤ ½ where y ≤ 1 − x², so the lower row takes the area under a parabola.
func TestCurvedCrossingIsWithinItsBound(t *testing.T) {
	rows, bounds := denseRows(t, []string{"0; 1; 2*x mod1; (y + x^2)/2"}, wholeSquare(1, 2), 1)
	under := 4.0 / 3 * math.Sqrt(0.125) // share of the upper cell
	for i, share := range []float64{4.0/3 - under, under} {
		if d := distance(rows[i], []float64{share, 1 - share}); !(d <= bounds[i]/2 && bounds[i] < 0.01) {
			t.Errorf("row %d is off by %v, with the bound %v", i, d, bounds[i])
		}
	}
}

func TestRowsAgreeWithSampling(t *testing.T) {
	const samples = 10000 // in each cell, on a jittered Fibonacci lattice
	for name, branches := range testmaps.SkewProducts {
		system := testmaps.System(t, branches...)
		for _, test := range []struct {
			columns, rows grid.Grid
			iterate       int
		}{{1, 1, 1}, {1, 9, 1}, {7, 5, 1}, {8, 4, 2}} {
			random := rand.New(rand.NewPCG(9, 10))
			cells := wholeSquare(test.columns, test.rows)
			rows, bounds := denseRows(t, branches, cells, test.iterate)
			for i, got := range rows {
				x, y := cells.Columns.Cell(i/int(test.rows)), cells.Rows.Cell(i%int(test.rows))
				sampled := make([]float64, len(got))
				for k := range samples {
					nextX, nextY := testmaps.Apply(system, test.iterate,
						x.Lo+x.Width()*(float64(k)+random.Float64())/samples,
						y.Lo+y.Width()*math.Mod(float64(k)*math.Phi, 1))
					target, _ := cells.Find(cells.Columns.Locate(nextX), cells.Rows.Locate(nextY))
					sampled[target] += 1.0 / samples
				}
				if d := distance(got, sampled); !(d < 0.01 && bounds[i] < 0.05) {
					t.Fatalf("%s, %+v: row %d is %v from the sampled one, with the bound %v", name, test, i, d, bounds[i])
				}
			}
		}
	}
}

func TestMatrixDoesNotDependOnTheCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	rows, bounds := denseRows(t, testmaps.SkewLorenz, wholeSquare(32, 8), 2)
	runtime.GOMAXPROCS(5)
	again, boundsAgain := denseRows(t, testmaps.SkewLorenz, wholeSquare(32, 8), 2)
	if !cmp.Equal(rows, again) || !cmp.Equal(bounds, boundsAgain) {
		t.Error("the results differ")
	}
}

func TestHugeIterateIsRefused(t *testing.T) {
	system := testmaps.System(t, "0; 1; 20*x mod1; y/2")
	_, _, err := assemble(t.Context(), system, wholeSquare(64, 512), 16, func(int) {})
	if err == nil || !strings.Contains(err.Error(), "lower grid.iterate") {
		t.Errorf("got %v", err)
	}
}
