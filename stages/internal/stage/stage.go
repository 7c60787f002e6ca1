// Package stage is what a stage receives from the pipeline, and what it hands back.
package stage

import (
	"fmt"
	"io"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

// Input is the problem, and the results of the earlier stages.
type Input struct {
	Problem *problem.Problem
	System  *dynamics.System
	Earlier map[certificates.Stage]*certificates.Certificate
	Table   func(stage certificates.Stage, name string) (*certificates.Table, error)
	Log     io.Writer // for progress; nil for none
}

// Output is a stage's certificate, less its checksums, with the tables.
type Output struct {
	Format   int // the least version of the format that can hold it; 0 stands for 1
	Settings map[string]int64
	Claims   map[string]certificates.Claim
	Withheld map[string]string
	Remarks  certificates.Remarks
	Tables   []certificates.Table
}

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

// Interval contains the named claim.
func Interval(made map[string]certificates.Claim, name string) (interval.Interval, error) {
	lo, hi, err := made[name].Rats()
	if err != nil {
		return interval.Undefined(), fmt.Errorf("claim %s: %w", name, err)
	}
	return interval.Hull(interval.FromRat(lo), interval.FromRat(hi)), nil
}
