package verify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/sweep"
)

// SweepPart is what became of one value, or one closed part, of a sweep.
type SweepPart = sweep.Part

// SweepResult is what was proved about a sweep. Its Result holds for every value in a part that is proved: the claims
// are the hulls of those that all these runs make.
type SweepResult struct {
	Result
	Plan      certificates.SweepPlan
	Parameter string // as the problems spell it
	Parts     []SweepPart
	Gaps      []certificates.Part // what is not covered; a gap of a cover is given with its ends

	FibresDiffer bool // whether the range of y depends on the value
}

// everyRunProves stands in for hypotheses whose details differ from run to run, if all the runs are of expanding maps.
const everyRunProves = "T is piecewise twice differentiable and monotone, some iterate of it expands, and it has exactly one invariant density f."

// CheckSweep proves each run of a sweep, and that they are one problem at the stated values. The result may have gaps:
// see its Err. The error is a *Failure, unless ctx ended first.
func (o Options) CheckSweep(ctx context.Context, s *certificates.Sweep) (*SweepResult, error) {
	progress := &sharedWriter{w: o.Progress}
	o.Progress = progress
	var otherKind atomic.Bool
	prove := func(ctx context.Context, run *certificates.Run) (*sweep.Proof, error) {
		r, err := o.Check(ctx, run)
		if err != nil {
			return nil, err
		}
		if first, _ := run.Certificate(certificates.Measure); draft.KindOf(first) != draft.Expanding {
			otherKind.Store(true)
		}
		meanings := map[string]string{}
		for _, statement := range r.Statements {
			meanings[statement.Name] = statement.Meaning
		}
		return &sweep.Proof{Name: r.Name, Map: r.Map, Hypotheses: r.Hypotheses, Trusted: r.Trusted, Claims: r.Claims, Meanings: meanings, Withheld: r.Withheld}, nil
	}
	var ended atomic.Int64
	theorem, err := sweep.Prove(ctx, s, prove, func(part SweepPart, total int) {
		word := "proved"
		if !part.Proved() {
			word = "not proved"
		}
		fmt.Fprintf(progress, "[%d/%d] %s = %s: %s\n", ended.Add(1), total, printable(s.Plan.Parameter), part.Part, word)
	})
	if err != nil {
		return nil, failure("sweep", "sweep", err)
	}
	r := &SweepResult{Plan: s.Plan, Parameter: theorem.Parameter, Parts: theorem.Parts, Gaps: theorem.Gaps, FibresDiffer: theorem.FibresDiffer}
	r.Name, r.Hypotheses, r.Trusted, r.Claims = theorem.Name, theorem.Hypotheses, theorem.Trusted, theorem.Claims
	r.Map = append([]string{r.Scope()}, theorem.Map...)
	if r.FibresDiffer {
		r.Map = append(r.Map, "The range of y depends on the value; each run's problem.toml states it.")
	}
	for i, sentence := range r.Hypotheses { // the only range of the parameter that a cover shows is the whole one
		if s.Plan.Cover && len(r.Gaps) > 0 && strings.HasPrefix(sentence, scopeStart) {
			r.Hypotheses[i] = fmt.Sprintf("%s, except the values of %s that are not covered.", strings.TrimSuffix(sentence, "."), r.Parameter)
		}
	}
	if theorem.HypothesesDiffer && !otherKind.Load() {
		r.Hypotheses = append([]string{everyRunProves}, r.Hypotheses...)
	}
	for _, name := range slices.SortedFunc(maps.Keys(r.Claims), claims.Compare) {
		entry, _ := claims.Lookup(name)
		meaning := cmp.Or(theorem.Meanings[name], entry.Meaning+", with details that depend on the value, and that each run states")
		r.Statements = append(r.Statements, Statement{name, meaning})
	}
	r.Withheld = r.notShared()
	return r, nil
}

// notShared says, of each claim that some proved run withholds, why the theorem lacks it.
func (r *SweepResult) notShared() map[string]string {
	reasons := map[string]string{}
	for _, part := range r.Parts {
		for name, reason := range part.Withheld {
			if _, hull := r.Claims[name]; !hull && reasons[name] == "" {
				reasons[name] = fmt.Sprintf("for %s = %s, %s", r.Parameter, part.Part, reason)
			}
		}
	}
	return reasons
}

// Scope says for which values the result holds.
func (r *SweepResult) Scope() string {
	scope := fmt.Sprintf("each of the %d equally spaced values from %s to %s", r.Plan.Count, r.Plan.From, r.Plan.To)
	if r.Plan.Cover {
		scope = fmt.Sprintf("every value from %s to %s, ends included", r.Plan.From, r.Plan.To)
	} else if r.Plan.Count == 1 {
		scope = "the value " + r.Plan.From
	}
	if len(r.Gaps) > 0 {
		scope += ", except those that are not covered"
	}
	return printable(r.Parameter) + " takes " + scope
}

// Err returns a *Failure if some of the sweep's values are not covered.
func (r *SweepResult) Err() error {
	if len(r.Gaps) == 0 {
		return nil
	}
	cause := fmt.Sprintf("%s = %s is not covered", r.Parameter, r.Gaps[0])
	if len(r.Gaps) > 1 {
		cause += fmt.Sprintf(" (the first of %d gaps)", len(r.Gaps))
	}
	return &Failure{Stage: "sweep", Check: "sweep-gap", Cause: cause}
}

// Show verifies the run or the sweep at path, and writes the verdict to w, in words or as JSON. Its error is nil only
// if all is proved.
func (o Options) Show(ctx context.Context, path string, w io.Writer, asJSON bool) error {
	result, swept, err := o.runAny(ctx, path)
	switch {
	case swept != nil && asJSON:
		return errors.Join(swept.Err(), swept.WriteJSON(w))
	case swept != nil:
		return errors.Join(swept.Err(), swept.WriteText(w))
	case asJSON:
		return errors.Join(err, WriteJSON(w, result, err))
	case err != nil:
		return err
	}
	return result.WriteText(w)
}

// runAny returns the result of a run, or that of a sweep, or an error.
func (o Options) runAny(ctx context.Context, path string) (result *Result, swept *SweepResult, err error) {
	run, s, err := certificates.OpenAny(ctx, path)
	switch {
	case err != nil:
		return nil, nil, failure("files", "files", err)
	case run != nil:
		defer run.Close()
		result, err = o.Check(ctx, run)
	default:
		defer s.Close()
		swept, err = o.CheckSweep(ctx, s)
	}
	return result, swept, err
}

// sharedWriter lets the proofs of several runs write to one place, or to none.
type sharedWriter struct {
	lock sync.Mutex
	w    io.Writer
}

func (s *sharedWriter) Write(p []byte) (int, error) {
	if s.w == nil {
		return len(p), nil
	}
	s.lock.Lock()
	defer s.lock.Unlock()
	return s.w.Write(p)
}
