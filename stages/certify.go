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
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/internal/runfile"
	"github.com/ergocert/ergocert/stages/internal/folder"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/verify"
)

// Options change what Certify does. The zero value runs the problem as it is written, in silence.
type Options struct {
	Set      []string           // NAME=VALUE, each replacing a value of the problem file
	Until    certificates.Stage // the last stage to run; "" runs them all
	Progress io.Writer          // gets bars if it is a terminal, and otherwise plain lines

	NoVerify bool // leave the written run unchecked, and its claims unverified; Certify of this package always does
	Budget   int  // as in verify.Options
}

// ErrIncomplete matches, by errors.Is, the error that comes with an Outcome if a claim that the problem asks for could not be
// proved. The run is then written, withholds that claim, and makes all the others.
var ErrIncomplete = errors.New("the run is incomplete")

// incomplete matches ErrIncomplete and keeps its own message.
type incomplete struct{ error }

func (e incomplete) Unwrap() []error { return []error{e.error, ErrIncomplete} }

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
// dir is not lost, and the next call resumes after the last stage that ended. The claims are the verifier's enclosures, but
// the written files are not checked, so the Outcome is not Verified.
func Certify(ctx context.Context, problemPath, dir string, options Options) (*Outcome, error) {
	options.NoVerify = true
	outcome, _, err := CertifyFor(ctx, draft.Caller{}, problemPath, dir, options)
	return outcome, err
}

// CertifyFor is Certify that heeds Options.NoVerify, and also returns the verifier's result if there is one. It serves
// ergocert.Certify, and no other program can call it.
func CertifyFor(ctx context.Context, _ draft.Caller, problemPath, dir string, options Options) (*Outcome, *verify.Result, error) {
	file, err := readProblemFile(problemPath)
	if err != nil {
		return nil, nil, err
	}
	p, err := file.parse(options.Set)
	if err != nil {
		return nil, nil, err
	}
	options.Progress = cmp.Or(options.Progress, io.Discard)
	fmt.Fprint(options.Progress, asRead(p))
	outcome, result, err := certify(ctx, p, dir, options)
	if len(p.Ranges) > 0 && errors.As(err, new(unprovable)) {
		fmt.Fprintln(options.Progress, "The ranges cannot be proved as they are; looking for narrower ones that can")
		err = adviseOnRanges(ctx, p, err, func(settings []string) error {
			narrower, err := file.parse(slices.Concat(options.Set, settings))
			if err != nil {
				return err
			}
			return rehearse(ctx, narrower, options.Budget)
		})
		if outcome != nil {
			err = incomplete{err}
		}
		err = blameProblem(ctx, err)
	}
	return outcome, result, err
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

// certify writes the run of a problem, and verifies it unless the options say otherwise. If the run is incomplete, it returns
// an error too. Options.Progress must not be nil.
func certify(ctx context.Context, p *problem.Problem, dir string, options Options) (outcome *Outcome, result *verify.Result, err error) {
	if dir == "" {
		return nil, nil, badInput("the output folder has no name")
	}
	if _, err := planStages(draft.Expanding.Stages(p.NeedsPlane()), options.Until); err != nil {
		return nil, nil, err
	}
	err = withOrWithoutDensity(p, func(without error) error {
		s, err := newSearch(ctx, p, without, options.Budget, options.Progress)
		if err == nil {
			outcome, result, err = s.certify(ctx, dir, options)
		}
		return err
	})
	return outcome, result, err
}

func (s *search) certify(ctx context.Context, dir string, options Options) (*Outcome, *verify.Result, error) {
	plan, err := planStages(s.stages(), options.Until)
	if err != nil {
		return nil, nil, err
	}
	out, err := folder.Acquire(dir, options.Progress)
	if err != nil {
		return nil, nil, blameFolder(err)
	}
	defer out.Close()
	build, err := newPipeline(s, out)
	if err != nil {
		return nil, nil, err
	}
	outcome, err := build.all(ctx, plan)
	if err != nil || !build.whole() {
		return outcome, nil, err
	}
	var result *verify.Result
	if !options.NoVerify {
		fmt.Fprintln(options.Progress, "Verifying "+dir)
		if result, err = build.verify(ctx, outcome.Checksum); err != nil {
			return nil, nil, fmt.Errorf("the run is in %s, but the verifier does not accept it: %w", dir, err)
		}
		var theorem strings.Builder
		if err := result.WriteText(&theorem); err != nil {
			return nil, nil, err
		}
		outcome.Verified, outcome.Claims, outcome.Theorem = true, result.Claims, theorem.String()
	}
	return outcome, result, missing(build.written[len(build.written)-1])
}

// all brings the planned stages up to date, and puts the run in place.
func (p *pipeline) all(ctx context.Context, plan []certificates.Stage) (*Outcome, error) {
	outcome := &Outcome{Name: p.Problem.Name, Claims: map[string]certificates.Claim{}, Withheld: map[string]string{}, Notes: slices.Clone(p.Problem.Warnings)}
	for _, stage := range plan {
		skipped, err := p.advance(ctx, stage)
		if err != nil {
			return nil, err
		}
		if skipped {
			outcome.Skipped = append(outcome.Skipped, stage)
		}
	}
	if p.written[len(p.written)-1].Stage != plan[len(plan)-1] {
		return nil, p.PlaneFailure
	}
	for _, certificate := range p.written {
		maps.Copy(outcome.Claims, certificate.Claims)
		maps.Copy(outcome.Withheld, certificate.Withheld)
		outcome.Notes = append(outcome.Notes, certificate.Remarks.Notes...)
	}
	outcome.Checksum = runfile.Sum(runfile.FormatSums(p.writer.Sums()))
	if err := p.finish(); err != nil {
		return nil, blameFolder(err)
	}
	return outcome, nil
}

// missing returns the error of a run whose last certificate lacks a claim that was asked for, or nil.
func missing(last *certificates.Certificate) error {
	names := last.Remarks.Missing
	if len(names) == 0 {
		return nil
	}
	err := fmt.Errorf("cannot enclose %s: %s", names[0], last.Withheld[names[0]])
	if len(names) > 1 {
		err = fmt.Errorf("%w; nor %s", err, strings.Join(names[1:], ", "))
	}
	return unprovable{incomplete{err}}
}

// stages returns the stages that the problem needs.
func (s *search) stages() []certificates.Stage { return s.Kind.Stages(s.Problem.NeedsPlane()) }

// planStages returns the stages of a plan up to until.
func planStages(plan []certificates.Stage, until certificates.Stage) ([]certificates.Stage, error) {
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
