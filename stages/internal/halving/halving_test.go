package halving

import (
	"testing"

	"github.com/ergocert/ergocert/stages/internal/interval"
)

func TestLeavesMakeUpTheWholeOnAnyBudget(t *testing.T) {
	settled := func(x interval.Interval) bool { return !x.Contains(0.3) }
	halves := func(x interval.Interval) (interval.Interval, interval.Interval, bool) {
		left, right := x.Halves()
		return left, right, x.Width() > 0x1p-10
	}
	for budget, want := range map[int]int{0: 1, 4: 5, 100: 11} {
		reached, count, unsettled, left := 0.0, 0, 0, budget
		for x, done := range Leaves(interval.New(0, 1), &left, settled, halves) {
			if x.Lo != reached || done != settled(x) {
				t.Errorf("%v follows %v, and is settled: %t", x, reached, done)
			}
			if reached, count = x.Hi, count+1; !done {
				unsettled++
			}
		}
		if reached != 1 || count != want || unsettled != 1 || left != budget-want+1 {
			t.Errorf("a budget of %d gives %d parts up to %v, %d unsettled, and leaves %d", budget, count, reached, unsettled, left)
		}
	}
}

func TestTilesStopWhereHalvingGainsNothing(t *testing.T) {
	for modelled, want := range map[bool]int{true: 2, false: tileBudget + 1} {
		tiles := Tiles(interval.New(0, 1), func(x interval.Interval) (interval.Interval, Grade) {
			return x, Grade{Excess: x.Width(), Modelled: modelled, Settled: x.Width() < 0x1p-20}
		})
		if len(tiles) != want || tiles[0].Lo != 0 || tiles[want-1].Hi != 1 {
			t.Errorf("got %d tiles, want %d", len(tiles), want)
		}
	}
}
