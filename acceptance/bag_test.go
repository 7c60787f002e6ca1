package acceptance

import (
	"archive/zip"
	"errors"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
)

// unpackedArchive returns the top folder of a small archive of the first release.
func unpackedArchive(t *testing.T) string {
	files, err := zip.OpenReader("certificates/testdata/format-1.zip")
	if err != nil {
		t.Fatal(err)
	}
	defer files.Close()
	dir := t.TempDir()
	if err := os.CopyFS(dir, files); err != nil {
		t.Fatal(err)
	}
	return filepath.Join(dir, "ergocert-tent")
}

func TestWorkInAnUnpackedArchiveLeavesItValid(t *testing.T) {
	t.Parallel()
	bag := unpackedArchive(t)
	for _, dir := range []string{filepath.Join(bag, "data", "run"), bag} {
		if err := ergocert.Report(t.Context(), dir, io.Discard, nil); err != nil {
			t.Fatal(err)
		}
		if err := os.Remove(filepath.Join(bag, "paper", "report.html")); err != nil {
			t.Error(err)
		}
	}
	if err := ergocert.Archive(t.Context(), bag, filepath.Join(bag, "data", "again.zip"), nil); !errors.Is(err, fs.ErrExist) {
		t.Errorf("an archive into the payload: %v", err)
	}
	if _, err := ergocert.Verify(t.Context(), bag); err != nil {
		t.Error(err)
	}
}

func TestAnArchiveZippedAgainByBsdtarVerifies(t *testing.T) {
	t.Parallel()
	bag := unpackedArchive(t)
	for _, from := range []string{bag, filepath.Dir(bag)} {
		again := filepath.Join(t.TempDir(), "again.zip")
		if output, err := exec.CommandContext(t.Context(), "bsdtar", "-a", "-cf", again, "-C", from, ".").CombinedOutput(); errors.Is(err, exec.ErrNotFound) {
			t.Skip(err)
		} else if err != nil {
			t.Fatalf("%v\n%s", err, output)
		}
		if _, err := ergocert.Verify(t.Context(), again); err != nil {
			t.Error(err)
		}
	}
}

func TestLitterInTheBagIsNamed(t *testing.T) {
	t.Parallel()
	bag := unpackedArchive(t)
	if err := os.WriteFile(filepath.Join(bag, "data", ".DS_Store"), nil, 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := ergocert.Verify(t.Context(), bag)
	if err == nil || !strings.HasPrefix(err.Error(), `not proved: files: "data/.DS_Store" is not listed`) || !strings.Contains(err.Error(), "delete") {
		t.Errorf("got the error %v", err)
	}
}
