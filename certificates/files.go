package certificates

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"

	"github.com/ergocert/ergocert/certificates/internal/checksum"
)

// plainSize returns the size of a plain file that is reached through no link and is within its limit.
func plainSize(files fs.FS, name string) (int64, error) {
	var size int64
	for part := name; part != "."; part = path.Dir(part) {
		info, err := fs.Lstat(files, part)
		switch {
		case errors.Is(err, fs.ErrNotExist):
			return 0, errors.New("the file is missing")
		case err != nil:
			return 0, err
		case part == name && info.Mode().IsRegular():
			size = info.Size()
		case part == name || !info.IsDir():
			return 0, fmt.Errorf("%s is a link or a special file; a run holds only plain files", part)
		}
	}
	if limit := sizeLimit(name); size > limit {
		return 0, fmt.Errorf("%d bytes is past the limit of %d MiB", size, limit>>20)
	}
	return size, nil
}

// scan passes a file to consume, and returns the hash of the bytes that consume read.
func (r *Run) scan(name string, consume func(file io.Reader, size int64) error) (sum string, err error) {
	size, err := plainSize(r.files, name)
	if err != nil {
		return "", err
	}
	file, err := r.files.Open(name)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	if err := consume(io.TeeReader(io.LimitReader(checksum.Interruptible(r.ctx, file), size), hash), size); err != nil {
		return "", cmp.Or(r.ctx.Err(), err)
	}
	return hex.EncodeToString(hash.Sum(nil)), nil
}

// into returns a consumer that keeps the whole file.
func into(content *[]byte) func(io.Reader, int64) error {
	return func(r io.Reader, size int64) error {
		*content = make([]byte, size)
		_, err := io.ReadFull(r, *content)
		return err
	}
}

func discard(r io.Reader, _ int64) error {
	_, err := io.Copy(io.Discard, r)
	return err
}

// read passes a listed file to consume, and succeeds only if the bytes that consume read have the listed hash.
func (r *Run) read(name string, consume func(io.Reader, int64) error) error {
	listed, ok := r.sums[name]
	if !ok {
		return fmt.Errorf("%s is missing from %s", name, SumsPath)
	}
	sum, err := r.scan(name, consume)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if sum == listed {
		return nil
	}
	if cause := checksum.ChangedLineEnds(r.files, name, sha256.New(), listed, SumsPath); cause != "" {
		return fmt.Errorf("%s: wrong checksum: %s", name, cause)
	}
	return fmt.Errorf("%s: wrong checksum: the file has %s, and %s lists %s", name, sum, SumsPath, listed)
}
