// Package ergocert proves quantitative statements about the physical measure of a skew product
// F(x,y) = (T(x), G(x,y)) on a rectangle. T is piecewise monotone and ergodic, some iterate of it expands, and G contracts
// each fibre. T may also be given alone, and may have holes, noise, infinitely many branches, or neutral or critical points;
// docs/claims.md says what is proved for each kind.
//
// [Certify] searches for a proof and writes it as a run: a folder of certificates and Arrow tables. [Verify] proves
// every claim of a run again, with arithmetic of its own, and Certify ends with it. [Report] and [Archive] verify a run
// or a sweep, and prepare it for publication. docs/problem-file.md describes the input.
package ergocert

import (
	"context"
	_ "embed"
	"runtime/debug"

	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/stages"
	"github.com/ergocert/ergocert/verify"
)

const modulePath = "github.com/ergocert/ergocert"

type (
	// Options change what Certify does. The zero value runs the problem as it is written and verifies it, in silence.
	Options = stages.Options
	// Outcome is what a run claims, and whether the verifier has proved that.
	Outcome = stages.Outcome
	// VerifyOptions give the verifier's budget, and a place for its progress.
	VerifyOptions = verify.Options
	// Result is what the verifier has proved.
	Result = verify.Result
)

// ErrInput matches, by errors.Is, the errors of Certify that lie in the request and not in the map: a problem file
// that cannot be read, a malformed option, or an output folder that holds someone else's files.
var ErrInput = stages.ErrInput

// ErrIncomplete matches, by errors.Is, the error of Certify for a run that lacks a claim that the problem asks for. The run is
// written all the same, and the Outcome has its other claims.
var ErrIncomplete = stages.ErrIncomplete

// ExampleProblem is a commented problem file to start from.
//
//go:embed data/example.toml
var ExampleProblem string

// Certify proves what it can about the map in a problem file, and writes the run into dir. It skips the stages that
// are up to date there. If it fails or is killed, a finished run in dir is not lost, and the next call resumes.
//
// The claims are what the verifier proves from the witnesses while the run is made. Certify then has it accept the written
// files, and returns its claims, or its refusal. It does not if options.NoVerify is set or options.Until leaves stages out; the
// outcome then says that it is not verified. With [ErrIncomplete] there is an outcome too.
func Certify(ctx context.Context, problemPath, dir string, options Options) (*Outcome, error) {
	outcome, _, err := stages.CertifyFor(ctx, draft.Caller{}, problemPath, dir, options)
	return outcome, err
}

// Verify returns a result only if it has proved every claim of the run in a directory or an archive. For a sweep that
// has no gap, it returns what holds at all its values.
func Verify(ctx context.Context, path string) (*Result, error) {
	return verify.Run(ctx, path)
}

// Version returns this module's version as the Go tool recorded it in the program, or "(devel)".
func Version() string {
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, module := range append(build.Deps, &build.Main) {
			if module.Path == modulePath && module.Version != "" {
				return module.Version
			}
		}
	}
	return "(devel)"
}
