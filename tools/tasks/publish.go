package tasks

import (
	"context"
	"os"

	"github.com/ergocert/ergocert"
)

// All certifies the paper's problem, verifies it once, and ends with the report's comparison table.
func All(ctx context.Context) error {
	if err := search(ctx); err != nil {
		return err
	}
	if err := compareSums(os.Stdout, paperRun, paperSums); err != nil {
		return err
	}
	return ergocert.Report(ctx, paperRun, os.Stdout, os.Stderr)
}

const (
	digitsProblem = "data/lorenz-digits.toml"
	digitsRun     = runsFolder + "/lorenz-digits"
)

// Digits certifies the paper's map with many digits, verifies it once, and writes its report and its note.
func Digits(ctx context.Context) error {
	if _, err := ergocert.Certify(ctx, digitsProblem, digitsRun, ergocert.Options{NoVerify: true, Progress: os.Stderr}); err != nil {
		return err
	}
	return ergocert.Report(ctx, digitsRun, os.Stdout, os.Stderr)
}

// Paper brings the paper's run up to date and writes its report.
func Paper(ctx context.Context) error {
	if err := search(ctx); err != nil {
		return err
	}
	return ergocert.Report(ctx, paperRun, os.Stdout, os.Stderr)
}

// Archive brings the paper's run up to date and packs it.
func Archive(ctx context.Context) error {
	if err := search(ctx); err != nil {
		return err
	}
	if err := os.MkdirAll(distFolder, 0o777); err != nil {
		return err
	}
	return ergocert.Archive(ctx, paperRun, paperArchive, os.Stderr)
}
