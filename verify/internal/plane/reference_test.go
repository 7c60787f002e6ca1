package plane

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/systems"
)

// example is a map twice over: as branches "lo; hi; T; G", where a T that ends in % is taken mod 1, and in plain floats.
type example struct {
	branches []string
	f        func(x, y float64) (float64, float64)
}

func fraction(x float64) float64 { return x - math.Floor(x) }

var examples = map[string]example{
	"baker": {[]string{"0; 1/2; 2*x; y/3", "1/2; 1; 2*x - 1; y/3 + 2/3"}, func(x, y float64) (float64, float64) {
		return fraction(2 * x), y/3 + math.Floor(2*x)*2/3
	}},
	"singular": {[]string{
		"0; 1/2; 1.7*(1/2 - x)^0.8; (y - 1/2)*(1/2 - x)^1.5 + 1/4",
		"1/2; 1; 1 - 1.7*(x - 1/2)^0.8; (y - 1/2)*(x - 1/2)^1.5 + 3/4",
	}, func(x, y float64) (float64, float64) {
		u := math.Abs(x - 0.5)
		t, g := 1.7*math.Pow(u, 0.8), (y-0.5)*math.Pow(u, 1.5)
		if x < 0.5 {
			return t, g + 0.25
		}
		return 1 - t, g + 0.75
	}},
	"curved and reversed": {[]string{"0; 1; 2.4*x + x*(1 - x)/2 %; 7/8 - y/5 - y^2/8 - x/2 + cos(7*x)/50"}, func(x, y float64) (float64, float64) {
		return fraction(2.4*x + x*(1-x)/2), 0.875 - y/5 - y*y/8 - x/2 + math.Cos(7*x)/50
	}},
	"tent with a kink": {[]string{"0; 1/3; 3*x; y*(1 + x)/2", "1/3; 1; 3/2*(1 - x); y/4 + abs(x - 0.6)"}, func(x, y float64) (float64, float64) {
		if x < 1.0/3 {
			return 3 * x, y * (1 + x) / 2
		}
		return 1.5 * (1 - x), y/4 + math.Abs(x-0.6)
	}},
}

func (e example) system(t *testing.T) *dynamics.System {
	t.Helper()
	text := ""
	for _, branch := range e.branches {
		f := strings.Split(branch, ";")
		formula, mod1 := strings.CutSuffix(f[2], "%")
		text += systems.Branch(f[0], f[1], formula) + systems.G(f[3]) + fmt.Sprintf("mod1 = %t\n", mod1)
	}
	return systems.New(t, text)
}

func (e example) iterate(n int, x, y float64) (float64, float64) {
	for range n {
		x, y = e.f(x, y)
	}
	return x, y
}

// below returns the share of the segment {x} × y that Fⁿ takes below the height z, by bisection.
func (e example) below(n int, x float64, y dynamics.Span, z float64) float64 {
	height := func(share float64) float64 { _, g := e.iterate(n, x, along(y, share)); return g }
	lo, hi, first, last := 0.0, 1.0, height(0), height(1)
	switch {
	case z <= min(first, last):
		return 0
	case z >= max(first, last):
		return 1
	}
	for range 24 {
		if mid := (lo + hi) / 2; (height(mid) < z) == (first < last) {
			lo = mid
		} else {
			hi = mid
		}
	}
	if first < last {
		return lo
	}
	return 1 - lo
}

// matrix returns the Ulam matrix of Fⁿ on a whole grid, by the midpoint rule in x.
func (e example) matrix(t *testing.T, u *Cells, n, samples int) *Matrix {
	t.Helper()
	var source, target []int32
	var probability []float64
	for i, c := range u.Column {
		row := make([]float64, len(u.Row))
		for k := range samples {
			x := along(u.Columns.Cell(int(c)), (float64(k)+0.5)/float64(samples))
			image, bottom := e.iterate(n, x, u.rowOf(i).Lo)
			_, top := e.iterate(n, x, u.rowOf(i).Hi)
			before := 0.0
			for r, last := u.Rows.Span(min(bottom, top), max(bottom, top)); r <= last; r++ {
				upTo := 1.0
				if r < last {
					upTo = e.below(n, x, u.rowOf(i), u.Rows.Edge(r+1))
				}
				row[u.start[int(image*float64(u.Columns))]+r] += (upTo - before) / float64(samples)
				before = upTo
			}
		}
		for j, p := range row {
			if p > 0 {
				source, target, probability = append(source, int32(i)), append(target, int32(j)), append(probability, p)
			}
		}
	}
	m, err := NewMatrix(u, source, target, probability)
	must(t, err)
	return m
}

func along(s dynamics.Span, share float64) float64 { return s.Lo + share*(s.Hi-s.Lo) }

// cellsWhere returns the cells of a grid that keep accepts; all of them if it is nil.
func cellsWhere(t *testing.T, columns, rows int32, keep func(c, r int32) bool) *Cells {
	t.Helper()
	var column, row []int32
	for i := range columns * rows {
		if keep == nil || keep(i/rows, i%rows) {
			column, row = append(column, i/rows), append(row, i%rows)
		}
	}
	u, err := NewCells(proof.Grid(columns), proof.Grid(rows), column, row)
	must(t, err)
	return u
}

func lebesgue(lo, hi float64) ball.Ball { return dynamics.Span{Lo: lo, Hi: hi}.Length() }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func requireCheck(t *testing.T, err error, check string) {
	t.Helper()
	var failure *proof.Failure
	if !errors.As(err, &failure) || failure.Check != check {
		t.Errorf("got %v, want a failure of %s", err, check)
	}
}

func forExamples(t *testing.T, test func(*testing.T, example, *dynamics.System)) {
	for name, e := range examples {
		t.Run(name, func(t *testing.T) { test(t, e, e.system(t)) })
	}
}

// blurredBaker is the baker's map with a true but very wide enclosure of its cut, so that slivers are large.
func blurredBaker(t *testing.T) *dynamics.System {
	t.Helper()
	s, cut := examples["baker"].system(t), dynamics.Span{Lo: 0.4, Hi: 0.8}
	s.Pieces[0].Hi.At, s.Pieces[1].Lo.At = cut, cut
	return s
}
