package stages

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/runfile"
	"github.com/ergocert/ergocert/internal/sweep"
	"github.com/ergocert/ergocert/stages/internal/folder"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/verify"
)

// SweepOptions say which values a sweep takes.
type SweepOptions struct {
	Vary     string    // NAME=FROM:TO:COUNT: equally spaced rational values, both ends included
	Cover    string    // instead of Vary, in the same form: COUNT closed parts of the range
	Shard    string    // I/N: only the values whose index is I modulo N; "" takes them all
	Set      []string  // as in Options
	Progress io.Writer // gets a line for each value
}

// Status is how far one value of a sweep has come.
type Status string

// The statuses of a value.
const (
	Certified Status = "certified"
	Failed    Status = "failed"  // the stages cannot prove it
	Pending   Status = "pending" // another shard's, or not yet reached
)

// SweepRow is the result for one value of the parameter.
type SweepRow struct {
	Value  string // exact: a decimal or a fraction; in a cover, "FROM to TO"
	Status Status
	Reason string // why the value failed, or why a claim is withheld
	Run    string // of a certified value: the run's slash-separated path in the sweep's folder
	Claims map[string]certificates.Claim

	Incomplete bool // of a certified value: its run lacks a claim that the problem asks for
}

// Sweep certifies the problem for a range of one parameter, into one run for each value under dir, and writes
// sweep.csv and sweep.arrow there. A value that cannot be proved is recorded, and is no error. Calls with the same
// problem and range resume each other's work, and may run at the same time. The rows cover all the shards. The written
// files are not verified: give dir to ergocert.Verify.
func Sweep(ctx context.Context, problemPath, dir string, options SweepOptions) ([]SweepRow, error) {
	shard, err := sweep.ParseShard(options.Shard)
	if err != nil {
		return nil, inputError{err}
	}
	s, err := OpenSweep(problemPath, dir, options, sweep.Verifier{})
	if err != nil {
		return nil, err
	}
	found, err := s.Run(ctx, shard, cmp.Or(options.Progress, io.Discard))
	var rows []SweepRow
	for _, row := range found {
		rows = append(rows, SweepRow{row.String(), Status(row.Status), row.Reason, row.Run(), row.Claims, row.Incomplete})
	}
	return rows, err
}

// OpenSweep readies the folder of a sweep that these stages are to fill. It serves the command "ergocert sweep".
func OpenSweep(problemPath, dir string, options SweepOptions, verifier sweep.Verifier) (*sweep.Sweep, error) {
	switch {
	case dir == "":
		return nil, badInput("the output folder has no name")
	case options.Vary != "" && options.Cover != "":
		return nil, badInput("give --vary or --cover, not both")
	}
	plan, err := sweep.ParsePlan(options.Vary+options.Cover, options.Cover != "")
	if err != nil {
		return nil, inputError{err}
	}
	file, err := readProblemFile(problemPath)
	if err != nil {
		return nil, err
	}
	base, err := file.parse(options.Set)
	if err != nil {
		return nil, err
	}
	problems := family{file, Options{Set: options.Set, NoVerify: verifier.Prove == nil, Budget: verifier.Budget, Progress: io.Discard}}
	if _, known := base.Parameters[plan.Parameter]; !known {
		parts, _ := plan.Parts() // ParsePlan has checked them
		// The reader knows other spellings, and the nearest match.
		if _, err := problems.parse(sweep.Setting(plan, parts[0])); err != nil {
			return nil, err
		}
	}
	plan.Name, plan.Problem = base.Name, runfile.Sum(base.Stored())
	code := runfile.Sum(fmt.Append(nil, fingerprints())) // fmt sorts the keys
	s, err := sweep.Open(dir, plan, sweep.Stages{Code: code, Problem: problems.stored, Certify: problems.certify, RemoveReport: folder.RemoveReport}, verifier)
	if err != nil {
		return nil, blameFolder(err)
	}
	log := cmp.Or(options.Progress, io.Discard)
	fmt.Fprint(log, asRead(base))
	return s, folder.ProtectFromGit(s.Dir, log, certificates.SweepPlanPath, certificates.SweepTablePath, sweep.ArrowTablePath)
}

// family is a problem file with one value left to be set.
type family struct {
	file    problemFile
	options Options
}

// at returns the problem for a setting.
func (f family) at(setting string) (*problem.Problem, error) {
	p, err := f.parse(setting)
	if unreadable, ok := errors.AsType[*problem.Error](err); ok {
		return nil, sweep.Unprovable("the problem is not defined: " + oneLine(unreadable.Cause)) // without this machine's path
	}
	return p, err
}

func (f family) parse(setting string) (*problem.Problem, error) {
	return f.file.parse(append(slices.Clone(f.options.Set), setting))
}

func (f family) stored(setting string) ([]byte, error) {
	p, err := f.at(setting)
	if err != nil {
		return nil, err
	}
	return p.Stored(), nil
}

func (f family) certify(ctx context.Context, setting, dir string) (proof sweep.Proof, err error) {
	p, err := f.at(setting)
	if err != nil {
		return proof, err
	}
	outcome, result, err := certify(ctx, p, dir, f.options)
	if result != nil {
		proof = sweep.Proof{Checksum: result.Checksum, Claims: result.Claims}
	}
	refusal, refused := errors.AsType[*verify.Failure](err)
	switch inSearch := errors.As(err, new(unprovable)); {
	case outcome != nil: // the run itself says what it lacks
		return proof, nil
	case inSearch && refused:
		return proof, sweep.Refused(oneLine(err.Error()))
	case inSearch:
		return proof, sweep.Unprovable(oneLine(err.Error()))
	case refused:
		return proof, sweep.Refusal(refusal) // without the draft's path
	}
	return proof, err
}
