package tasks

import (
	"crypto/sha256"
	"fmt"
	"os"
	"testing"
	"testing/fstest"
)

func TestDistListsAndCleanRemovesOnlyWhatWasBuilt(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.CopyFS(distFolder, fstest.MapFS{
		"ergoverify.html":              {Data: []byte("page")},
		"windows-arm64/ergoverify.exe": {Data: []byte("command")},
		"notes.txt":                    {},
	}); err != nil {
		t.Fatal(err)
	}
	if err := writeDistSums(); err != nil {
		t.Fatal(err)
	}
	want := fmt.Sprintf("%x  ergoverify.html\n%x  windows-arm64/ergoverify.exe\n", sha256.Sum256([]byte("page")), sha256.Sum256([]byte("command")))
	if got, err := os.ReadFile(distSums); err != nil || string(got) != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
	if err := Clean(); err != nil {
		t.Fatal(err)
	}
	if left, err := os.ReadDir(distFolder); err != nil || len(left) != 1 || left[0].Name() != "notes.txt" {
		t.Errorf("left %v, %v", left, err)
	}
}
