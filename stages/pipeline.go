package stages

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/runfile"
	"github.com/ergocert/ergocert/stages/cells"
	"github.com/ergocert/ergocert/stages/dimension"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/folder"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/stages/internal/stage"
	"github.com/ergocert/ergocert/stages/iterate"
	"github.com/ergocert/ergocert/stages/measure"
	"github.com/ergocert/ergocert/stages/ulam"
)

var runners = map[certificates.Stage]func(context.Context, *stage.Input) (*stage.Output, error){
	certificates.Measure:   measure.Run,
	certificates.Cells:     cells.Run,
	certificates.Ulam:      ulam.Run,
	certificates.Iterate:   iterate.Run,
	certificates.Dimension: dimension.Run,
}

// pipeline builds the next run of a folder, beside its present one.
type pipeline struct {
	problem      *problem.Problem
	system       *dynamics.System
	folder       *folder.Folder
	writer       *runfile.Writer
	certificates map[certificates.Stage]*certificates.Certificate // of the stages so far
	log          io.Writer
}

func newPipeline(p *problem.Problem, system *dynamics.System, out *folder.Folder, log io.Writer) (*pipeline, error) {
	writer, err := runfile.Begin(out.Next(), p.Stored())
	return &pipeline{p, system, out, writer, map[certificates.Stage]*certificates.Certificate{}, log}, err
}

// advance adds a stage to the next run, from files that are up to date if there are any.
func (p *pipeline) advance(ctx context.Context, name certificates.Stage) (skipped bool, err error) {
	if err := ctx.Err(); err != nil {
		return false, err
	}
	for _, dir := range []string{p.folder.Next(), p.folder.Dir} {
		if certificate, sum := p.upToDate(dir, name); certificate != nil {
			fmt.Fprintf(p.log, "%s: up to date, skipped\n", name)
			return true, p.adopt(dir, certificate, sum)
		}
	}
	fmt.Fprintf(p.log, "%s: running\n", name)
	start := time.Now()
	if err := p.run(ctx, name); err != nil {
		return false, fmt.Errorf("stage %s: %w", name, err)
	}
	fmt.Fprintf(p.log, "%s: done in %.1f s\n", name, time.Since(start).Seconds())
	runtime.GC() // this stage's tables go before the next one's come
	return false, nil
}

// upToDate returns the stage's certificate in dir and its hash, if today's code made it from the problem and the
// stages so far, and its tables are unchanged.
func (p *pipeline) upToDate(dir string, name certificates.Stage) (*certificates.Certificate, string) {
	content, err := os.ReadFile(filepath.Join(dir, name.CertificatePath()))
	sum := runfile.Sum(content)
	var certificate certificates.Certificate
	if err != nil || !p.folder.MadeBy(sum, fingerprints()[name]) || json.Unmarshal(content, &certificate) != nil || !p.writer.Follows(&certificate) {
		return nil, ""
	}
	for path, listed := range certificate.Files {
		if actual, err := runfile.SumFile(filepath.Join(dir, path)); err != nil || actual != listed {
			return nil, ""
		}
	}
	return &certificate, sum
}

func (p *pipeline) adopt(dir string, certificate *certificates.Certificate, sum string) error {
	p.writer.Adopt(certificate, sum)
	p.certificates[certificate.Stage] = certificate
	if dir == p.folder.Next() {
		return nil
	}
	for _, path := range append(slices.Collect(maps.Keys(certificate.Files)), certificate.Stage.CertificatePath()) {
		if err := p.folder.Borrow(path); err != nil {
			return err
		}
	}
	return nil
}

// run computes a stage. It reads the earlier tables from their files, so a resumed run sees what a fresh one does.
func (p *pipeline) run(ctx context.Context, name certificates.Stage) error {
	if err := p.seal(); err != nil {
		return err
	}
	earlier, err := certificates.Open(p.folder.Next())
	if err != nil {
		return err
	}
	defer earlier.Close()
	out, err := runners[name](ctx, &stage.Input{Problem: p.problem, System: p.system, Earlier: p.certificates, Table: earlier.Table, Log: p.log})
	if ctx.Err() != nil { // a search that was cut short may have settled for less
		return ctx.Err()
	}
	if err != nil {
		return unprovable{err}
	}
	for i, table := range out.Tables {
		out.Tables[i].Meaning = p.system.Frame.Meaning(table.Meaning)
	}
	out.Format = max(out.Format, p.system.Format)
	certificate, err := certificateOf(name, out)
	if err != nil {
		return unprovable{err}
	}
	sum, err := p.writer.Add(*certificate, out.Tables)
	if err != nil {
		return err
	}
	p.certificates[name] = certificate
	return p.folder.Record(sum, fingerprints()[name])
}

// certificateOf returns a stage's certificate without its hashes.
func certificateOf(name certificates.Stage, out *stage.Output) (*certificates.Certificate, error) {
	for _, claim := range slices.Sorted(maps.Keys(out.Claims)) {
		if _, _, err := out.Claims[claim].Rats(); err != nil {
			return nil, fmt.Errorf("found no finite bound for %s: %w", claim, err)
		}
	}
	for claim, reason := range out.Withheld {
		out.Withheld[claim] = oneLine(reason)
	}
	for i, note := range out.Remarks.Notes {
		out.Remarks.Notes[i] = oneLine(note)
	}
	return &certificates.Certificate{
		Format: max(out.Format, 1), Stage: name,
		Settings: out.Settings, Claims: out.Claims, Withheld: out.Withheld, Remarks: out.Remarks,
	}, nil
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

// seal makes the next run consist of exactly the stages so far.
func (p *pipeline) seal() error {
	if err := p.folder.Prune(p.writer.Sums()); err != nil {
		return err
	}
	return p.writer.Seal()
}

// finish puts the next run in place, unless the folder already holds it, or holds a finished run and this one is not.
func (p *pipeline) finish() error {
	if present, err := certificates.Open(p.folder.Dir); err == nil {
		present.Close()
		contained := true
		for path, sum := range p.writer.Sums() {
			contained = contained && present.Checksum(path) == sum
		}
		if contained {
			return p.folder.Discard()
		}
		if _, finished := present.Certificate(certificates.Dimension); finished && p.certificates[certificates.Dimension] == nil {
			fmt.Fprintf(p.log, "%s keeps its finished run; the new stages wait in %s for the rest\n", p.folder.Dir, p.folder.Next())
			return nil
		}
	}
	if err := p.seal(); err != nil {
		return err
	}
	return p.folder.Publish(p.log)
}
