package archive

import (
	"context"
	"fmt"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/internal/bag"
)

// Sweep is a verified sweep, as it goes into an archive.
type Sweep struct {
	Source *certificates.Sweep
	Files  map[string][]byte // the plan and the tables
	Runs   []SweepRun        // at least one
	Scope  string            // in words, the values for which the claims hold
	Gaps   []certificates.Part
}

// SweepRun names a run by its path in the sweep, and by the hash that its SHA256SUMS had when it was verified.
type SweepRun struct{ Path, Checksum string }

// addSweep opens one run at a time.
func (p *packer) addSweep(ctx context.Context, sweep *Sweep) error {
	if err := p.addFolder(bag.RunFolder+"/", sweep.Files); err != nil {
		return err
	}
	for _, verified := range sweep.Runs {
		run, err := sweep.Source.Run(ctx, verified.Path)
		if err != nil {
			return fmt.Errorf("%s: %w", verified.Path, err)
		}
		if run.Checksum(certificates.SumsPath) != verified.Checksum {
			return fmt.Errorf("%s has changed since it was verified", verified.Path)
		}
		if err := p.addRun(ctx, bag.RunFolder+"/"+verified.Path, run); err != nil {
			return err
		}
	}
	return nil
}
