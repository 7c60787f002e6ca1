package sweep

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/runfile"
)

// attempt is one process's work on one part of the plan.
type attempt struct {
	*Sweep
	record
	scratch  string
	unusable []string // the paths of runs that were found in place, and must give way to a new one
	replaced []string // where those have been put
}

func (s *Sweep) newAttempt() *attempt {
	maker := Maker{Stages: s.stages.Code, Verifier: s.verifier.Version}
	return &attempt{Sweep: s, record: record{s.planSum, maker, map[string]outcome{}}}
}

// settle finds or makes the record of a part, and returns a few words on it. Its error should stop the sweep.
//
// The process that settles a part clears all its scratch folders, since one that is left by a killed process looks like
// one that is in use. Whoever was at work there takes its record, or starts again if that is not good enough.
func (s *Sweep) settle(ctx context.Context, index int) (string, error) {
	if r := s.loadIntact(index); r != nil {
		return r.summary("up to date, skipped", "failed before"), nil
	}
	a, shared := s.newAttempt(), s.Hidden("work", strconv.Itoa(index))
	a.scratch = filepath.Join(shared, rand.Text())
	defer os.RemoveAll(a.scratch)
	err := a.work(ctx, s.parts[index])
	switch {
	case s.load(index) != nil:
		return "settled by another process", nil
	case errors.Is(err, errCleared):
		return s.settle(ctx, index)
	case err == nil:
		err = s.save(index, &a.record)
	}
	if err != nil {
		return "", err
	}
	if litter := shared + "." + rand.Text(); os.Rename(shared, litter) == nil { // in one step, so that no mark outlasts a draft
		_ = os.RemoveAll(litter) // what is left only wastes room
	}

	result := a.summary("certified, not verified", "failed")
	if s.verifier.Prove != nil {
		result = a.summary("verified", "failed")
	}
	for _, place := range a.replaced {
		result += "; an unusable run was moved to " + place
	}
	return result, nil
}

var errCleared = errors.New("another process has cleared the scratch folder")

// work records the outcomes of a part of the plan, and puts its runs in place.
func (a *attempt) work(ctx context.Context, part certificates.Part) error {
	if err := os.MkdirAll(a.mark(), 0o777); errors.Is(err, fs.ErrNotExist) && runfile.Exists(a.Hidden("work")) {
		return errCleared
	} else if err != nil {
		return err
	}
	err := a.cover(ctx, part)
	if err == nil {
		err = a.publishDrafts(ctx, part)
	}
	if err != nil && !runfile.Exists(a.mark()) {
		return cmp.Or(ctx.Err(), errCleared)
	}
	return err
}

// mark is a folder that is there for as long as the scratch folder has not been cleared.
func (a *attempt) mark() string { return filepath.Join(a.scratch, "in-use") }

func (a *attempt) draft(part certificates.Part) string {
	return filepath.Join(a.scratch, path.Base(part.Path))
}

// cover records the outcome of a part, or those of its halves if they prove more. A run that lacks a claim stays a draft
// until that is known.
func (a *attempt) cover(ctx context.Context, part certificates.Part) error {
	o, err := a.prove(ctx, part)
	a.Outcomes[part.Path] = o
	halves := part.Halves()
	switch {
	case err != nil:
		return err
	case !runfile.Exists(a.mark()): // a failure may then say nothing about the part
		return errCleared
	case o.shortfall() == 0:
		return a.publishDrafts(ctx, part)
	case halves == nil || !o.failed() && !o.isDraft: // a run that is in place is kept
		return nil
	}
	delete(a.Outcomes, part.Path)
	for _, half := range halves {
		if err := a.cover(ctx, half); err != nil {
			return err
		}
	}
	lower, lowerIsWhole := a.Outcomes[halves[0].Path]
	upper, upperIsWhole := a.Outcomes[halves[1].Path]
	if lowerIsWhole && upperIsWhole && min(lower.shortfall(), upper.shortfall()) >= o.shortfall() {
		if o.failed() {
			o = lower // the narrowest part's reason is the truest
		}
		delete(a.Outcomes, halves[0].Path)
		delete(a.Outcomes, halves[1].Path)
		a.Outcomes[part.Path] = o
	}
	return nil
}

// publishDrafts renames the recorded drafts of a part into their places. If another process was quicker, its run is taken.
func (a *attempt) publishDrafts(ctx context.Context, part certificates.Part) error {
	o, whole := a.Outcomes[part.Path]
	if halves := part.Halves(); !whole {
		return cmp.Or(a.publishDrafts(ctx, halves[0]), a.publishDrafts(ctx, halves[1]))
	}
	if !o.isDraft {
		return nil
	}
	o.isDraft = false
	err := a.publish(part)
	if home := a.path(part.Path); err != nil && runfile.Exists(home) {
		o, err = a.examine(ctx, home, part, Proof{o.Checksum, o.Claims})
	}
	a.Outcomes[part.Path] = o
	return err
}

// publish renames a draft into its place, which fails if another run is there. An unusable run of the same part, or of
// a larger one that would hide it, is moved aside first.
func (a *attempt) publish(part certificates.Part) error {
	for _, old := range a.unusable {
		if !strings.HasPrefix(part.Path, old) || !runfile.Exists(a.path(old)) {
			continue
		}
		aside := a.Hidden("replaced", path.Base(old)+"."+rand.Text()[:8])
		if err := runfile.Move(a.path(old), aside); err != nil && runfile.Exists(a.path(old)) {
			return err
		}
		a.replaced = append(a.replaced, aside)
	}
	if err := os.RemoveAll(filepath.Join(a.draft(part), ".ergocert")); err != nil {
		return err
	}
	return runfile.Move(a.draft(part), a.path(part.Path))
}
