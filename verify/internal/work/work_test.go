package work

import (
	"context"
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestTheBudgetEndsTheContext(t *testing.T) {
	ctx, end := Begin(t.Context(), 100, nil)
	defer end()
	Doing(ctx, "the first")
	if err := Spend(ctx, 100); err != nil {
		t.Fatal(err)
	}
	err := Spend(ctx, 1)
	if Doing(ctx, "the second"); err == nil || !errors.Is(context.Cause(ctx), ErrBudget) || Task(ctx) != "the first" {
		t.Errorf("got %v in %q", err, Task(ctx))
	}
}

func TestProgressNamesTheTask(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var lines strings.Builder
		ctx, end := Begin(t.Context(), 100, &lines)
		Doing(ctx, "the mean")
		err := Spend(ctx, 25)
		time.Sleep(reportEvery + time.Second)
		if end(); err != nil || lines.String() != "  verifying the mean (25% of the work budget is spent)\n" {
			t.Errorf("got %q, %v", &lines, err)
		}
	})
}
