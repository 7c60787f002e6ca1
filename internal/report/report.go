// Package report joins the verifier, the stages and package paper to make the report of a run or a sweep.
package report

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
	"github.com/ergocert/ergocert/verify"
)

// Options say how what is reported is to be proved.
type Options struct {
	Verifier verify.Options
	Proved   *verify.Result // what the verifier has just proved of the run, which then need not be proved again; may be nil
}

// Write is ergocert.Report.
func Write(ctx context.Context, dir string, out io.Writer, options Options) error {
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
	return With(ctx, dir, options, func(found Findings) error {
		if err := found.writeText(out); err != nil {
			return err
		}
		return found.Report.Save(ctx, home, out)
	})
}

// Findings are a verified run or sweep, with its report.
type Findings struct {
	Run       *certificates.Run // for a sweep, its first that is proved
	Sweep     *archive.Sweep    // nil for a run
	Claims    map[string]certificates.Claim
	writeText func(io.Writer) error
	Report    paper.Report
	Shown     publication.Example // what the report was made from
}

// With verifies a run or a sweep, makes its report, and calls use while the files are open.
func With(ctx context.Context, path string, options Options, use func(Findings) error) error {
	run, sweep, err := certificates.OpenAny(ctx, path)
	if err != nil {
		return err
	}
	if sweep != nil {
		defer sweep.Close()
		tell(options.Verifier.Progress, "Verifying "+path)
		return withSweep(ctx, sweep, options.Verifier, use)
	}
	defer run.Close()
	result := options.Proved
	if result == nil || result.Checksum != run.Checksum(certificates.SumsPath) {
		tell(options.Verifier.Progress, "Verifying "+path)
		if result, err = options.Verifier.Check(ctx, run); err != nil {
			return err
		}
	}
	tell(options.Verifier.Progress, "Making the report")
	material, err := stages.Material(ctx, run, result.Claims)
	if err != nil {
		return err
	}
	shown := publication.Example{Verified: &publication.Verified{Theorem: theoremOf(result), Files: run}, Material: material}
	report, err := paper.ForRun(ctx, shown.Verified, material)
	if err != nil {
		return err
	}
	return use(Findings{Run: run, Claims: result.Claims, writeText: result.WriteText, Report: report, Shown: shown})
}

func theoremOf(r *verify.Result) publication.Theorem {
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
