package stages

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/runfile"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/folder"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

// Options change what Certify does. The zero value runs the problem as it is written, in silence.
type Options struct {
	Set      []string           // NAME=VALUE, each replacing a value of the problem file
	Until    certificates.Stage // the last stage to run; "" runs them all
	Progress io.Writer          // gets bars if it is a terminal, and otherwise plain lines

	// These are for ergocert.Certify. This package never verifies.
	NoVerify bool // leave the claims unverified
	Budget   int  // as in verify.Options
}

// Outcome is what a run claims. The claims are results only if Verified is true.
type Outcome struct {
	Name     string
	Claims   map[string]certificates.Claim
	Withheld map[string]string    // why a claim is not made, by its name
	Notes    []string             // such as what limited the accuracy
	Skipped  []certificates.Stage // the stages that were up to date
	Checksum string               // the SHA-256 of the SHA256SUMS of these stages
	Verified bool                 // whether Claims are the verifier's, which only ergocert.Certify brings about
	Theorem  string               // if so, all that the verifier proved, in its words
}

// Certify runs the stages on the problem file and writes the run into dir. If it fails or is killed, a finished run in
// dir is not lost, and the next call resumes after the last stage that ended.
func Certify(ctx context.Context, problemPath, dir string, options Options) (*Outcome, error) {
	file, err := readProblemFile(problemPath)
	if err != nil {
		return nil, err
	}
	p, err := file.parse(options.Set)
	if err != nil {
		return nil, err
	}
	log := cmp.Or(options.Progress, io.Discard)
	fmt.Fprint(log, asRead(p))
	outcome, err := certify(ctx, p, dir, options.Until, log)
	if len(p.Ranges) > 0 && errors.As(err, new(unprovable)) {
		fmt.Fprintln(log, "The ranges cannot be proved as they are; looking for narrower ones that can")
		err = adviseOnRanges(ctx, p, err)
		return nil, cmp.Or[error](ctx.Err(), unprovable{err})
	}
	return outcome, err
}

// asRead shows a problem in the strict spelling, so that its author can see at once whether it is the one they meant.
func asRead(p *problem.Problem) string {
	mathematics, _, _ := strings.Cut(string(p.Stored()), "\n[metadata]\n")
	lines := strings.FieldsFunc(mathematics, func(r rune) bool { return r == '\n' })
	text := "The problem, as it was read:\n  " + strings.Join(lines, "\n  ") + "\n"
	for _, warning := range p.Warnings {
		text += "Warning: " + warning + "\n"
	}
	return text
}

func certify(ctx context.Context, p *problem.Problem, dir string, until certificates.Stage, log io.Writer) (*Outcome, error) {
	if dir == "" {
		return nil, badInput("the output folder has no name")
	}
	plan, err := planStages(p, until)
	if err != nil {
		return nil, err
	}
	system, err := dynamics.New(p)
	if err != nil {
		return nil, unprovable{err}
	}
	out, err := folder.Acquire(dir, log)
	if err != nil {
		return nil, blameFolder(err)
	}
	defer out.Close()
	build, err := newPipeline(p, system, out, log)
	if err != nil {
		return nil, err
	}
	outcome := &Outcome{Name: p.Name, Claims: map[string]certificates.Claim{}, Withheld: map[string]string{}, Notes: slices.Clone(p.Warnings)}
	for _, stage := range plan {
		skipped, err := build.advance(ctx, stage)
		if err != nil {
			return nil, err
		}
		if skipped {
			outcome.Skipped = append(outcome.Skipped, stage)
		}
		certificate := build.certificates[stage]
		maps.Copy(outcome.Claims, certificate.Claims)
		maps.Copy(outcome.Withheld, certificate.Withheld)
		outcome.Notes = append(outcome.Notes, certificate.Remarks.Notes...)
	}
	if err := build.finish(); err != nil {
		return nil, blameFolder(err)
	}
	outcome.Checksum = runfile.Sum(runfile.FormatSums(build.writer.Sums()))
	return outcome, nil
}

// unprovable marks a failure that the problem causes, and that would recur on any machine.
type unprovable struct{ error }

func (e unprovable) Unwrap() error { return e.error }

// planStages returns the stages that the problem needs, up to until.
func planStages(p *problem.Problem, until certificates.Stage) ([]certificates.Stage, error) {
	plan := []certificates.Stage{certificates.Measure, certificates.Dimension}
	if p.NeedsPlane() {
		plan = certificates.Order()
	}
	last := slices.Index(plan, cmp.Or(until, certificates.Dimension))
	if last < 0 {
		return nil, badInput("this problem has no stage %q; its stages are %v", until, plan)
	}
	return plan[:last+1], nil
}

// WriteText prints the claims, the claims that are withheld, and the notes. It says so if the claims are not verified.
func (o *Outcome) WriteText(w io.Writer) error {
	text := []byte(o.Theorem)
	if !o.Verified {
		text = o.unverifiedText()
	}
	for _, note := range o.Notes {
		text = fmt.Appendf(text, "Note: %s\n", note)
	}
	_, err := w.Write(text)
	return err
}

func (o *Outcome) unverifiedText() []byte {
	names, width := slices.Sorted(maps.Keys(o.Claims)), 0
	for _, name := range names {
		width = max(width, len(name))
	}
	text := fmt.Appendf(nil, "Claims for %q, which are not verified:\n", o.Name)
	for _, name := range names {
		text = fmt.Appendf(text, "  %-*s  %s\n", width, name, claims.Relation(name, o.Claims[name]))
	}
	for _, name := range slices.Sorted(maps.Keys(o.Withheld)) {
		text = fmt.Appendf(text, "Withheld: %s: %s\n", name, o.Withheld[name])
	}
	return text
}
