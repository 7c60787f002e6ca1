package sweep

import (
	"context"
	"os"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/ergocert/ergocert/certificates"
)

// earlierWork returns, by index, what the tables are to show of the parts that this code has not settled: those of other
// shards, say, or those that an interrupted command did not reach. Without it an upgrade would turn them all to pending.
// It is the record that other code left, if the runs are intact. Runs that have no record are examined now.
func (s *Sweep) earlierWork(ctx context.Context) []*record {
	earlier, recorded, found := make([]*record, len(s.parts)), s.recorded(), s.remains(ctx)
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for i, part := range s.parts {
		workers.Go(func() error {
			var r *record
			if recorded[i] {
				r = s.read(i)
			}
			if r == nil {
				if a := s.newAttempt(); a.recall(ctx, part, found) {
					earlier[i] = &a.record
				}
			} else if !s.Accepts(r.Maker) && s.intact(r) {
				earlier[i] = r
			}
			return nil
		})
	}
	_ = workers.Wait() // none fails
	return earlier
}

// remains are what a sweep's folder tells without its records.
type remains struct {
	runs     map[string]bool   // by path
	failures map[string]string // the reasons of the table's failed rows, by their values
}

func (s *Sweep) remains(ctx context.Context) remains {
	found := remains{map[string]bool{}, map[string]string{}}
	entries, _ := os.ReadDir(s.path("runs")) // no folder, no runs
	for _, entry := range entries {
		found.runs["runs/"+entry.Name()] = true
	}
	if _, present, _ := certificates.OpenAny(context.WithoutCancel(ctx), s.Dir); present != nil {
		defer present.Close()
		_ = present.ReadTable(func(row certificates.SweepRow) error { // a damaged table has no more to keep
			if row.Status == string(Failed) {
				found.failures[row.Value] = row.Reason
			}
			return nil
		})
	}
	return found
}

// recall records the outcome of a part from what remains, and reports whether that accounts for all of it. It searches
// for nothing.
func (a *attempt) recall(ctx context.Context, part certificates.Part, found remains) bool {
	if found.runs[part.Path] {
		o, err := a.examine(ctx, a.path(part.Path), part, Proof{})
		a.Outcomes[part.Path] = o
		return err == nil && !o.failed()
	}
	if halves := part.Halves(); part.WasHalved(func(path string) bool { return found.runs[path] }) {
		return a.recall(ctx, halves[0], found) && a.recall(ctx, halves[1], found)
	}
	reason, failed := found.failures[certificates.FormatRational(part.Centre())]
	a.Outcomes[part.Path] = outcome{Reason: reason}
	return failed
}
