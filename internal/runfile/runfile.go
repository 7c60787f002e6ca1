// Package runfile writes the files of a run. Each file appears whole or not at all, and the same content gives the same
// bytes. It checks nothing of what it is given; package certificates is the reader.
package runfile

import (
	"bytes"
	"embed"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"

	"github.com/ergocert/ergocert/certificates"
)

// Source is this package's code, which is part of what decides the bytes of a run.
//
//go:embed *.go
var Source embed.FS

// Writer builds a run in a directory, stage after stage.
type Writer struct {
	dir     string
	sums    map[string]string
	parents map[certificates.Stage]string
}

// Begin writes the problem into dir, which it creates if need be.
func Begin(dir string, problem []byte) (*Writer, error) {
	w := &Writer{dir: dir, sums: map[string]string{}, parents: map[certificates.Stage]string{}}
	return w, w.put(certificates.ProblemPath, problem)
}

func (w *Writer) put(path string, content []byte) error {
	w.sums[path] = Sum(content)
	return WriteBytes(filepath.Join(w.dir, path), content)
}

// Add writes a stage's tables and then its certificate, in which it fills in the hashes of the problem, the parents
// and the files. It returns the certificate's hash.
func (w *Writer) Add(c certificates.Certificate, tables []certificates.Table) (sum string, err error) {
	c.Problem, c.Parents, c.Files = w.sums[certificates.ProblemPath], w.parents, map[string]string{}
	for _, table := range tables {
		path := c.Stage.TablePath(table.Name)
		c.Files[path], err = WriteFile(filepath.Join(w.dir, path), func(file io.Writer) error { return WriteTable(file, table) })
		if err != nil {
			return "", err
		}
	}
	content, err := encode(c)
	if err != nil {
		return "", err
	}
	if err := w.put(c.Stage.CertificatePath(), content); err != nil {
		return "", err
	}
	w.Adopt(&c, Sum(content))
	return Sum(content), nil
}

// Follows reports whether c was made from this problem and from exactly the stages so far.
func (w *Writer) Follows(c *certificates.Certificate) bool {
	return c.Problem == w.sums[certificates.ProblemPath] && maps.Equal(c.Parents, w.parents)
}

// Adopt adds a stage whose files are already in the directory; sum is the hash of its certificate.
func (w *Writer) Adopt(c *certificates.Certificate, sum string) {
	maps.Copy(w.sums, c.Files)
	w.sums[c.Stage.CertificatePath()], w.parents[c.Stage] = sum, sum
}

// Sums returns the hash of each file so far, by its slash-separated path.
func (w *Writer) Sums() map[string]string { return maps.Clone(w.sums) }

// Seal writes SHA256SUMS for the stages so far.
func (w *Writer) Seal() error {
	return WriteBytes(filepath.Join(w.dir, certificates.SumsPath), FormatSums(w.sums))
}

// FormatSums returns the text of SHA256SUMS.
func FormatSums(sums map[string]string) (text []byte) {
	for _, path := range slices.Sorted(maps.Keys(sums)) {
		text = fmt.Appendf(text, "%s  %s\n", sums[path], path)
	}
	return text
}

func encode(c certificates.Certificate) ([]byte, error) {
	c.Settings, c.Claims, c.Withheld = notNil(c.Settings), notNil(c.Claims), notNil(c.Withheld)
	c.Remarks.Budgets = maps.Clone(c.Remarks.Budgets)
	maps.DeleteFunc(c.Remarks.Budgets, func(_ string, terms []certificates.BudgetTerm) bool { return len(terms) == 0 })
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	err := encoder.Encode(c)
	return text.Bytes(), err
}

// notNil keeps null, which the format does not allow, out of the JSON.
func notNil[V any](m map[string]V) map[string]V {
	if m == nil {
		return map[string]V{}
	}
	return m
}
