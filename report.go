package ergocert

import (
	"context"
	"fmt"
	"io"
	"path/filepath"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/archive"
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
	dir, err := runfile.Resolve(dir)
	if err != nil {
		return err
	}
	has := func(name string) bool { return runfile.Exists(filepath.Join(dir, name)) }
	if !has(certificates.SumsPath) && !has(certificates.SweepPlanPath) && !runfile.IsBag(dir) {
		return fmt.Errorf("%s is not the directory of a finished run, of a sweep or of an unpacked archive", dir)
	}
	home := dir
	if top, inside := runfile.EnclosingBag(dir); inside {
		home = top
	}
	return withReport(ctx, dir, options, func(found findings) error {
		if err := found.writeText(out); err != nil {
			return err
		}
		return found.report.Save(ctx, home, out)
	})
}

// findings are a verified run or sweep, with its report.
type findings struct {
	run       *certificates.Run // for a sweep, its first that is proved
	sweep     *archive.Sweep    // nil for a run
	claims    map[string]certificates.Claim
	writeText func(io.Writer) error
	report    paper.Report
}

// withReport verifies a run or a sweep, makes its report, and calls use while the files are open.
func withReport(ctx context.Context, path string, options VerifyOptions, use func(findings) error) error {
	run, sweep, err := certificates.OpenAny(ctx, path)
	if err != nil {
		return err
	}
	tell(options.Progress, "Verifying "+path)
	if sweep != nil {
		defer sweep.Close()
		return withSweepReport(ctx, sweep, options, use)
	}
	defer run.Close()
	result, err := options.Check(ctx, run)
	if err != nil {
		return err
	}
	tell(options.Progress, "Making the report")
	material, err := stages.Material(ctx, run, result.Claims)
	if err != nil {
		return err
	}
	report, err := paper.ForRun(ctx, &publication.Verified{Theorem: theoremOf(result), Files: run}, material)
	if err != nil {
		return err
	}
	return use(findings{run: run, claims: result.Claims, writeText: result.WriteText, report: report})
}

func theoremOf(r *Result) publication.Theorem {
	meanings := map[string]string{}
	for _, statement := range r.Statements {
		meanings[statement.Name] = statement.Meaning
	}
	return publication.Theorem{
		Name: r.Name, Map: r.Map, Hypotheses: r.Hypotheses, Trusted: r.Trusted, Claims: r.Claims, Meanings: meanings, Withheld: r.Withheld,
	}
}

func tell(progress io.Writer, line string) {
	if progress != nil {
		fmt.Fprintln(progress, line)
	}
}
