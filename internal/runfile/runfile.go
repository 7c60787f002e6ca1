// Package runfile writes the files of a run, in the format of docs/format.md.
package runfile

import (
	"bufio"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/ergocert/ergocert/certificates"
)

// Sum is the SHA-256 of content, in hex.
func Sum(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

// Write makes a file and its folders, and returns the file's checksum. The file appears whole or not at
// all, even if the process dies.
func Write(path string, fill func(io.Writer) error) (sum string, err error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return "", err
	}
	file, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*.partial")
	if err != nil {
		return "", err
	}
	defer os.Remove(file.Name()) // gone already, after the rename
	hash := sha256.New()
	buffered := bufio.NewWriterSize(io.MultiWriter(file, hash), 1<<16)
	if err = fill(buffered); err == nil {
		err = errors.Join(buffered.Flush(), file.Chmod(0o644), file.Sync())
	}
	if err := errors.Join(err, file.Close()); err != nil {
		return "", fmt.Errorf("writing %s: %w", path, err)
	}
	return hex.EncodeToString(hash.Sum(nil)), os.Rename(file.Name(), path)
}

// WriteBytes is Write for content that is at hand.
func WriteBytes(path string, content []byte) error {
	_, err := Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
	return err
}

// WriteJSON is Write for a value, with sorted keys and indented.
func WriteJSON(path string, value any) (sum string, err error) {
	return Write(path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		return encoder.Encode(value)
	})
}

// WriteStage writes the tables of a stage into the run in dir, records them in the certificate, and then
// writes that. It adds the checksums of all those files to sums.
func WriteStage(dir string, c *certificates.Certificate, tables []certificates.Table, sums map[string]string) (err error) {
	c.Files = map[string]string{}
	for _, table := range tables {
		name := c.Stage.TablePath(table.Name)
		if c.Files[name], err = Write(filepath.Join(dir, name), func(w io.Writer) error { return encodeTable(w, table) }); err != nil {
			return err
		}
	}
	maps.Copy(sums, c.Files)
	name := c.Stage.CertificatePath()
	sums[name], err = WriteJSON(filepath.Join(dir, name), c)
	return err
}

// Sums returns the content of SHA256SUMS for checksums by path.
func Sums(sums map[string]string) []byte {
	var content []byte
	for _, name := range slices.Sorted(maps.Keys(sums)) {
		content = fmt.Appendf(content, "%s  %s\n", sums[name], name)
	}
	return content
}
