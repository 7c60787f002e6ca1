package sweep

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/runfile"
)

// ArrowTablePath is the name of the table in Arrow's format.
const ArrowTablePath = "sweep.arrow"

// Hidden returns a path in the sweep's own state, which is no part of the proof:
//
//	settled/INDEX   the record of a part that is done
//	work/INDEX/     the runs being built for it, and what killed processes left
//	replaced/       runs that were damaged or refused, and have been made again
//	slurm/          the jobs, with their logs
func (s *Sweep) Hidden(names ...string) string {
	return filepath.Join(s.Dir, ".ergocert", filepath.Join(names...))
}

// taken is the error for a folder that is not this sweep's.
type taken string

func (t taken) Error() string { return string(t) + "; choose another output folder" }
func (taken) Unwrap() error   { return fs.ErrExist }

// Open makes dir the folder of a sweep, or finds that it already is. Its error matches fs.ErrExist if dir is something
// else's.
func Open(dir string, plan certificates.SweepPlan, stages Stages, verifier Verifier) (*Sweep, error) {
	parts, err := plan.Parts()
	if err != nil {
		return nil, err
	}
	text, err := encodePlan(plan)
	if err != nil {
		return nil, err
	}
	if dir, err = runfile.Resolve(dir); err != nil {
		return nil, err
	}
	s := &Sweep{plan, dir, parts, runfile.Sum(text), stages, verifier}
	if err := s.checkFolder(text); err != nil || runfile.Exists(s.path(certificates.SweepPlanPath)) {
		return s, err
	}
	draft := s.Hidden("plan-" + rand.Text())
	if err := runfile.WriteBytes(draft, text); err != nil {
		return nil, err
	}
	defer os.Remove(draft)
	// Of two sweeps that start at once only one can make the link. Some file systems have no links.
	if err := os.Link(draft, s.path(certificates.SweepPlanPath)); err != nil && !errors.Is(err, fs.ErrExist) {
		if err := os.Rename(draft, s.path(certificates.SweepPlanPath)); err != nil {
			return nil, err
		}
	}
	return s, s.checkFolder(text)
}

func encodePlan(plan certificates.SweepPlan) ([]byte, error) {
	text, err := json.MarshalIndent(plan, "", "  ")
	return append(text, '\n'), err
}

func (s *Sweep) path(name string) string { return filepath.Join(s.Dir, name) }

// hasRun reports whether there is a finished run, sound or not, at the path of a part.
func (s *Sweep) hasRun(path string) bool {
	return runfile.Exists(s.path(path + "/" + certificates.SumsPath))
}

func (s *Sweep) checkFolder(plan []byte) error {
	if info, err := os.Stat(s.Dir); err == nil && !info.IsDir() {
		return taken(s.Dir + " is in the way, and is not a folder")
	}
	if top, inside := runfile.EnclosingBag(s.Dir); inside {
		return runfile.InsideBag{Path: s.Dir, Top: top}
	}
	// These are looked at before the plan, because another shard writes them after it.
	var foreign error
	for _, name := range []string{certificates.SweepTablePath, ArrowTablePath, "runs", certificates.SumsPath} {
		if runfile.Exists(s.path(name)) {
			foreign = taken(s.path(name) + " is in the way, and is not a file of an earlier sweep")
		}
	}
	path := s.path(certificates.SweepPlanPath)
	if !runfile.Exists(path) {
		return foreign
	}
	present, err := os.ReadFile(path)
	if err == nil && !bytes.Equal(present, plan) {
		return taken(path + " belongs to a sweep of another problem or range")
	}
	return err
}

// WriteTables gathers what all the processes have done so far. After writing it looks again, and starts over if there
// is more. So whichever process writes last has seen the work of all that wrote before it.
func (s *Sweep) WriteTables(ctx context.Context) ([]Row, error) {
	earlier := s.earlierWork(ctx)
	var written map[string][]byte
	for {
		rows := s.rows(earlier)
		files, err := Files(s.Plan, rows)
		if err != nil || maps.EqualFunc(files, written, bytes.Equal) {
			return rows, err
		}
		if before, _ := os.ReadFile(s.path(certificates.SweepTablePath)); !bytes.Equal(before, files[certificates.SweepTablePath]) {
			if err := s.stages.RemoveReport(s.Dir); err != nil && !errors.Is(err, fs.ErrNotExist) { // another may be at it too
				return nil, fmt.Errorf("cannot remove the report, which is out of date: %w", err)
			}
		}
		for _, name := range []string{ArrowTablePath, certificates.SweepTablePath} {
			if err := runfile.WriteBytes(s.path(name), files[name]); err != nil {
				return nil, err
			}
		}
		written = files
	}
}
