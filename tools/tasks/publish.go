package tasks

import (
	"context"
	"os"

	"github.com/ergocert/ergocert"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/internal/report"
	"github.com/ergocert/ergocert/stages"
)

// All certifies the paper's problem, and ends with the report's comparison table.
func All(ctx context.Context) error {
	return publish(ctx, paperProblem, paperRun, func() error { return compareSums(os.Stdout, paperRun, paperSums) })
}

const (
	digitsProblem = "data/lorenz-digits.toml"
	digitsRun     = runsFolder + "/lorenz-digits"
)

// Digits certifies the paper's map with many digits, and writes its report and its note.
func Digits(ctx context.Context) error { return publish(ctx, digitsProblem, digitsRun, nil) }

// Paper brings the paper's run up to date and writes its report.
func Paper(ctx context.Context) error { return publish(ctx, paperProblem, paperRun, nil) }

// publish certifies a problem and writes its report, with one proof for both. It calls between, if there is one, in between.
func publish(ctx context.Context, problem, dir string, between func() error) error {
	_, proved, err := stages.CertifyFor(ctx, draft.Caller{}, problem, dir, stages.Options{Progress: os.Stderr})
	if err == nil && between != nil {
		err = between()
	}
	if err != nil {
		return err
	}
	return report.Write(ctx, dir, os.Stdout, report.Options{Verifier: ergocert.VerifyOptions{Progress: os.Stderr}, Proved: proved})
}

// Archive brings the paper's run up to date and packs it.
func Archive(ctx context.Context) error {
	if _, err := ergocert.Certify(ctx, paperProblem, paperRun, ergocert.Options{NoVerify: true, Progress: os.Stderr}); err != nil {
		return err
	}
	if err := os.MkdirAll(distFolder, 0o777); err != nil {
		return err
	}
	return ergocert.Archive(ctx, paperRun, paperArchive, os.Stderr)
}
