package stages

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/runfile"
	"github.com/ergocert/ergocert/stages/internal/folder"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

// SweepOptions say which values a sweep takes.
type SweepOptions struct {
	Vary     string    // NAME=FROM:TO:COUNT: equally spaced rational values, both ends included
	Shard    string    // I/N: only the values whose index is I modulo N; "" takes them all
	Set      []string  // as in Options
	Progress io.Writer // gets a line for each value
}

// Status is how far one value of a sweep has come.
type Status string

// The statuses of a value.
const (
	Certified Status = "certified"
	Failed    Status = "failed"  // the stages cannot prove it
	Pending   Status = "pending" // another shard's, or not yet reached
)

// SweepRow is the result for one value of the parameter.
type SweepRow struct {
	Value  string // exact: a decimal or a fraction
	Status Status
	Reason string // why the value failed, or why a claim is withheld
	Run    string // of a certified value: the run's slash-separated path in the sweep's folder
	Claims map[string]certificates.Claim
}

// sweep is a sweep in its folder. docs/commands.md has the layout.
type sweep struct {
	sweepPlan
	dir    string
	file   problemFile
	set    []string
	values []string
}

// Sweep certifies the problem for a range of one parameter, into one run for each value under dir, and writes
// sweep.csv and sweep.arrow there. A value that cannot be proved is recorded, and is no error. Calls with the same
// problem and range resume each other's work, and may run at the same time. The rows cover all the shards.
func Sweep(ctx context.Context, problemPath, dir string, options SweepOptions) ([]SweepRow, error) {
	part, err := parseShard(options.Shard)
	if err != nil {
		return nil, err
	}
	s, err := newSweep(problemPath, dir, options)
	if err != nil {
		return nil, err
	}
	if err := s.claimFolder(ctx); err != nil {
		return nil, blameFolder(err)
	}
	var (
		log     = cmp.Or(options.Progress, io.Discard)
		logLock sync.Mutex
	)
	workers, working := errgroup.WithContext(ctx)
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for i := part.index; i < len(s.values) && working.Err() == nil; i += part.count {
		workers.Go(func() error {
			result, err := s.certify(working, i)
			if err != nil {
				return fmt.Errorf("%s = %s: %w", s.Parameter, s.values[i], err)
			}
			logLock.Lock()
			defer logLock.Unlock()
			fmt.Fprintf(log, "[%d/%d] %s = %s: %s\n", i+1, len(s.values), s.Parameter, s.values[i], result)
			return nil
		})
	}
	stopped := cmp.Or(workers.Wait(), ctx.Err())
	rows, err := s.writeTables(context.WithoutCancel(ctx)) // an interrupted sweep, too, shows what it has
	return rows, cmp.Or(stopped, err)
}

func newSweep(problemPath, dir string, options SweepOptions) (s *sweep, err error) {
	if dir == "" {
		return nil, badInput("the output folder has no name")
	}
	s = &sweep{dir: dir, set: options.Set}
	if s.Parameter, s.values, err = parseVary(options.Vary); err != nil {
		return nil, err
	}
	if s.file, err = readProblemFile(problemPath); err != nil {
		return nil, err
	}
	base, err := s.file.parse(s.set)
	if err != nil {
		return nil, err
	}
	if _, known := base.Parameters[s.Parameter]; !known {
		if _, err := s.problem(0); err != nil { // the reader knows other spellings, and the nearest match
			return nil, err
		}
	}
	s.Name, s.Problem = base.Name, runfile.Sum(base.Stored())
	s.From, s.To, s.Count = s.values[0], s.values[len(s.values)-1], len(s.values)
	return s, nil
}

func (s *sweep) problem(i int) (*problem.Problem, error) {
	return s.file.parse(append(slices.Clone(s.set), s.Parameter+"="+s.values[i]))
}

func (s *sweep) runPath(i int) string { return fmt.Sprintf("runs/%04d", i) }

// certify settles one value, and returns a few words on how. Its error is one that should stop the sweep.
func (s *sweep) certify(ctx context.Context, i int) (string, error) {
	if reason := s.recordedFailure(i); reason != "" {
		return "failed before: " + reason, nil
	}
	p, err := s.problem(i)
	if err != nil {
		return s.recordFailure(i, err)
	}
	outcome, err := certify(ctx, p, filepath.Join(s.dir, s.runPath(i)), "", io.Discard)
	switch {
	case errors.As(err, new(unprovable)):
		return s.recordFailure(i, err)
	case errors.Is(err, folder.ErrBusy):
		return "left to the process that is working on it", nil
	case err != nil:
		return "", err
	case slices.Contains(outcome.Skipped, certificates.Dimension):
		return "up to date, skipped", nil
	}
	return string(Certified), nil
}

// failure is the record of a value that cannot be proved. It holds only for the code that wrote it.
type failure struct{ Code, Reason string }

func allCode() string { return runfile.Sum(fmt.Append(nil, fingerprints())) } // fmt sorts the keys

func (s *sweep) failurePath(i int) string {
	return filepath.Join(s.dir, folder.Hidden, "failed", fmt.Sprint(i))
}

func (s *sweep) recordFailure(i int, cause error) (string, error) {
	reason := oneLine(cause.Error())
	if unreadable, ok := errors.AsType[*problem.Error](cause); ok {
		reason = "the problem is not defined: " + oneLine(unreadable.Cause) // without this machine's path
	}
	record, err := json.Marshal(failure{allCode(), reason})
	if err != nil {
		return "", err
	}
	return "failed: " + reason, runfile.WriteBytes(s.failurePath(i), record)
}

func (s *sweep) recordedFailure(i int) (reason string) {
	var record failure
	content, err := os.ReadFile(s.failurePath(i))
	if err != nil || json.Unmarshal(content, &record) != nil || record.Code != allCode() {
		return ""
	}
	return record.Reason
}
