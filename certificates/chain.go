package certificates

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
)

// checkChain shows that a certificate was made from this run's problem, tables and the stages loaded so far.
func (r *Run) checkChain(stage Stage, c *Certificate) error {
	if c.Stage != stage {
		return fmt.Errorf("it is the certificate of the stage %.80q", c.Stage)
	}
	if c.Problem != r.sums[ProblemPath] {
		return errors.New("the chain is broken: it was made for another " + ProblemPath)
	}
	for _, parent := range slices.Sorted(maps.Keys(c.Parents)) {
		if !slices.Contains(r.stages, parent) {
			return fmt.Errorf("the chain is broken: its parent %.80q is missing from the earlier stages", parent)
		}
	}
	for _, parent := range r.stages {
		if c.Parents[parent] != r.sums[parent.CertificatePath()] {
			return fmt.Errorf("the chain is broken: its parent is not this run's %s", parent.CertificatePath())
		}
	}
	for _, path := range slices.Sorted(maps.Keys(c.Files)) {
		sum, listed := r.sums[path]
		switch owner, _ := tableStage(path); {
		case owner != stage:
			return fmt.Errorf("%.80q is not the path of a table of this stage", path)
		case !listed:
			return fmt.Errorf("its table %s is missing from %s", path, SumsPath)
		case c.Files[path] != sum:
			return fmt.Errorf("the chain is broken: it was made with another %s", path)
		}
	}
	return nil
}

// checkInventory refuses a listed file that no certificate vouches for, and an unlisted one that a person would take
// for a part of the proof.
func (r *Run) checkInventory() error {
	known := map[string]bool{SumsPath: true, ProblemPath: true}
	for stage, certificate := range r.certificates {
		known[stage.CertificatePath()] = true
		for path := range certificate.Files {
			known[path] = true
		}
	}
	for _, path := range r.Paths() {
		if !known[path] {
			return fmt.Errorf("%s lists %.80q, which belongs to no certificate", SumsPath, path)
		}
	}
	for _, stage := range Order() {
		for _, pattern := range []string{stage.CertificatePath(), stage.TablePath("*")} {
			present, err := fs.Glob(r.files, pattern)
			if err != nil {
				return err
			}
			for _, path := range present {
				if _, isTable := tableStage(path); !known[path] && (isTable || path == pattern) {
					return fmt.Errorf("%q is not listed in %s", path, SumsPath)
				}
			}
		}
	}
	return nil
}
