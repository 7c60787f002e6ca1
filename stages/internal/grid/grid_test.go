package grid

import (
	"testing"

	"github.com/ergocert/ergocert/stages/internal/interval"
)

func TestEdgesLocateTheirCells(t *testing.T) {
	for _, g := range []Grid{1, 3, 49, 1000, 1024} {
		for i := range int(g) {
			cell := g.Cell(i)
			if a, b := g.Locate(cell.Lo), g.Locate(interval.Down(cell.Hi)); a != i || b != i {
				t.Fatalf("grid %d: the ends of cell %d are located in %d and %d", g, i, a, b)
			}
			if first, last := g.Span(cell); first != i || last != i {
				t.Fatalf("grid %d: cell %d spans %d to %d", g, i, first, last)
			}
			if first, last := g.Span(cell.Widen(1e-9)); first != max(i-1, 0) || last != min(i+1, int(g)-1) {
				t.Fatalf("grid %d: the widened cell %d spans %d to %d", g, i, first, last)
			}
		}
	}
}
