package acceptance

import (
	"archive/zip"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
)

func TestTheArchiveHoldsAllThatTheVerifierLinks(t *testing.T) {
	t.Parallel()
	const ownFiles = `{{if and .Module .Module.Main}}{{$p := .ImportPath}}` +
		`{{range .GoFiles}}{{$p}}/{{.}} {{end}}{{range .EmbedFiles}}{{$p}}/{{.}} {{end}}{{end}}`
	list, err := exec.CommandContext(t.Context(), "go", "list", "-deps", "-f", ownFiles, "./cmd/ergoverify").Output()
	if err != nil || !strings.Contains(string(list), "/verify/verify.go") {
		t.Fatalf("go list: %v\n%s", err, list)
	}
	path := filepath.Join(t.TempDir(), "run.zip")
	if err := ergocert.Archive(t.Context(), "certificates/lorenz", path, nil); err != nil {
		t.Fatal(err)
	}
	archive, err := zip.OpenReader(path)
	if err != nil {
		t.Fatal(err)
	}
	defer archive.Close()
	packed := map[string]bool{}
	for _, entry := range archive.File {
		_, file, isSource := strings.Cut(entry.Name, "/data/verifier/")
		packed[file] = isSource
		if strings.HasSuffix(file, "_test.go") || strings.Contains(file, "testdata") || strings.HasSuffix(file, ".arrow") {
			t.Errorf("%s is in the archive", file)
		}
	}
	for file := range strings.FieldsSeq(string(list)) {
		if file = strings.TrimPrefix(file, module+"/"); !packed[file] && !strings.HasSuffix(file, "_test.go") && !strings.Contains(file, "testdata") {
			t.Errorf("%s is not in the archive; add its folder to verifierSource", file)
		}
	}
}
