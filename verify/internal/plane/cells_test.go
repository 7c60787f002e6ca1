package plane

import (
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
)

func TestMalformedCellsFail(t *testing.T) {
	for _, c := range []struct {
		check       string
		column, row []int32
	}{
		{"cell-index", []int32{-1, 0, 1}, []int32{0, 0, 0}},
		{"cell-index", []int32{0, 1, 2}, []int32{0, 0, 0}},
		{"cell-index", []int32{0, 1}, []int32{-1, 0}},
		{"cell-index", []int32{0, 1}, []int32{0, 3}},
		{"cell-order", []int32{0, 1, 0}, []int32{0, 1, 2}},
		{"cell-order", []int32{0, 0, 1}, []int32{1, 1, 2}},
		{"empty-column", []int32{0}, []int32{0}},
		{"empty-column", []int32{1, 1}, []int32{0, 1}},
	} {
		_, err := NewCells(2, 3, c.column, c.row)
		requireCheck(t, err, c.check)
	}
}

func TestHoldsNeedsEveryCellThatTheBoxMeets(t *testing.T) {
	kept := func(c, r int32) bool { return r != c+1 && r != 7-c/2 }
	u := cellsWhere(t, 4, 8, kept)
	for box := range int32(4 * 4 * 8 * 8) {
		left, right, low, high := box%4, box/4%4, box/16%8, box/128
		if left > right || low > high {
			continue
		}
		want := true
		for i := range u.Columns * u.Rows {
			c, r := int32(i/8), int32(i%8)
			want = want && (kept(c, r) || c < left || c > right || r < low || r > high)
		}
		x := dynamics.Span{Lo: float64(left) / 4, Hi: float64(right+1) / 4}
		if got := u.holds(x, ball.Closed(float64(low)/8, float64(high+1)/8)); got != want {
			t.Errorf("columns %d to %d, rows %d to %d: got %t", left, right, low, high, got)
		}
	}
	if cellsWhere(t, 1, 1, nil).holds(dynamics.Unit, ball.Undefined()) {
		t.Error("an undefined box is held")
	}
}

// The cell left out is one that sample points of the others are seen to reach.
func TestACellThatIsReachedCannotBeLeftOut(t *testing.T) {
	const columns, rows, samples = 7, 9, 24
	forExamples(t, func(t *testing.T, e example, s *dynamics.System) {
		all := cellsWhere(t, columns, rows, nil)
		must(t, all.ProveInvariant(t.Context(), s))
		reached := map[int32]bool{}
		for i, c := range all.Column {
			for k := range samples * samples {
				x, y := e.f(along(all.Columns.Cell(int(c)), (float64(k/samples)+0.37)/samples), along(all.rowOf(i), (float64(k%samples)+0.41)/samples))
				if j := int32(x*columns)*rows + int32(y*rows); int(j) != i {
					reached[j] = true
				}
			}
		}
		for j := range reached {
			u := cellsWhere(t, columns, rows, func(c, r int32) bool { return c*rows+r != j })
			requireCheck(t, u.ProveInvariant(t.Context(), s), "cover")
		}
	})
}

// Each map takes only one corner of the square into the cell left out, or comes just short of it.
func TestEachQuarterOfACellIsChecked(t *testing.T) {
	for _, g := range []string{"x/4 + y/4", "x/4 + (1 - y)/4", "(1 - x)/4 + y/4", "(1 - x)/4 + (1 - y)/4"} {
		for offset, inside := range map[string]bool{"0.01": false, "-0.01": true} {
			s := example{branches: []string{"0; 1; 2*x %; 1/8 + " + offset + " + 3/4*(" + g + ") + (x - x^2)*(y - y^2)/9"}}.system(t)
			u := cellsWhere(t, 1, 2, func(_, r int32) bool { return r == 0 })
			if got := u.mapsInside(t.Context(), s.Pieces[0], s.Pieces[0].Hull(), dynamics.Unit, coverDepth) &&
				u.mapsInside(t.Context(), s.Pieces[1], s.Pieces[1].Hull(), dynamics.Unit, coverDepth); got != inside {
				t.Errorf("%s, moved by %s: got %t", g, offset, got)
			}
		}
	}
}
