package plane

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func example() *Cells {
	return &Cells{Columns: 3, Rows: 8, Start: []int32{0, 2, 3, 5}, Row: []int32{1, 6, 4, 0, 7}}
}

func TestCellsSurviveStorage(t *testing.T) {
	table := example().Table()
	got, err := CellsFromTable(example().Settings(), &table)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(example(), got); diff != "" {
		t.Error(diff)
	}
}

func TestDamagedCellsAreRefused(t *testing.T) {
	for name, damage := range map[string]func(columns, rows []int32){
		"empty column":       func(columns, _ []int32) { columns[2] = 2 },
		"last column empty":  func(columns, rows []int32) { columns[3], columns[4], rows[3] = 1, 1, 5 },
		"column out of grid": func(columns, _ []int32) { columns[4] = 3 },
		"negative column":    func(columns, _ []int32) { columns[0] = -1 },
		"row out of grid":    func(_, rows []int32) { rows[4] = 8 },
		"repeated cell":      func(_, rows []int32) { rows[1] = 1 },
	} {
		table := example().Table()
		damage(table.Columns[0].Int32, table.Columns[1].Int32)
		if _, err := CellsFromTable(example().Settings(), &table); err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}

func TestFind(t *testing.T) {
	for _, test := range []struct {
		column, row int
		index       int32
		found       bool
	}{{0, 6, 1, true}, {2, 0, 3, true}, {0, 7, 1, false}, {1, 0, 2, false}} {
		if index, found := example().Find(test.column, test.row); index != test.index || found != test.found {
			t.Errorf("%+v: got %d, %t", test, index, found)
		}
	}
}

func TestShare(t *testing.T) {
	if got := example().Share([]float64{0.5, 0.25, 0.25}); !slices.Equal(got, []float64{0.25, 0.25, 0.25, 0.125, 0.125}) {
		t.Errorf("got %v", got)
	}
}
