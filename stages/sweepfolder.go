package stages

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/runfile"
	"github.com/ergocert/ergocert/stages/internal/folder"
)

const planFile, csvFile, arrowFile = "sweep.json", "sweep.csv", "sweep.arrow"

// sweepPlan is the content of planFile. It ties a folder to one sweep.
type sweepPlan struct {
	Name      string `json:"name"`
	Parameter string `json:"parameter"`
	From      string `json:"from"`
	To        string `json:"to"`
	Count     int    `json:"count"`
	Problem   string `json:"problem"` // the hash of the problem before the parameter is varied
}

// locked calls work while no other process reads or writes the sweep's own files.
func (s *sweep) locked(ctx context.Context, work func() error) error {
	hidden := filepath.Join(s.dir, folder.Hidden)
	if err := os.MkdirAll(hidden, 0o777); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, time.Hour)
	defer cancel()
	lock := flock.New(filepath.Join(hidden, "lock"), flock.SetPermissions(0o666))
	if _, err := lock.TryLockContext(ctx, 50*time.Millisecond); err != nil {
		return fmt.Errorf("cannot lock %s: %w", s.dir, err)
	}
	defer lock.Close()
	return work()
}

// claimFolder makes the folder this sweep's, or finds that it already is.
func (s *sweep) claimFolder(ctx context.Context) error {
	plan, err := json.MarshalIndent(s.sweepPlan, "", "  ")
	if err != nil {
		return err
	}
	plan = append(plan, '\n')
	if err := s.checkFolder(plan); err != nil { // leave no trace in a folder that is refused
		return err
	}
	return s.locked(ctx, func() error {
		path := filepath.Join(s.dir, planFile)
		if err := s.checkFolder(plan); err != nil || folder.Exists(path) {
			return err
		}
		if err := os.RemoveAll(filepath.Dir(s.failurePath(0))); err != nil {
			return err
		}
		return runfile.WriteBytes(path, plan)
	})
}

func (s *sweep) checkFolder(plan []byte) error {
	if info, err := os.Stat(s.dir); err == nil && !info.IsDir() {
		return folder.Foreign(s.dir)
	}
	// These are looked at before the plan, because another shard writes them after it.
	var taken error
	for _, name := range []string{csvFile, arrowFile, "runs", certificates.SumsPath} {
		if path := filepath.Join(s.dir, name); folder.Exists(path) {
			taken = folder.Foreign(path)
		}
	}
	path := filepath.Join(s.dir, planFile)
	if !folder.Exists(path) {
		return taken
	}
	present, err := os.ReadFile(path)
	if err == nil && !bytes.Equal(present, plan) {
		return badInput("%s belongs to a sweep of another problem or range; choose another output folder", path)
	}
	return err
}

// writeTables gathers what all the shards have done so far. Each shard does so as it ends, so the last sees all.
func (s *sweep) writeTables(ctx context.Context) (rows []SweepRow, err error) {
	err = s.locked(ctx, func() error {
		for i := range s.values {
			rows = append(rows, s.row(i))
		}
		table := newSweepTable(s.Parameter, rows)
		var text bytes.Buffer
		if err := table.writeCSV(&text); err != nil {
			return err
		}
		if before, _ := os.ReadFile(filepath.Join(s.dir, csvFile)); !bytes.Equal(before, text.Bytes()) {
			if err := folder.RemoveReport(s.dir); err != nil {
				return err
			}
		}
		if _, err := runfile.WriteFile(filepath.Join(s.dir, arrowFile), table.writeArrow); err != nil {
			return err
		}
		return runfile.WriteBytes(filepath.Join(s.dir, csvFile), text.Bytes())
	})
	return rows, err
}

// row reads the state of one value from the folder.
func (s *sweep) row(i int) SweepRow {
	row := SweepRow{Value: s.values[i], Status: Pending}
	if row.Reason = s.recordedFailure(i); row.Reason != "" {
		row.Status = Failed
		return row
	}
	run, err := certificates.Open(filepath.Join(s.dir, s.runPath(i)))
	if err != nil {
		return row
	}
	defer run.Close()
	if p, err := s.problem(i); err != nil || !bytes.Equal(p.Stored(), run.Problem()) || !slices.Contains(run.Stages(), certificates.Dimension) {
		return row
	}
	row.Status, row.Run, row.Claims = Certified, s.runPath(i), map[string]certificates.Claim{}
	var withheld []string
	for _, stage := range run.Stages() {
		certificate, _ := run.Certificate(stage)
		maps.Copy(row.Claims, certificate.Claims)
		for name, reason := range certificate.Withheld {
			withheld = append(withheld, name+" is withheld: "+reason)
		}
	}
	slices.Sort(withheld)
	row.Reason = strings.Join(withheld, "; ")
	return row
}
