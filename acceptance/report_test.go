package acceptance

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/forge"
)

func read(t *testing.T, path ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func requireText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from %.600s", part, text)
		}
	}
}

// requirePaperReport checks the report on the paper's whole run, and that the run has the committed bytes.
func requirePaperReport(t *testing.T, dir string) {
	t.Helper()
	t.Setenv("PATH", "")
	var out strings.Builder
	if err := ergocert.Report(t.Context(), dir, &out, nil); err != nil {
		t.Fatal(err)
	}
	requireText(t, out.String(), "there is no pdflatex", "verdict")
	requireText(t, read(t, dir, "paper/comparison.csv"),
		"≤ 37.8247,≤ 37.8247,,reproduced", "≤ 0.46,≤ 0.4506", "≤ 285.053,≤ 285.0", "≤ 4.46,≤ 4.454", "≤ 4.37,≤ 4.361",
		"N,≤ 8,≤ 8,,reproduced", `"[1.24063, 1.24129]","[1.23`, `]",contradicted`, "1.236,1.23",
		`which bounds it",≥ 1.24063,,"[1.2374404337`)
	requireText(t, read(t, dir, "paper/note.tex"), `\ErgoDimension`)
	if read(t, dir, certificates.SumsPath) != read(t, "data/lorenz.sha256") {
		t.Error("the run differs from data/lorenz.sha256; if the stages were meant to change, copy its SHA256SUMS there")
	}
}

const hostile = `<script>alert(1)</script> \input{x} & =1+1`

func TestReportKeepsTextAsText(t *testing.T) {
	t.Parallel()
	dir, _ := prove(t, problemFile(t, "[observables]\nx_2 = x^2\n[metadata]\ntitle = '"+hostile+"'", "0; 1; 5/2*x mod1"))
	if err := ergocert.Report(t.Context(), dir, io.Discard, nil); err != nil {
		t.Fatal(err)
	}
	page, numbers := read(t, dir, "paper/report.html"), read(t, dir, "paper/numbers.tex")
	requireText(t, page, "&lt;script&gt;", "observable.x_2", "Error budget", "data:image/svg")
	requireText(t, numbers, `\ErgoObservablexBarTwo}`, `\ErgoLyapunovUnstableLo`)
	if strings.Contains(page, "<script") || strings.Contains(page, "Comparison") || strings.Contains(numbers, `\input`) {
		t.Error("the report holds what it should not")
	}
}

func TestReportWithoutADimension(t *testing.T) {
	t.Parallel()
	run := forge.Load(t, "certificates/lorenz")
	last := run.Certificates[certificates.Dimension]
	delete(last.Claims, "dimension")
	last.Withheld = map[string]string{"dimension": hostile}
	last.Remarks.Estimates["correlation_dimension"] = "NaN"
	dir := run.Write(t)
	if err := ergocert.Report(t.Context(), dir, io.Discard, nil); err != nil {
		t.Fatal(err)
	}
	requireText(t, read(t, dir, "paper/report.html"), "Not claimed: <code>dimension</code>", "&lt;script&gt;")
	written := read(t, dir, "paper/.generated") + read(t, dir, "paper/numbers.tex")
	for _, part := range []string{`\ErgoDimension}`, "figures/dimension", "figures/correlation", "note.tex"} {
		if strings.Contains(written, part) {
			t.Errorf("the report has %s", part)
		}
	}
}

func TestReportLeavesOtherFilesAlone(t *testing.T) {
	t.Parallel()
	dir := forge.Load(t, "certificates/lorenz").Write(t)
	mine := filepath.Join(dir, "paper", "numbers.tex")
	if err := errors.Join(os.Mkdir(filepath.Dir(mine), 0o700), os.WriteFile(mine, []byte("mine"), 0o600)); err != nil {
		t.Fatal(err)
	}
	if err := ergocert.Report(t.Context(), dir, io.Discard, nil); !errors.Is(err, fs.ErrExist) || read(t, mine) != "mine" {
		t.Errorf("the report returned %v", err)
	}
	if err := ergocert.Archive(t.Context(), dir, mine, nil); !errors.Is(err, fs.ErrExist) || read(t, mine) != "mine" {
		t.Errorf("the archive returned %v", err)
	}
}

func TestNothingIsPublishedFromAForgery(t *testing.T) {
	t.Parallel()
	run := forge.Load(t, "certificates/lorenz")
	run.Certificates[certificates.Dimension].Claims["dimension"] = certificates.Claim{Lo: "1.24063", Hi: "1.24129"}
	dir := run.Write(t)
	if ergocert.Report(t.Context(), dir, io.Discard, nil) == nil || ergocert.Archive(t.Context(), dir, filepath.Join(dir, "paper"), nil) == nil {
		t.Error("a forgery was accepted")
	}
	if _, err := os.Stat(filepath.Join(dir, "paper")); err == nil {
		t.Error("something was written")
	}
}

func TestArchiveIsRepeatableAndVerifies(t *testing.T) {
	t.Parallel()
	path, unpacked := filepath.Join(t.TempDir(), "run.zip"), t.TempDir()
	var packed [2]string
	for i := range packed {
		if err := ergocert.Archive(t.Context(), "verify/testdata/format-1", path, nil); err != nil {
			t.Fatal(err)
		}
		packed[i] = read(t, path)
	}
	if packed[0] != packed[1] {
		t.Error("the same run gave other bytes")
	}
	files, err := zip.NewReader(bytes.NewReader([]byte(packed[0])), int64(len(packed[0])))
	if err != nil {
		t.Fatal(err)
	}
	if err := os.CopyFS(unpacked, files); err != nil {
		t.Fatal(err)
	}
	for _, archive := range []string{path, unpacked, filepath.Join(unpacked, "ergocert-small")} {
		if _, err := ergocert.Verify(t.Context(), archive); err != nil {
			t.Errorf("%s: %v", archive, err)
		}
	}
	requireText(t, read(t, unpacked, "ergocert-small/manifest-sha256.txt"), "data/verifier/go.sum", "data/verifier/cmd/ergoverify/main.go",
		"data/docs/format.md", "data/report/figures/measure.pdf", "data/ro-crate-metadata.json", "data/README.md")
}
