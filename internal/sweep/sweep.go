// Package sweep makes a run for each value, or each closed part, of a range of one parameter, and a table of them all.
// It is handed the stages and the verifier as functions, and links neither. docs/sweeps.md describes the folder.
//
// Any number of processes, on any number of machines, may work in one folder, and none takes a lock. Each builds a run
// in a place of its own and renames it into view, and what two of them make of one value is the same.
package sweep

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/ergocert/ergocert/certificates"
)

// Stages is what a sweep needs of the search. A setting is NAME=VALUE.
type Stages struct {
	Code         string // changes whenever the search does
	Problem      func(setting string) (stored []byte, err error)
	Certify      func(ctx context.Context, setting, dir string) (Proof, error) // a run that lacks a claim is no error
	RemoveReport func(dir string) error
}

// Proof is what the verifier has proved of a run while that was made, so that it need not be asked again. It is the zero
// value if the verifier has not accepted the run's files.
type Proof struct {
	Checksum string // of the SHA256SUMS that it accepted
	Claims   map[string]certificates.Claim
}

// Verifier is what a sweep needs of the verifier. With the zero value nothing is verified.
type Verifier struct {
	Version string
	Budget  int
	Prove   func(context.Context, *certificates.Run) (map[string]certificates.Claim, error)
}

// Unprovable is an error of Stages that would recur on any machine. The sweep records it as the reason, and goes on.
type Unprovable string

func (u Unprovable) Error() string { return string(u) }

// Refused is like Unprovable, but comes from the verifier. So a larger budget tries again.
type Refused string

func (r Refused) Error() string { return string(r) }

// Refusal returns the error for a whole run that the verifier does not accept.
func Refusal(cause error) Refused {
	return Refused("the verifier does not accept the run: " + cause.Error())
}

// Sweep is a sweep in its folder. An index is the place of a part in the plan, before any halving.
type Sweep struct {
	Plan     certificates.SweepPlan
	Dir      string
	parts    []certificates.Part
	planSum  string
	stages   Stages
	verifier Verifier
}

// Work settles the parts with these indices, on all cores, and writes a line about each to log.
func (s *Sweep) Work(ctx context.Context, indices []int, log io.Writer) error {
	var logLock sync.Mutex
	workers, working := errgroup.WithContext(ctx)
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for _, i := range indices {
		if working.Err() != nil {
			break
		}
		workers.Go(func() error {
			label := fmt.Sprintf("%s = %s", s.Plan.Parameter, s.parts[i])
			result, err := s.settle(working, i)
			if err != nil {
				return fmt.Errorf("%s: %w", label, err)
			}
			logLock.Lock()
			defer logLock.Unlock()
			fmt.Fprintf(log, "[%d/%d] %s: %s\n", i+1, len(s.parts), label, result)
			return nil
		})
	}
	return cmp.Or(workers.Wait(), ctx.Err())
}

// Run works on a shard, and then writes the tables, even if it was interrupted. The rows cover all the shards.
func (s *Sweep) Run(ctx context.Context, shard Shard, log io.Writer) ([]Row, error) {
	stopped := s.Work(ctx, shard.Below(len(s.parts)), log)
	rows, err := s.WriteTables(ctx)
	return rows, cmp.Or(stopped, err)
}
