package certificates

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"
)

// The limits on the size of a file.
const (
	maxTextBytes  = 4 << 20 // of the problem, a certificate and SHA256SUMS
	maxTableBytes = 3 << 30
	maxFiles      = 64
)

var (
	sumLine   = regexp.MustCompile(`^([0-9a-f]{64}) [ *](.+)$`)
	validPath = regexp.MustCompile(`^(problem\.toml|certificates/[a-z]+\.json|data/[a-z]+/[a-z0-9_]{1,64}\.arrow)$`)
)

// Run is a run whose files match their checksums, and whose certificates form one chain. It need not
// have every stage. A file is checked again each time that it is read.
type Run struct {
	files        fs.FS
	closer       io.Closer
	sums         map[string]string // by path; SHA256SUMS itself included
	problem      []byte
	certificates map[Stage]*Certificate
}

// Open opens a run directory, an archive or an unpacked archive.
func Open(path string) (*Run, error) {
	files, closer, err := openContainer(path)
	if err != nil {
		return nil, err
	}
	r := &Run{files: files, closer: closer, sums: map[string]string{}, certificates: map[Stage]*Certificate{}}
	for _, check := range []func() error{r.readSums, r.checkFiles, r.readChain} {
		if err := check(); err != nil {
			return nil, errors.Join(err, r.Close())
		}
	}
	return r, nil
}

// Close releases the run's files.
func (r *Run) Close() error { return r.closer.Close() }

// Problem returns the content of problem.toml.
func (r *Run) Problem() []byte { return r.problem }

// Stages returns the stages that have a certificate, in order.
func (r *Run) Stages() []Stage {
	return slices.DeleteFunc(Order(), func(s Stage) bool { return r.certificates[s] == nil })
}

// Certificate returns the certificate of a stage, if the run has one.
func (r *Run) Certificate(stage Stage) (*Certificate, bool) {
	c, ok := r.certificates[stage]
	return c, ok
}

// Paths returns the sorted paths of the run's files, SHA256SUMS included.
func (r *Run) Paths() []string { return slices.Sorted(maps.Keys(r.sums)) }

// Checksum returns the SHA-256, in hex, of one of the run's files, or "" for any other path.
func (r *Run) Checksum(path string) string { return r.sums[path] }

// Table reads one table of a stage.
func (r *Run) Table(stage Stage, name string) (*Table, error) {
	content, err := r.ReadFile(stage.TablePath(name))
	if err != nil {
		return nil, err
	}
	table, err := ParseTable(name, content)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", stage.TablePath(name), err)
	}
	return table, nil
}

// ReadFile returns the content of one of the run's files.
func (r *Run) ReadFile(path string) ([]byte, error) {
	if r.sums[path] == "" {
		return nil, fmt.Errorf("%s is not listed in %s", path, SumsPath)
	}
	content, err := r.readUnchecked(path)
	if err != nil {
		return nil, err
	}
	sum := sha256.Sum256(content)
	return content, r.compare(path, sum[:])
}

func (r *Run) compare(path string, sum []byte) error {
	if actual := hex.EncodeToString(sum); actual != r.sums[path] {
		return fmt.Errorf("checksum mismatch: %s has the SHA-256 %s, but %s lists %s", path, actual, SumsPath, r.sums[path])
	}
	return nil
}

// open opens a plain file within the limit on its size, and follows no link on the way.
func (r *Run) open(name string) (fs.File, int64, error) {
	for folder := path.Dir(name); folder != "."; folder = path.Dir(folder) {
		if info, err := fs.Lstat(r.files, folder); err == nil && !info.IsDir() {
			return nil, 0, fmt.Errorf("%s is a link or a file, not a folder", folder)
		}
	}
	limit := int64(maxTextBytes)
	if path.Ext(name) == ".arrow" {
		limit = maxTableBytes
	}
	info, err := fs.Lstat(r.files, name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, 0, fmt.Errorf("%s is missing", name)
	case err != nil:
		return nil, 0, err
	case !info.Mode().IsRegular():
		return nil, 0, fmt.Errorf("%s is a link or a special file", name)
	case info.Size() > limit:
		return nil, 0, fmt.Errorf("%s is larger than the limit of %d bytes", name, limit)
	}
	file, err := r.files.Open(name)
	return file, info.Size(), err
}

func (r *Run) readUnchecked(name string) ([]byte, error) {
	file, size, err := r.open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	content := make([]byte, size)
	if _, err := io.ReadFull(file, content); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return content, nil
}

func (r *Run) readSums() error {
	content, err := r.readUnchecked(SumsPath)
	if err != nil {
		return fmt.Errorf("not a finished run: %w", err)
	}
	for i, line := range strings.Split(strings.TrimSuffix(string(content), "\n"), "\n") {
		match := sumLine.FindStringSubmatch(line)
		switch {
		case match == nil || !validPath.MatchString(match[2]):
			return fmt.Errorf("%s:%d: not a checksum of a run's file", SumsPath, i+1)
		case r.sums[match[2]] != "":
			return fmt.Errorf("%s:%d: duplicate entry %s", SumsPath, i+1, match[2])
		case i == maxFiles:
			return fmt.Errorf("%s lists more than %d files", SumsPath, maxFiles)
		}
		r.sums[match[2]] = match[1]
	}
	r.sums[SumsPath] = fmt.Sprintf("%x", sha256.Sum256(content))
	return nil
}

func (r *Run) checkFiles() error {
	for _, name := range r.Paths() {
		file, size, err := r.open(name)
		if err != nil {
			return err
		}
		hash := sha256.New()
		_, err = io.Copy(hash, io.LimitReader(file, size+1))
		if err := errors.Join(err, file.Close()); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		if err := r.compare(name, hash.Sum(nil)); err != nil {
			return err
		}
	}
	return nil
}

// readChain reads the certificates, and checks that they name this problem, each other, and every listed file.
func (r *Run) readChain() (err error) {
	if r.problem, err = r.ReadFile(ProblemPath); err != nil {
		return err
	}
	named, earlier := map[string]bool{SumsPath: true, ProblemPath: true}, map[Stage]string{}
	for _, stage := range Order() {
		name := stage.CertificatePath()
		if r.sums[name] == "" {
			continue
		}
		content, err := r.ReadFile(name)
		if err != nil {
			return err
		}
		c, err := ParseCertificate(content)
		if err == nil {
			err = r.checkLinks(c, stage, earlier)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		for file := range c.Files {
			named[file] = true
		}
		r.certificates[stage], earlier[stage], named[name] = c, r.sums[name], true
	}
	for _, name := range r.Paths() {
		if !named[name] {
			return fmt.Errorf("broken chain: %s belongs to no stage", name)
		}
	}
	return nil
}

func (r *Run) checkLinks(c *Certificate, stage Stage, earlier map[Stage]string) error {
	switch {
	case c.Stage != stage:
		return fmt.Errorf("broken chain: it is the certificate of the stage %.40q", c.Stage)
	case c.Problem != r.sums[ProblemPath]:
		return errors.New("broken chain: it was made for another problem")
	case !maps.Equal(c.Parents, earlier):
		return errors.New("broken chain: it builds on other certificates than the run's earlier ones; a stage is missing, or comes from another run")
	}
	for _, file := range slices.Sorted(maps.Keys(c.Files)) {
		if path.Dir(file) != "data/"+string(stage) || r.sums[file] == "" || r.sums[file] != c.Files[file] {
			return fmt.Errorf("broken chain: the run's %.100q is not the file that it names", file)
		}
	}
	return nil
}
