// Package note compiles the LaTeX note.
package note

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
)

// The names of the note in a report.
const (
	SourceName = "note.tex"
	PDFName    = "note.pdf"
)

// Compile runs pdflatex on the note among files, and returns the PDF. It works in a fresh temporary folder, so that
// TeX reads nothing that lay in the run's directory. If there is no pdflatex the error wraps [exec.ErrNotFound].
func Compile(ctx context.Context, files map[string][]byte) ([]byte, error) {
	program, err := exec.LookPath("pdflatex")
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "ergocert-note-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	for name, content := range files {
		if kind := path.Ext(name); kind != ".tex" && kind != ".pdf" {
			continue
		}
		target := filepath.Join(dir, filepath.FromSlash(name))
		if err := os.MkdirAll(filepath.Dir(target), 0o700); err != nil {
			return nil, err
		}
		if err := os.WriteFile(target, content, 0o600); err != nil {
			return nil, err
		}
	}
	// The first pass only collects the cross-references.
	for _, options := range [][]string{{"-draftmode"}, nil} {
		command := exec.CommandContext(ctx, program, append(options, "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", SourceName)...) //nolint:gosec // fixed arguments
		command.Dir = dir
		if log, err := command.CombinedOutput(); err != nil {
			return nil, fmt.Errorf("pdflatex: %w%s", err, firstError(log))
		}
	}
	return os.ReadFile(filepath.Join(dir, PDFName))
}

// firstError returns TeX's first error message, with a separator before it, or nothing.
func firstError(log []byte) string {
	for line := range bytes.Lines(log) {
		if message, isError := bytes.CutPrefix(line, []byte("! ")); isError {
			return ": " + string(bytes.TrimSpace(message))
		}
	}
	return ""
}
