package halving

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"
)

// run is the integers from lo up to hi. The tests take a run as its own bound, and so see the leaves.
type run struct{ lo, hi int }

func (r run) halves() (first, second run, ok bool) {
	middle := (r.lo + r.hi) / 2
	return run{r.lo, middle}, run{middle, r.hi}, r.lo < middle
}

func always(r run) (run, bool) { return r, true }

func TestTheLeavesTileTheRegionWhateverTheEffort(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	proved := 0
	for trial := range 2000 {
		ctx, cancel := context.WithCancel(t.Context())
		job := Job[run, run]{Halves: run.halves, Budget: Budget{new(random.IntN(40)), random.IntN(6)}, Bound: func(r run) (run, bool) {
			if random.IntN(100) == 0 {
				cancel()
			}
			return r, random.IntN(4) > 0
		}}
		if trial%2 == 0 {
			job.TooLong = func(run) bool { return random.IntN(3) == 0 }
		}
		if trial%3 == 0 {
			job.Compare = func(_, _, _, _ run) Choice { return Choice(random.IntN(3)) }
		}
		holds := func(r run) bool { return (7*r.lo+r.hi+trial)%9 != 0 }
		leaves, stuck := job.Prove(ctx, []run{{-1, 0}}, run{0, 100}, holds)
		if cancel(); stuck != nil {
			if holds(*stuck) {
				t.Fatalf("stuck at %v, which holds", *stuck)
			}
			continue
		}
		proved++
		for i, leaf := range leaves[1:] {
			if leaf.lo != leaves[i].hi || !holds(leaf) {
				t.Fatalf("the leaves are %v", leaves)
			}
		}
		if leaves[len(leaves)-1].hi != 100 {
			t.Fatalf("the leaves are %v", leaves)
		}
	}
	if proved < 1000 {
		t.Errorf("only %d trials succeeded", proved)
	}
}

func TestWhereTheHalvingStops(t *testing.T) {
	choose := func(c Choice) func(_, _, _, _ run) Choice { return func(_, _, _, _ run) Choice { return c } }
	for name, c := range map[string]struct {
		job    Job[run, run]
		leaves int
	}{
		"at regions without halves": {Job[run, run]{}, 64},
		"at the depth":              {Job[run, run]{Budget: Budget{Depth: 3}}, 8},
		"at the last halving":       {Job[run, run]{Budget: Budget{Halvings: new(5)}}, 6},
		"not at a long region":      {Job[run, run]{Budget: Budget{Halvings: new(0)}, TooLong: func(r run) bool { return r.hi-r.lo > 16 }}, 4},
		"at the whole":              {Job[run, run]{Compare: choose(KeepWhole)}, 1},
		"at the halves":             {Job[run, run]{Compare: choose(KeepHalves)}, 2},
	} {
		c.job.Bound, c.job.Halves = always, run.halves
		if leaves := c.job.Cover(t.Context(), nil, run{0, 64}); len(leaves) != c.leaves {
			t.Errorf("%s: the leaves are %v", name, leaves)
		}
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	job := Job[run, run]{Bound: always, Halves: run.halves, TooLong: func(run) bool { return true }}
	if leaves := job.Cover(ended, nil, run{0, 64}); len(leaves) != 1 {
		t.Errorf("after the end of the context, the leaves are %v", leaves)
	}
}

func TestTheWholeServesWhereAHalfFails(t *testing.T) {
	job := Job[run, run]{Bound: always, Halves: run.halves}
	leaves, stuck := job.Prove(t.Context(), nil, run{0, 4}, func(r run) bool { return r != run{3, 4} })
	if want := []run{{0, 1}, {1, 2}, {2, 4}}; stuck != nil || !slices.Equal(leaves, want) {
		t.Errorf("got %v, %v", leaves, stuck)
	}
	if _, stuck = job.Prove(t.Context(), nil, run{0, 4}, func(r run) bool { return r.hi < 3 }); stuck == nil || *stuck != (run{2, 3}) {
		t.Errorf("stuck at %v", stuck)
	}
}
