package stages

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/internal/runfile"
	"github.com/ergocert/ergocert/stages/internal/folder"
	"github.com/ergocert/ergocert/verify"
)

// pipeline builds the next run of a folder, beside its present one.
type pipeline struct {
	*search
	folder  *folder.Folder
	writer  *runfile.Writer
	written []*certificates.Certificate // the stages so far
}

func newPipeline(s *search, out *folder.Folder) (*pipeline, error) {
	writer, err := runfile.Begin(out.Next(), s.Problem.Stored())
	return &pipeline{search: s, folder: out, writer: writer}, err
}

// advance adds a stage to the next run, from files that are up to date if there are any.
func (p *pipeline) advance(ctx context.Context, name certificates.Stage) (skipped bool, err error) {
	if err := ctx.Err(); err != nil {
		return false, err
	}
	for _, dir := range []string{p.folder.Next(), p.folder.Dir} {
		if certificate, sum := p.upToDate(dir, name); certificate != nil {
			fmt.Fprintf(p.Log, "%s: up to date, skipped\n", name)
			return true, p.borrow(dir, certificate, sum)
		}
	}
	if p.leavesOut(name) {
		return false, nil
	}
	fmt.Fprintf(p.Log, "%s: running\n", name)
	start := time.Now()
	if err := p.run(ctx, name); err != nil {
		return false, err
	}
	if p.leavesOut(name) {
		fmt.Fprintf(p.Log, "%s: failed; the run goes on without the rest of the plane\n", name)
		return false, nil
	}
	fmt.Fprintf(p.Log, "%s: done in %.1f s\n", name, time.Since(start).Seconds())
	runtime.GC() // this stage's scratch goes before the next one's comes
	return false, nil
}

// upToDate returns the stage's certificate in dir and its hash, if today's code made it from the problem and the
// stages so far, and its tables are unchanged.
func (p *pipeline) upToDate(dir string, name certificates.Stage) (*certificates.Certificate, string) {
	content, err := os.ReadFile(filepath.Join(dir, name.CertificatePath()))
	sum := runfile.Sum(content)
	var certificate certificates.Certificate
	if err != nil || !p.folder.MadeBy(sum, fingerprintOf(p.Problem, name, fingerprints())) || json.Unmarshal(content, &certificate) != nil || !p.writer.Follows(&certificate) {
		return nil, ""
	}
	if name == certificates.Measure && draft.KindOf(&certificate) != p.Kind {
		return nil, ""
	}
	for path, listed := range certificate.Files {
		if actual, err := runfile.SumFile(filepath.Join(dir, path)); err != nil || actual != listed {
			return nil, ""
		}
	}
	return &certificate, sum
}

func (p *pipeline) borrow(dir string, certificate *certificates.Certificate, sum string) error {
	p.writer.Adopt(certificate, sum)
	p.written = append(p.written, certificate)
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

// run finds a stage and writes it. How sharp a stage must be for accuracy.width is known only when all of them are found.
func (p *pipeline) run(ctx context.Context, name certificates.Stage) (err error) {
	if p.Problem.Width == 0 {
		err = p.catchUp(ctx)
	} else if len(p.Earlier) == 0 {
		err = p.findAll(ctx)
	}
	if err != nil {
		return err
	}
	certificate, err := p.find(ctx, name)
	if certificate == nil {
		return err
	}
	tables := slices.Clone(p.tables[name])
	for i, table := range tables {
		tables[i].Meaning = p.Problem.Frame.Meaning(table.Meaning)
	}
	sum, err := p.writer.Add(*certificate, tables)
	if err != nil {
		return err
	}
	p.written = append(p.written, certificate)
	return p.folder.Record(sum, fingerprintOf(p.Problem, name, fingerprints()))
}

// catchUp brings the search and the verifier up to the stages so far, by reading those that were skipped.
func (p *pipeline) catchUp(ctx context.Context) error {
	if !slices.ContainsFunc(p.written, func(c *certificates.Certificate) bool { return p.Earlier[c.Stage] == nil }) {
		return nil
	}
	if err := p.seal(); err != nil {
		return err
	}
	run, err := certificates.OpenContext(ctx, p.folder.Next())
	if err != nil {
		return err
	}
	defer run.Close()
	return p.adopt(ctx, run)
}

// verify has the verifier accept the finished run in the folder. It proves only the stages that it has not proved already.
func (p *pipeline) verify(ctx context.Context, checksum string) (*verify.Result, error) {
	run, err := certificates.OpenContext(ctx, p.folder.Dir)
	if err != nil {
		return nil, err
	}
	defer run.Close()
	if run.Checksum(certificates.SumsPath) != checksum {
		return nil, errors.New("another process has replaced it")
	}
	if err := p.adopt(ctx, run); err != nil {
		return nil, err
	}
	return p.conclude(ctx, run)
}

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
		if _, finished := present.Certificate(certificates.Dimension); finished && !p.whole() {
			fmt.Fprintf(p.Log, "%s keeps its finished run; the new stages wait in %s for the rest\n", p.folder.Dir, p.folder.Next())
			return nil
		}
	}
	if err := p.seal(); err != nil {
		return err
	}
	return p.folder.Publish(p.Log)
}

// whole reports whether the next run has its last stage.
func (p *pipeline) whole() bool { return p.written[len(p.written)-1].Stage == certificates.Dimension }
