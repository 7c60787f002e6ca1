// Package verify proves the claims of a run again, from its problem and its witnesses alone. It shares no
// arithmetic, formula reader or dynamics with the stages, and trusts no stored bound. The statements and
// their proofs are in docs/mathematics, and the files are described in docs/format.md.
package verify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Result is what was proved about a run.
type Result struct {
	Name       string                        // of the run
	Map        []string                      // the formulas and parameters that the statements are about, a line each
	Checksum   string                        // the SHA-256 of its SHA256SUMS, which fixes every byte
	Claims     map[string]certificates.Claim // all proved
	Statements []Statement                   // the same claims in words, in the order of their proofs
	Hypotheses []string                      // what was proved about the map on the way
	Trusted    []string                      // the theorems taken from the literature
	Withheld   map[string]string             // claims that the run does not make, with its unproved reasons
}

// Statement says what a claim's interval contains.
type Statement struct{ Name, Meaning string }

// Failure says why a run is not proved.
type Failure struct {
	Stage string `json:"stage"` // a stage, or "files" or "problem"
	Check string `json:"check"` // a short fixed name
	Cause string `json:"cause"`
}

func (f *Failure) Error() string {
	if f.Check == f.Stage {
		return fmt.Sprintf("not proved: %s: %s", f.Stage, printable(f.Cause))
	}
	return fmt.Sprintf("not proved: %s: %s: %s", f.Stage, f.Check, printable(f.Cause))
}

// failure names the stage of an error, and its check if it has none. It passes nil and an interruption on.
func failure(stage, check string, err error) error {
	var failed *proof.Failure
	switch {
	case err == nil || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded):
		return err
	case errors.As(err, &failed):
		return &Failure{stage, failed.Check, failed.Cause}
	}
	return &Failure{stage, check, err.Error()}
}

// Options change how much the verifier may do, and never what it accepts as proved. The zero value works in silence,
// within DefaultBudget.
type Options struct {
	Budget   int       // the work allowed for one run, in billions of operations; 0 stands for DefaultBudget
	Progress io.Writer // gets a line now and then during a long proof
}

// DefaultBudget is a few minutes of one core.
const DefaultBudget = 300

// Run verifies a run directory or an archive. For a sweep that has no gap, it returns what holds at all its values.
// The error is a *Failure, unless ctx ended first.
func Run(ctx context.Context, path string) (*Result, error) { return Options{}.Run(ctx, path) }

// Check is Run for a run that is already open.
func Check(ctx context.Context, run *certificates.Run) (*Result, error) {
	return Options{}.Check(ctx, run)
}

// Run is the function Run with these options.
func (o Options) Run(ctx context.Context, path string) (*Result, error) {
	result, swept, err := o.runAny(ctx, path)
	if swept == nil {
		return result, err
	}
	if err := swept.Err(); err != nil {
		return nil, err
	}
	return &swept.Result, nil
}

// Check is the function Check with these options.
func (o Options) Check(ctx context.Context, run *certificates.Run) (*Result, error) {
	working, end := work.Begin(ctx, o.operations(), o.Progress)
	defer end()
	result, stage, err := prove(working, run)
	if err := o.verdict(ctx, working, stage, err); err != nil {
		return nil, err
	}
	return result, nil
}

const billion = 1_000_000_000

// operations is the budget.
func (o Options) operations() int64 {
	return int64(min(cmp.Or(max(o.Budget, 0), DefaultBudget), math.MaxInt32)) * billion
}

// verdict returns the error of some work, unless an interruption or the budget has cut the work short.
func (o Options) verdict(ctx, working context.Context, stage string, err error) error {
	if budget := o.operations() / billion; ctx.Err() == nil && errors.Is(context.Cause(working), work.ErrBudget) {
		return &Failure{stage, "budget", fmt.Sprintf("the work budget of %d billion operations ran out while verifying %s, so nothing is "+
			"known of this run; --budget %d allows more", budget, work.Task(working), 4*budget)}
	}
	return cmp.Or(ctx.Err(), err)
}
