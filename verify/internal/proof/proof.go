// Package proof holds what the proofs of all stages share: failed checks, grids, and parallel loops.
package proof

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// Failure is a check that did not pass. Check is a short fixed name.
type Failure struct{ Check, Cause string }

func (f *Failure) Error() string { return f.Check + ": " + f.Cause }

// Fail returns a *Failure.
func Fail(check, format string, arguments ...any) error {
	return &Failure{check, fmt.Sprintf(format, arguments...)}
}

// Chunks runs body on all cores, for each range [lo, hi) of at most size of the numbers below n; index
// counts the ranges. It returns the error of the first range that has one, and starts none after it.
func Chunks(ctx context.Context, n, size int, body func(index, lo, hi int) error) error {
	errs := make([]error, Count(n, size))
	var group errgroup.Group
	var failed atomic.Bool
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := 0; i < len(errs) && !failed.Load() && ctx.Err() == nil; i++ {
		group.Go(func() error {
			if errs[i] = body(i, i*size, min((i+1)*size, n)); errs[i] != nil {
				failed.Store(true)
			}
			return nil
		})
	}
	_ = group.Wait() // the errors are in errs
	return cmp.Or(cmp.Or(errs...), ctx.Err())
}

// Count returns the number of ranges that Chunks makes.
func Count(n, size int) int { return (n + size - 1) / size }

// Grid is the grid of docs/format.md with this many cells.
type Grid int

// Edge returns edge i, the float nearest to i/size.
func (g Grid) Edge(i int) float64 { return float64(float64(i) / float64(g)) }

// Span returns the fewest consecutive cells, first to last, that cover [lo, hi] cut down to [0,1]. If an
// end is NaN the cells reach to that end of the grid.
func (g Grid) Span(lo, hi float64) (first, last int) {
	last = int(g) - 1
	if lo > 0 { // the guess is at least the answer
		for first = min(int(min(lo, 1)*float64(g))+1, last); g.Edge(first) > lo; {
			first--
		}
	}
	if hi < 1 { // the guess is at most the answer
		for last = max(int(max(hi, 0)*float64(g))-1, first); g.Edge(last+1) < hi; {
			last++
		}
	}
	return first, last
}
