// Package proof holds what the proofs of all stages share: failed checks, parallel loops and partitions.
package proof

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
)

// Failure is a check that did not pass. Check is a short fixed name.
type Failure struct{ Check, Cause string }

func (f *Failure) Error() string { return f.Check + ": " + f.Cause }

// Fail returns a *Failure.
func Fail(check, format string, arguments ...any) error {
	return &Failure{check, fmt.Sprintf(format, arguments...)}
}

// Guard runs a proof, and turns a panic into a failure, so that a fault of the verifier still gives a verdict.
func Guard(prove func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = Fail(draft.Fault, "the verifier has a fault, and says nothing about this run: %v", cause)
		}
	}()
	return prove()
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
			if errs[i] = Guard(func() error { return body(i, i*size, min((i+1)*size, n)) }); errs[i] != nil {
				failed.Store(true)
			}
			return nil
		})
	}
	_ = group.Wait() // the errors are in errs
	return cmp.Or(cmp.Or(errs...), ctx.Err())
}

// Each returns the result of body for each number below n, by Chunks.
func Each[T any](ctx context.Context, n, size int, body func(i int) T) ([]T, error) {
	results := make([]T, n)
	return results, Chunks(ctx, n, size, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			results[i] = body(i)
		}
		return nil
	})
}

// Count returns the number of ranges that Chunks makes.
func Count(n, size int) int { return (n + size - 1) / size }

// Gamma bounds nu/(1 − nu), u = 2⁻⁵³: the relative error of a sum of n non-negative products.
func Gamma(n int) ball.Upper {
	nu := ball.AtMost(float64(n) * 0x1p-53)
	return nu.Div(nu.Complement())
}

// Size writes an upper bound for a message.
func Size(bound ball.Upper) string {
	if !bound.IsFinite() {
		return "not bounded"
	}
	return fmt.Sprintf("at most %.6g", bound.Float())
}
