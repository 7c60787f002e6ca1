package sweep

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math/big"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/ergocert/ergocert/certificates"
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
	mark := filepath.Join(a.scratch, "in-use")
	err := os.MkdirAll(mark, 0o777)
	cleared := errors.Is(err, fs.ErrNotExist) && exists(s.Hidden("work"))
	if err == nil {
		err = a.cover(ctx, s.parts[index])
		cleared = !exists(mark)
	}
	switch {
	case s.load(index) != nil:
		return "settled by another process", nil
	case cleared && ctx.Err() == nil && (err != nil || a.hasFailure()):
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

func (r *record) summary(success, failure string) string {
	var reasons []string
	for _, path := range slices.Sorted(maps.Keys(r.Outcomes)) {
		if r.Outcomes[path].failed() {
			reasons = append(reasons, r.Outcomes[path].Reason)
		}
	}
	switch parts := len(r.Outcomes); {
	case parts == 1 && len(reasons) == 0:
		return success
	case parts == 1:
		return failure + ": " + reasons[0]
	case len(reasons) == 0:
		return fmt.Sprintf("%s, in %d parts", success, parts)
	}
	return fmt.Sprintf("%s in %d of %d parts: %s", failure, len(reasons), len(r.Outcomes), reasons[0])
}

// cover records the outcome of a part, or if that fails, the outcomes of its halves.
func (a *attempt) cover(ctx context.Context, part certificates.Part) error {
	o, err := a.prove(ctx, part)
	halves := part.Halves()
	if err != nil || !o.failed() || halves == nil || a.load(part.Index) != nil {
		a.Outcomes[part.Path] = o
		return err
	}
	for _, half := range halves {
		if err := a.cover(ctx, half); err != nil {
			return err
		}
	}
	lower, lowerIsWhole := a.Outcomes[halves[0].Path]
	upper, upperIsWhole := a.Outcomes[halves[1].Path]
	if lowerIsWhole && upperIsWhole && lower.failed() && upper.failed() { // the narrowest part's reason is the truest
		delete(a.Outcomes, halves[0].Path)
		delete(a.Outcomes, halves[1].Path)
		a.Outcomes[part.Path] = lower
	}
	return nil
}

// prove keeps the part's run if it has a good one, and otherwise makes it.
func (a *attempt) prove(ctx context.Context, part certificates.Part) (outcome, error) {
	setting, home := Setting(a.Sweep.Plan, part), a.path(part.Path)
	problem, err := a.stages.Problem(setting)
	if err != nil {
		return asOutcome(err)
	}
	if exists(home) {
		if o, err := a.examine(ctx, home, problem); err != nil || !o.failed() {
			return o, err
		}
		a.unusable = append(a.unusable, part.Path)
	}
	if part.WasHalved(a.hasRun) {
		return outcome{Reason: "it was halved before"}, nil
	}
	draft := filepath.Join(a.scratch, path.Base(part.Path))
	if err := a.stages.Certify(ctx, setting, draft); err != nil {
		return asOutcome(err)
	}
	o, err := a.examine(ctx, draft, problem)
	if err != nil || o.failed() {
		return o, err
	}
	if err := a.publish(draft, part); err != nil {
		if !exists(home) {
			return outcome{}, err
		}
		return a.examine(ctx, home, problem) // another process was quicker
	}
	return o, nil
}

// Setting returns NAME=VALUE for a part, where the value of a range is "CENTRE ± RADIUS".
func Setting(plan certificates.SweepPlan, part certificates.Part) string {
	setting := plan.Parameter + "=" + certificates.FormatRational(part.Centre())
	if part.IsRange() {
		setting += " ± " + certificates.FormatRational(new(big.Rat).Sub(part.Hi, part.Centre()))
	}
	return setting
}

func asOutcome(err error) (outcome, error) {
	if reason, ok := errors.AsType[Unprovable](err); ok {
		return outcome{Reason: string(reason)}, nil
	}
	return outcome{}, err
}

// examine returns the claims of the run in dir if that is a whole run of the problem, and passes the verifier.
func (a *attempt) examine(ctx context.Context, dir string, problem []byte) (outcome, error) {
	run, err := certificates.OpenContext(ctx, dir)
	if err != nil {
		return outcome{Reason: "the run cannot be read: " + err.Error()}, ctx.Err()
	}
	defer run.Close()
	if !bytes.Equal(run.Problem(), problem) || !slices.Contains(run.Stages(), certificates.Dimension) {
		return outcome{Reason: "the run is not a whole one of this problem"}, nil
	}
	claims, withheld := map[string]certificates.Claim{}, map[string]string{}
	for _, stage := range run.Stages() {
		certificate, _ := run.Certificate(stage)
		maps.Copy(claims, certificate.Claims)
		maps.Copy(withheld, certificate.Withheld)
	}
	if a.verifier.Prove != nil {
		if claims, err = a.verifier.Prove(ctx, run); err != nil {
			a.Budget = a.verifier.Budget
			return outcome{Reason: "the verifier does not accept the run: " + err.Error()}, ctx.Err()
		}
	}
	return outcome{run.Checksum(certificates.SumsPath), WithheldReason(withheld), claims}, nil
}

// WithheldReason is the text of the column "reason" for a run that withholds some claims.
func WithheldReason(withheld map[string]string) string {
	var reasons []string
	for _, name := range slices.Sorted(maps.Keys(withheld)) {
		reasons = append(reasons, name+" is withheld: "+withheld[name])
	}
	return strings.Join(reasons, "; ")
}

// publish renames a finished run into its place, which fails if another is there. An unusable run of the same part, or of
// a larger one that would hide it, is moved aside first.
func (a *attempt) publish(draft string, part certificates.Part) error {
	for _, old := range a.unusable {
		if !strings.HasPrefix(part.Path, old) || !exists(a.path(old)) {
			continue
		}
		aside := a.Hidden("replaced", path.Base(old)+"."+rand.Text()[:8])
		if err := move(a.path(old), aside); err != nil && exists(a.path(old)) {
			return err
		}
		a.replaced = append(a.replaced, aside)
	}
	if err := os.RemoveAll(filepath.Join(draft, ".ergocert")); err != nil {
		return err
	}
	return move(draft, a.path(part.Path))
}

func move(from, to string) error {
	if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return err
	}
	return os.Rename(from, to)
}
