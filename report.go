package ergocert

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/internal/runfile"
	"github.com/ergocert/ergocert/paper"
	"github.com/ergocert/ergocert/stages"
)

// Report verifies the run or the sweep in dir, and writes its numbers, figures and HTML report to
// dir/paper. It writes what was proved, and the comparison with the paper if there is one, to out.
// For an unpacked archive, paper goes beside bagit.txt, where it does not spoil the bag.
func Report(ctx context.Context, dir string, out, progress io.Writer) error {
	return ReportWith(ctx, dir, out, VerifyOptions{Progress: progress})
}

// ReportWith is Report with options for the verifier.
func ReportWith(ctx context.Context, dir string, out io.Writer, options VerifyOptions) error {
	if _, err := os.Stat(filepath.Join(dir, sweepPlan)); err == nil {
		return reportSweep(ctx, dir, out, options)
	}
	if _, err := os.Stat(filepath.Join(dir, certificates.SumsPath)); err != nil && !runfile.IsBag(dir) {
		return fmt.Errorf("%s is not the directory of a finished run, of a sweep or of an unpacked archive", dir)
	}
	home := dir
	if top, inside := runfile.EnclosingBag(dir); inside {
		home = top
	}
	return withReport(ctx, dir, options, func(_ *certificates.Run, result *Result, report paper.Report) error {
		if err := result.WriteText(out); err != nil {
			return err
		}
		return report.Save(ctx, home, out)
	})
}

// withReport verifies a run, makes its report, and hands both to use.
func withReport(ctx context.Context, path string, options VerifyOptions, use func(*certificates.Run, *Result, paper.Report) error) error {
	run, err := certificates.OpenContext(ctx, path)
	if err != nil {
		return err
	}
	defer run.Close()
	tell(options.Progress, "Verifying "+path)
	result, err := options.Check(ctx, run)
	if err != nil {
		return err
	}
	tell(options.Progress, "Making the report")
	material, err := stages.Material(ctx, run, result.Claims)
	if err != nil {
		return err
	}
	verified := &publication.Verified{Files: run, Claims: result.Claims, Hypotheses: result.Hypotheses, Trusted: result.Trusted, Withheld: result.Withheld}
	report, err := paper.ForRun(ctx, verified, material)
	if err != nil {
		return err
	}
	return use(run, result, report)
}

func tell(progress io.Writer, line string) {
	if progress != nil {
		fmt.Fprintln(progress, line)
	}
}
