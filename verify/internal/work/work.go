// Package work keeps the budget of one verification, and reports its progress. It can end a proof, and can never make
// one pass. An operation is about a nanosecond of one core; the counts do not depend on its speed.
package work

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"sync/atomic"
	"time"
)

// ErrBudget is the cause with which the context of Begin ends when the budget is spent.
var ErrBudget = errors.New("the work budget is spent")

// Evaluating a formula on a Taylor model costs about ModelFactor times as much as on a ball. A germ costs about GermStep
// for each step of the formula, and a product of two models about ModelProduct.
const (
	ModelFactor  = 25
	GermStep     = 2000
	ModelProduct = 150
)

const reportEvery = 3 * time.Second

type meter struct {
	budget int64
	spent  atomic.Int64
	task   atomic.Pointer[string]
	cancel context.CancelCauseFunc
}

type key struct{}

// Begin returns a context that ends when budget operations have been spent from it, and a function to call at the end.
// If progress is not nil, it gets a line every few seconds.
func Begin(ctx context.Context, budget int64, progress io.Writer) (_ context.Context, end func()) {
	m := &meter{budget: budget}
	ctx, m.cancel = context.WithCancelCause(context.WithValue(ctx, key{}, m))
	Doing(ctx, "the problem")
	var reporter sync.WaitGroup
	if progress != nil {
		reporter.Go(func() { m.report(ctx, progress) })
	}
	return ctx, func() {
		m.cancel(nil)
		reporter.Wait()
	}
}

func (m *meter) report(ctx context.Context, progress io.Writer) {
	ticker := time.NewTicker(reportEvery)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			fmt.Fprintf(progress, "  verifying %s (%.0f%% of the work budget is spent)\n", Task(ctx), 100*float64(m.spent.Load())/float64(m.budget))
		}
	}
}

// Spend counts operations, and returns an error if the work must stop. Without a budget it only looks at ctx.
func Spend(ctx context.Context, operations int) error {
	if m, ok := ctx.Value(key{}).(*meter); ok && ctx.Err() == nil && m.spent.Add(int64(operations)) > m.budget {
		m.cancel(ErrBudget)
	}
	return ctx.Err()
}

// Spent returns the operations that have been counted.
func Spent(ctx context.Context) int64 {
	if m, ok := ctx.Value(key{}).(*meter); ok {
		return m.spent.Load()
	}
	return 0
}

// Doing names what is being proved, for the lines of progress.
func Doing(ctx context.Context, task string) {
	if m, ok := ctx.Value(key{}).(*meter); ok && ctx.Err() == nil {
		m.task.Store(&task)
	}
}

// Task returns what Doing last named.
func Task(ctx context.Context) string {
	if m, ok := ctx.Value(key{}).(*meter); ok && m.task.Load() != nil {
		return *m.task.Load()
	}
	return ""
}
