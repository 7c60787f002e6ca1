// Package tasks does the work of the Mage targets. Its paths start at the top of the repository.
package tasks

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/ergocert/ergocert"
	"github.com/ergocert/ergocert/certificates"
)

const (
	paperProblem = "data/lorenz.toml"
	paperSums    = "data/lorenz.sha256"
	runsFolder   = "data/runs"
	paperRun     = runsFolder + "/lorenz"
	committedRun = "certificates/lorenz"
)

// Stage runs the paper's problem up to a stage, and prints the claims so far. After the last stage they are verified.
func Stage(ctx context.Context, until certificates.Stage) error {
	outcome, err := ergocert.Certify(ctx, paperProblem, paperRun, ergocert.Options{Until: until, Progress: os.Stderr})
	if err != nil {
		return err
	}
	return outcome.WriteText(os.Stdout)
}

// compareSums says whether a run has the files that the reference lists.
func compareSums(w io.Writer, dir, reference string) error {
	actual, err := os.ReadFile(filepath.Join(dir, certificates.SumsPath))
	if err != nil {
		return err
	}
	expected, err := os.ReadFile(reference)
	if errors.Is(err, fs.ErrNotExist) {
		fmt.Fprintf(w, "There is no %s to compare the run with.\n", reference)
		return nil
	}
	if err != nil {
		return err
	}
	if bytes.Equal(actual, expected) {
		fmt.Fprintf(w, "Reproduced bit for bit: the run matches the checksums in %s.\n", reference)
		return nil
	}
	fmt.Fprintf(w, "The run does NOT match the checksums in %s bit for bit.\n", reference)
	for line := range strings.Lines(string(actual)) {
		if _, path, _ := strings.Cut(line, "  "); !bytes.Contains(expected, []byte(line)) {
			fmt.Fprint(w, "  differs: ", path)
		}
	}
	return nil
}

// Verify checks the committed run and every run under data/runs, and goes on after one that fails.
func Verify(ctx context.Context) error {
	dirs := append([]string{committedRun}, findRuns(runsFolder)...)
	var verdicts strings.Builder
	failures := 0
	for _, dir := range dirs {
		fmt.Printf("Checking %s\n", dir)
		result, err := ergocert.VerifyOptions{Progress: os.Stderr}.Run(ctx, dir)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			failures++
			fmt.Fprintf(&verdicts, "NOT PROVED  %s: %v\n", dir, err)
			continue
		}
		if err := result.WriteText(os.Stdout); err != nil {
			return err
		}
		fmt.Println()
		fmt.Fprintf(&verdicts, "proved      %s\n", dir)
	}
	fmt.Print(verdicts.String())
	if failures > 0 {
		return fmt.Errorf("%d of %d runs are not proved", failures, len(dirs))
	}
	return nil
}

// findRuns returns the folders under root that hold a run, or what is left of one.
func findRuns(root string) (dirs []string) {
	for _, mark := range []string{certificates.SumsPath, certificates.Measure.CertificatePath()} {
		if _, err := os.Lstat(filepath.Join(root, mark)); err == nil {
			return []string{root}
		}
	}
	entries, _ := os.ReadDir(root) // a folder that is not there holds no runs
	for _, entry := range entries {
		if entry.IsDir() && !strings.HasPrefix(entry.Name(), ".") {
			dirs = append(dirs, findRuns(filepath.Join(root, entry.Name()))...)
		}
	}
	return dirs
}
