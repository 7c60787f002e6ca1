package tasks

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/internal/runfile"
)

func lay(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for path, content := range files {
		if err := runfile.WriteBytes(path, []byte(content)); err != nil {
			t.Fatal(err)
		}
	}
}

func TestFindRuns(t *testing.T) {
	lay(t, map[string]string{
		"r/a/SHA256SUMS": "", "r/damaged/certificates/measure.json": "", "r/sweep/runs/0000/SHA256SUMS": "",
		"r/unfinished/.ergocert/next/SHA256SUMS": "", "r/notes.txt": "",
	})
	want := []string{filepath.Join("r", "a"), filepath.Join("r", "damaged"), filepath.Join("r", "sweep", "runs", "0000")}
	if got := findRuns("r"); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCompareSums(t *testing.T) {
	lay(t, map[string]string{"run/SHA256SUMS": "1  a\n2  b\n", "same": "1  a\n2  b\n", "other": "1  a\n3  b\n"})
	for reference, want := range map[string]string{"same": "Reproduced", "other": "bit for bit.\n  differs: b\n", "absent": "There is no"} {
		var text strings.Builder
		if err := compareSums(&text, "run", reference); err != nil || !strings.Contains(text.String(), want) {
			t.Errorf("%s: %q, %v", reference, text.String(), err)
		}
	}
}
