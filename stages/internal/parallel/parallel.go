// Package parallel spreads work over the cores in chunks that do not depend on how many cores there are.
package parallel

import (
	"cmp"
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Chunks calls body for each range [lo, hi) of at most chunk of the numbers below n; index counts the
// ranges. After an error it starts no more, and returns the error of the lowest range.
func Chunks(ctx context.Context, n, chunk int, body func(index, lo, hi int) error) error {
	errs := make([]error, (n+chunk-1)/chunk)
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(errs)) {
		workers.Go(func() {
			for index := int(next.Add(1)) - 1; index < len(errs); index = int(next.Add(1)) - 1 {
				if errs[index] = ctx.Err(); errs[index] == nil {
					errs[index] = body(index, index*chunk, min(n, (index+1)*chunk))
				}
				if errs[index] != nil {
					next.Store(int64(len(errs)))
				}
			}
		})
	}
	workers.Wait()
	return cmp.Or(errs...)
}

// Each calls body for each number below n.
func Each(ctx context.Context, n, chunk int, body func(i int)) error {
	return Chunks(ctx, n, chunk, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			body(i)
		}
		return nil
	})
}

// Collect is Chunks with a result for each range. It returns them in order.
func Collect[T any](ctx context.Context, n, chunk int, body func(lo, hi int) (T, error)) ([]T, error) {
	results := make([]T, (n+chunk-1)/chunk)
	return results, Chunks(ctx, n, chunk, func(index, lo, hi int) (err error) {
		results[index], err = body(lo, hi)
		return err
	})
}
