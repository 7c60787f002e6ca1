// Package verify proves the claims of a run again, from its problem and its witnesses alone. It shares no
// arithmetic, formula reader or dynamics with the stages, and trusts no stored bound. The statements and
// their proofs are in docs/mathematics, and the files are described in docs/format.md.
package verify

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/verify/internal/density"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/plane"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/system"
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
	Budget   int       // the work allowed for one run, in billions of operations
	Progress io.Writer // gets a line now and then during a long proof
}

// DefaultBudget is a few minutes of one core.
const DefaultBudget = 300

// Run verifies a run directory or an archive. The error is a *Failure, unless ctx ended first.
func Run(ctx context.Context, path string) (*Result, error) { return Options{}.Run(ctx, path) }

// Check is Run for a run that is already open.
func Check(ctx context.Context, run *certificates.Run) (*Result, error) {
	return Options{}.Check(ctx, run)
}

// Run is the function Run with these options.
func (o Options) Run(ctx context.Context, path string) (*Result, error) {
	run, err := certificates.OpenContext(ctx, path)
	if err != nil {
		return nil, failure("files", "files", err)
	}
	defer run.Close()
	return o.Check(ctx, run)
}

// verifier holds what has been proved so far.
type verifier struct {
	*Result
	run        *certificates.Run
	problem    *problem.Problem
	density    *density.Density
	stepMasses []float64 // of the Ulam density, if the run has one
	cells      *plane.Cells
	matrix     *plane.Matrix
	measure    mean.Measure
}

// Check is the function Check with these options.
func (o Options) Check(ctx context.Context, run *certificates.Run) (*Result, error) {
	v := &verifier{run: run, Result: &Result{Checksum: run.Checksum(certificates.SumsPath), Claims: map[string]certificates.Claim{}}}
	var err error
	if v.problem, err = problem.Parse(run.Problem()); err != nil {
		return nil, failure("problem", "problem", err)
	}
	required := []certificates.Stage{certificates.Measure, certificates.Dimension}
	if v.problem.NeedsPlane() {
		required = certificates.Order()
	}
	if !slices.Equal(run.Stages(), required) {
		return nil, failure("files", "stages", fmt.Errorf("the problem needs the stages %v, but the run has %v", required, run.Stages()))
	}
	if v.measure.System, err = system.New(v.problem); err != nil {
		return nil, failure("problem", "hypotheses", err)
	}
	v.Name, v.Hypotheses, v.Trusted = v.problem.Name, hypotheses(v.measure.System), trusted(v.measure.System)

	proofs := map[certificates.Stage]func(context.Context, *stage) error{
		certificates.Measure: v.proveMeasure, certificates.Cells: v.proveCells, certificates.Ulam: v.proveUlam,
		certificates.Iterate: v.proveIterate, certificates.Dimension: v.proveDimension,
	}
	for _, name := range required {
		s := v.open(name)
		proofErr := proof.Guard(func() error { return proofs[name](ctx, s) })
		if err := s.finish(proofErr, ctx.Err()); err != nil {
			return nil, failure(string(name), "files", err)
		}
	}
	return v.Result, nil
}
