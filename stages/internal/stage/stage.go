// Package stage is what the search for a feature receives from the pipeline, and what it hands back.
package stage

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

// Input is the problem, what has been found and proved so far, and the way to the verifier.
type Input struct {
	Problem   *problem.Problem
	Kind      draft.Kind
	NoDensity error              // why the kind is Bare
	System    *dynamics.System   // nil unless the kind is Expanding
	Centre    *dynamics.System   // the map at the centre of the ranges; System if there are none
	Kernel    collocation.Kernel // with noise, the operator at that centre; otherwise nil
	Accuracy  float64            // the L¹ error wanted for the density
	Log       io.Writer          // for progress; nil for none

	Earlier      map[certificates.Stage]*certificates.Certificate
	Draft        *Output         // what the earlier features of this stage have found
	Found        *draft.Findings // what the verifier has proved from all that
	PlaneFailure error           // why the stages of the plane stop early; nil if they do not
	Table        func(stage certificates.Stage, name string) (*certificates.Table, error)

	// Ask has the verifier prove the feature from a witness. A search may ask several times, and need not ask at all: the
	// pipeline does, if the Output that it gets back is not the last one that was proved. After asking, a search may add to an
	// Output anything but a witness. If the verifier refuses, the error is a Refusal.
	Ask func(context.Context, *Output) (*draft.Findings, error)
}

// Refusal is the verifier's reason for proving nothing from a witness.
type Refusal struct {
	Check string // the name of the check that failed
	Cause string
	Err   error
}

func (r Refusal) Error() string { return r.Cause }
func (r Refusal) Unwrap() error { return r.Err }

// Refused reports whether an error is a Refusal.
func Refused(err error) bool { return errors.As(err, new(Refusal)) }

// HasRanges reports whether a parameter is a range.
func (in *Input) HasRanges() bool { return len(in.Problem.Ranges) > 0 }

// Certificate returns the certificate of an earlier stage.
func (in *Input) Certificate(stage certificates.Stage) *certificates.Certificate {
	return in.Earlier[stage]
}

// Claim contains a claim of an earlier stage.
func (in *Input) Claim(stage certificates.Stage, name string) (interval.Interval, error) {
	return Interval(in.Earlier[stage].Claims, name)
}

// OfFloats contains the claim on the residual or on the error of the table measure/density, whatever its name in this run.
func (in *Input) OfFloats(name string) (interval.Interval, error) {
	return in.Claim(certificates.Measure, claims.OfFloats(name, in.Earlier[certificates.Measure].Claims))
}

// FloatError returns about the verifier's bound on the error of the table measure/density.
func (in *Input) FloatError() float64 {
	return in.Found.Enclosures[claims.OfFloats(claims.DensityError, in.Found.Enclosures)].Bound()
}

// Interval contains the named claim.
func Interval(made map[string]certificates.Claim, name string) (interval.Interval, error) {
	lo, hi, err := made[name].Rats()
	if err != nil {
		return interval.Undefined(), fmt.Errorf("claim %s: %w", name, err)
	}
	return interval.Hull(interval.FromRat(lo), interval.FromRat(hi)), nil
}
