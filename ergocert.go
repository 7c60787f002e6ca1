// Package ergocert proves quantitative statements about the physical measure of a skew product
// F(x,y) = (T(x), G(x,y)) on a rectangle. T is piecewise monotone and ergodic, some iterate of it expands, and G contracts
// each fibre. T may also be given alone.
//
// [Certify] searches for a proof and writes it as a run: a folder of certificates and Arrow tables. [Verify] proves
// every claim of a run again, with arithmetic of its own, and Certify ends with it. [Report] and [Archive] verify a run
// or a sweep, and prepare it for publication. docs/problem-file.md describes the input.
package ergocert

import (
	"cmp"
	"context"
	_ "embed"
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/ergocert/ergocert/certificates"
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

// ExampleProblem is a commented problem file to start from.
//
//go:embed data/example.toml
var ExampleProblem string

// Certify proves what it can about the map in a problem file, and writes the run into dir. It skips the stages that
// are up to date there. If it fails or is killed, a finished run in dir is not lost, and the next call resumes.
//
// It then verifies the run, and returns the verifier's claims, or its refusal. It does not if options.NoVerify is set
// or options.Until leaves stages out; the outcome then says that it is not verified.
func Certify(ctx context.Context, problemPath, dir string, options Options) (*Outcome, error) {
	outcome, err := stages.Certify(ctx, problemPath, dir, options)
	if err != nil || options.NoVerify || cmp.Or(options.Until, certificates.Dimension) != certificates.Dimension {
		return outcome, err
	}
	tell(options.Progress, "Verifying "+dir)
	result, err := VerifyOptions{Budget: options.Budget, Progress: options.Progress}.Run(ctx, dir)
	if err != nil {
		return nil, fmt.Errorf("the run is in %s, but the verifier does not accept it: %w", dir, err)
	}
	if result.Checksum != outcome.Checksum {
		return nil, fmt.Errorf("another process replaced the run in %s before it was verified", dir)
	}
	var theorem strings.Builder
	if err := result.WriteText(&theorem); err != nil {
		return nil, err
	}
	outcome.Verified, outcome.Claims, outcome.Theorem = true, result.Claims, theorem.String()
	return outcome, nil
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
