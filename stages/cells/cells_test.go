package cells

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/plane"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/stages/internal/testmaps"
)

func TestRowSetAgreesWithAList(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		var set rowSet
		var want, kept, fresh [100]int
		count := 0
		for range 20 {
			lo := random.Int32N(90)
			r := run{lo, lo + 1 + random.Int32N(9)}
			for row := r.lo; row < r.hi; row++ {
				want[row] = 1
			}
			if !set.holds(r) {
				set.inbox = append(set.inbox, r)
			}
			if random.IntN(4) == 0 {
				count += set.merge()
			}
		}
		count += set.merge()
		for _, r := range set.kept {
			for row := r.lo; row < r.hi; row++ {
				kept[row]++
				count--
			}
		}
		for _, r := range set.fresh {
			for row := r.lo; row < r.hi; row++ {
				fresh[row]++
			}
		}
		if kept != want || fresh != want || count != 0 {
			t.Fatalf("kept %v and fresh %v, miscounted by %d; want %v", set.kept, set.fresh, count, want)
		}
	}
}

// The Cantor set of the map is in [0,1/16], [3/16,1/4], [3/4,13/16] and [15/16,1]. The margin adds the
// neighbours of those rows.
func TestBakerCover(t *testing.T) {
	cells, err := cover(t.Context(), testmaps.System(t, testmaps.Baker...), 8, 16, plane.MaxCells)
	if err != nil {
		t.Fatal(err)
	}
	for column := range 8 {
		if got := cells.RowsOf(column); !slices.Equal(got, []int32{0, 1, 2, 3, 4, 11, 12, 13, 14, 15}) {
			t.Errorf("column %d has the rows %v", column, got)
		}
	}
}

func TestSampledImagesStayInTheCover(t *testing.T) {
	for name, branches := range testmaps.SkewProducts {
		system := testmaps.System(t, branches...)
		for _, size := range [][2]grid.Grid{{1, 1}, {1, 50}, {37, 1}, {3, 7}, {256, 64}, {100, 1000}} {
			random := rand.New(rand.NewPCG(5, 6))
			cells, err := cover(t.Context(), system, size[0], size[1], plane.MaxCells)
			if err != nil {
				t.Fatal(err)
			}
			table := cells.Table()
			if _, err := plane.CellsFromTable(cells.Settings(), &table); err != nil {
				t.Fatalf("%s on %v: %v", name, size, err)
			}
			for range 20000 {
				i := random.IntN(cells.Count())
				x := testmaps.Sample(random, cells.Columns.Cell(int(table.Columns[0].Int32[i])))
				y := testmaps.Sample(random, cells.Rows.Cell(int(cells.Row[i])))
				nextX, nextY := testmaps.Apply(system, 1, x, y)
				if _, found := cells.Find(cells.Columns.Locate(nextX), cells.Rows.Locate(nextY)); !found {
					t.Fatalf("%s on %v: the image of (%v, %v) is not covered", name, size, x, y)
				}
			}
		}
	}
}

func TestPapersGridNeedsFewerCellsThanThePaper(t *testing.T) {
	cells, err := find(t.Context(), testmaps.System(t, testmaps.SkewLorenz...), problem.Grid{X: 16384, Y: 1024}, 0)
	if err != nil {
		t.Fatal(err)
	}
	if cells.Count() > 351198 {
		t.Errorf("%d cells", cells.Count())
	}
}

func TestChosenGrids(t *testing.T) {
	fat := testmaps.System(t, "0; 1/2; 2*x; y/2", "1/2; 1; 2*x-1; (y+1)/2") // needs every cell
	for wanted, want := range map[problem.Grid][2]grid.Grid{
		{}:           {1024, 512},
		{Iterate: 4}: {256, 256},
		{X: 100}:     {100, 128},
		{X: 1 << 15}: {1 << 15, 32},
		{Y: 10}:      {128, 10},
		{X: 3, Y: 5}: {3, 5},
	} {
		cells, err := find(t.Context(), fat, wanted, rowCost)
		if err != nil {
			t.Fatal(err)
		}
		if got := [2]grid.Grid{cells.Columns, cells.Rows}; got != want {
			t.Errorf("%+v: chose %v, want %v", wanted, got, want)
		}
	}
	if _, err := find(t.Context(), fat, problem.Grid{X: 1 << 16, Y: 1 << 22}, 0); !errors.Is(err, errTooMany) {
		t.Errorf("a cover past the limit gave %v", err)
	}
}

func TestRowsAloneAreRefinedWhereNothingVariesAcrossAColumn(t *testing.T) {
	cells, err := find(t.Context(), testmaps.System(t, testmaps.Baker...), problem.Grid{}, 0)
	if err != nil {
		t.Fatal(err)
	}
	if cells.Columns != estimateFrom || cells.Rows < 1<<15 {
		t.Errorf("chose %d × %d", cells.Columns, cells.Rows)
	}
}

func TestCoverCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := cover(ctx, testmaps.System(t, testmaps.Baker...), 8, 8, plane.MaxCells); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkCover(b *testing.B) {
	system := testmaps.System(b, testmaps.SkewLorenz...)
	for b.Loop() {
		cells, err := cover(b.Context(), system, 16384, 1024, plane.MaxCells)
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(float64(cells.Count()), "cells")
	}
}
