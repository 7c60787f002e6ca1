package certificates

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math"
	"slices"

	"github.com/ergocert/ergocert/certificates/internal/arrowfile"
)

// Run is an open run whose checksums and chain of certificates hold. Its claims are not yet proved, and it may lack
// stages. It is safe for concurrent use, provided that callers do not change what its methods return.
type Run struct {
	ctx          context.Context // ends every read
	files        fs.FS
	closer       io.Closer
	sumsText     []byte
	sums         map[string]string
	problem      []byte
	stages       []Stage
	certificates map[Stage]*Certificate
}

// Open opens the run in a directory, a zip of one, or an archive, zipped or not. It succeeds only if SHA256SUMS lists
// exactly the problem, the certificates and their tables, every file has its listed hash, and every certificate names
// this problem and all the earlier certificates by their hashes.
func Open(path string) (*Run, error) { return OpenContext(context.Background(), path) }

// OpenContext is Open, but it and every later read of the run stop with ctx's error soon after ctx ends.
func OpenContext(ctx context.Context, path string) (*Run, error) {
	files, closer, err := openContainer(ctx, path)
	if err != nil {
		return nil, err
	}
	run, err := load(ctx, files)
	if err != nil {
		closer.Close()
		return nil, err
	}
	run.closer = closer
	return run, nil
}

// Close releases the run's files.
func (r *Run) Close() error { return r.closer.Close() }

// Problem returns the content of problem.toml.
func (r *Run) Problem() []byte { return r.problem }

// Stages returns the stages that have a certificate, in order.
func (r *Run) Stages() []Stage { return r.stages }

// Certificate returns the certificate of a stage, if the run has one.
func (r *Run) Certificate(stage Stage) (*Certificate, bool) {
	certificate, ok := r.certificates[stage]
	return certificate, ok
}

// ErrTooManyRows is the cause of the error for a table that is past its limit of rows.
var ErrTooManyRows = arrowfile.ErrTooManyRows

// Table reads a table of a stage, anew at each call. The bytes that it parses have the hash in the certificate. A table
// that is past the format's limits is refused before it is loaded.
func (r *Run) Table(stage Stage, name string) (*Table, error) {
	return r.TableWithin(stage, name, math.MaxInt)
}

// TableWithin is Table with a further limit on the rows.
func (r *Run) TableWithin(stage Stage, name string, maxRows int) (*Table, error) {
	path, table := stage.TablePath(name), &Table{Name: name}
	format := limitOfTable(path)
	limits := arrowfile.Limits{Rows: max(min(maxRows, format.rows), 0), Columns: format.columns}
	// A file with room for too many rows has them counted first.
	err := r.read(path, func(file io.Reader, size int64) error { return table.readIfShort(file, size, limits) })
	if errors.Is(err, errMayBeLong) {
		if err = r.read(path, func(file io.Reader, size int64) error { return arrowfile.Check(file, size, limits) }); err == nil {
			err = r.read(path, func(file io.Reader, size int64) error { return table.read(file, size, limits) })
		}
	}
	if err != nil {
		return nil, err
	}
	return table, nil
}

// Paths returns the slash-separated paths of all the run's files, SHA256SUMS included, in sorted order.
func (r *Run) Paths() []string {
	return append([]string{SumsPath}, slices.Sorted(maps.Keys(r.sums))...)
}

// Checksum returns the SHA-256 of one of Paths, in lower-case hex. That of SHA256SUMS identifies the whole run.
func (r *Run) Checksum(path string) string {
	if path == SumsPath {
		return fmt.Sprintf("%x", sha256.Sum256(r.sumsText))
	}
	return r.sums[path]
}

// ReadFile returns the content of one of Paths, as it was when the run was opened.
func (r *Run) ReadFile(path string) (content []byte, err error) {
	if path == SumsPath {
		return r.sumsText, nil
	}
	if err := r.read(path, into(&content)); err != nil {
		return nil, err
	}
	return content, nil
}

func load(ctx context.Context, files fs.FS) (*Run, error) {
	r := &Run{ctx: ctx, files: files, certificates: map[Stage]*Certificate{}}
	_, err := r.scan(SumsPath, into(&r.sumsText))
	if err != nil {
		return nil, fmt.Errorf("not a finished run: %s: %w", SumsPath, err)
	}
	if r.sums, err = parseSums(r.sumsText); err != nil {
		return nil, fmt.Errorf("%s: %w", SumsPath, err)
	}
	if r.problem, err = r.ReadFile(ProblemPath); err != nil {
		return nil, err
	}
	for _, stage := range Order() {
		if _, listed := r.sums[stage.CertificatePath()]; listed {
			if err := r.loadStage(stage); err != nil {
				return nil, err
			}
		}
	}
	if err := r.checkInventory(); err != nil {
		return nil, err
	}
	for _, path := range r.Paths() {
		if _, isTable := tableStage(path); isTable {
			if err := r.read(path, discard); err != nil {
				return nil, err
			}
		}
	}
	return r, nil
}

func (r *Run) loadStage(stage Stage) error {
	content, err := r.ReadFile(stage.CertificatePath())
	if err != nil {
		return err
	}
	certificate, err := decodeCertificate(content)
	if err == nil {
		err = r.checkChain(stage, certificate)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", stage.CertificatePath(), err)
	}
	r.stages, r.certificates[stage] = append(r.stages, stage), certificate
	return nil
}
