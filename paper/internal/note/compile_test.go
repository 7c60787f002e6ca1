package note

import (
	"bytes"
	"errors"
	"os/exec"
	"strings"
	"testing"
)

func TestCompile(t *testing.T) {
	files := map[string][]byte{SourceName: []byte(`\documentclass{article}\input{numbers}\begin{document}\n\end{document}`), "numbers.tex": []byte(`\def\n{1}`)}
	pdf, err := Compile(t.Context(), files)
	if errors.Is(err, exec.ErrNotFound) {
		t.Skip(err)
	}
	if err != nil || !bytes.HasPrefix(pdf, []byte("%PDF")) {
		t.Fatalf("got %.10q, %v", pdf, err)
	}
	files["numbers.tex"] = nil
	if _, err := Compile(t.Context(), files); err == nil || !strings.Contains(err.Error(), "Undefined control sequence") {
		t.Errorf("with a number missing: %v", err)
	}
}
