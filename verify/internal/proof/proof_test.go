package proof

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"
	"testing"
)

func TestSpanIsTheFewestCellsThatCover(t *testing.T) {
	for _, g := range []Grid{1, 3, 49, 64, 1000} {
		for i := range int(g) {
			lo, hi := g.Edge(i), g.Edge(i+1)
			if first, last := g.Span(lo, hi); first != i || last != i {
				t.Fatalf("cell %d of %d: got %d to %d", i, g, first, last)
			}
			if first, last := g.Span(math.Nextafter(lo, -1), math.Nextafter(hi, 2)); first != max(i-1, 0) || last != min(i+1, int(g)-1) {
				t.Fatalf("just past cell %d of %d: got %d to %d", i, g, first, last)
			}
		}
		if first, last := g.Span(math.NaN(), math.NaN()); first != 0 || last != int(g)-1 {
			t.Errorf("NaN on %d cells: got %d to %d", g, first, last)
		}
	}
}

func TestChunksVisitEachNumberOnce(t *testing.T) {
	visits := make([]int, 103)
	err := Chunks(t.Context(), len(visits), 10, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			visits[i]++
		}
		return nil
	})
	if err != nil || slices.Min(visits) != 1 || slices.Max(visits) != 1 {
		t.Errorf("got %v, %v", visits, err)
	}
}

func TestChunksReturnTheFirstError(t *testing.T) {
	err := Chunks(t.Context(), 100, 1, func(index, _, _ int) error {
		if index < 40 {
			return nil
		}
		return Fail(strconv.Itoa(index), "no")
	})
	if err == nil || err.Error() != "40: no" {
		t.Errorf("got %v", err)
	}
}

func TestInterruptedChunksAreNoSuccess(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := Chunks(ctx, 1, 1, func(_, _, _ int) error { return nil }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestAPanicInAChunkIsAFailure(t *testing.T) {
	var failure *Failure
	if err := Chunks(t.Context(), 1, 1, func(_, _, _ int) error { panic("slip") }); !errors.As(err, &failure) || failure.Check != "internal" {
		t.Errorf("got %v", err)
	}
}
