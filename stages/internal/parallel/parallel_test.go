package parallel

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
)

func TestChunksTileTheRange(t *testing.T) {
	for _, n := range []int{0, 1, 7, 8, 1001} {
		visits := make([]int, n)
		err := Chunks(t.Context(), n, 8, func(index, lo, hi int) error {
			for i := lo; i < hi; i++ {
				visits[i] += 1 + index - i/8
			}
			return nil
		})
		if err != nil || slices.ContainsFunc(visits, func(v int) bool { return v != 1 }) {
			t.Errorf("n = %d: error %v, visits %v", n, err, visits)
		}
	}
}

func TestLowestErrorWins(t *testing.T) {
	for range 200 {
		err := Chunks(t.Context(), 100, 1, func(index, _, _ int) error {
			if index < 40 {
				return nil
			}
			return fmt.Errorf("chunk %d", index)
		})
		if err == nil || err.Error() != "chunk 40" {
			t.Fatalf("got %v", err)
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := Chunks(ctx, 1<<30, 1, func(_, _, _ int) error { cancel(); return nil })
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
}
