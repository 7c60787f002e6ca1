package archive_test

import (
	"archive/zip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/archive"
	"github.com/ergocert/ergocert/internal/forge"
)

const problem = `name = "../../a run"
[metadata]
title = "<b>One</b>\nPayload-Oxum: 1.1"
authors = ["[A](b)", "Ünal"]
licence = "CC-BY-4.0"
`

func must[T any](t *testing.T) func(T, error) T {
	return func(value T, err error) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func contents(t *testing.T) archive.Contents {
	t.Helper()
	forged := forge.Load(t, "../../verify/testdata/format-1")
	forged.Problem = []byte(problem)
	run := must[*certificates.Run](t)(certificates.Open(forged.Write(t)))
	t.Cleanup(func() { run.Close() })
	return archive.Contents{Run: run, Report: map[string][]byte{"report.html": nil}, Version: "v1.2.3", GoVersion: "go1.26"}
}

func TestArchiveDescribesItself(t *testing.T) {
	path, c := filepath.Join(t.TempDir(), "run.zip"), contents(t)
	c.Claims = map[string]certificates.Claim{"dimension.lyapunov": {Lo: "1", Hi: "2"}}
	c.Date = time.Date(2030, time.May, 6, 0, 0, 0, 0, time.UTC)
	if err := archive.Write(t.Context(), path, c); err != nil {
		t.Fatal(err)
	}
	must[*certificates.Run](t)(certificates.Open(path)).Close()
	files := must[*zip.ReadCloser](t)(zip.OpenReader(path))
	defer files.Close()
	const top = "ergocert-a-run/"
	read := func(name string) string { return string(must[[]byte](t)(fs.ReadFile(files, top+name))) }

	var size, count uint64
	for _, file := range files.File {
		if strings.HasPrefix(file.Name, top+"data/") {
			size, count = size+file.UncompressedSize64, count+1
		}
	}
	want := "Bag-Software-Agent: ergocert v1.2.3\nGo-Version: go1.26\nExternal-Description: <b>One</b> Payload-Oxum: 1.1\n" +
		fmt.Sprintf("Payload-Oxum: %d.%d\n", size, count)
	if got := read("bag-info.txt"); got != want {
		t.Errorf("bag-info.txt is\n%swant\n%s", got, want)
	}
	if readme := read("data/README.md"); !strings.HasPrefix(readme, "# \\<b\\>One\\</b\\> Payload-Oxum: 1.1\n\nAuthors: \\[A\\](b); Ünal\n") {
		t.Errorf("the README starts with %.100q", readme)
	}

	var crate struct {
		Graph []map[string]any `json:"@graph"`
	}
	if err := json.Unmarshal([]byte(read("data/ro-crate-metadata.json")), &crate); err != nil {
		t.Fatal(err)
	}
	entities := map[any]map[string]any{}
	for _, entity := range crate.Graph {
		entities[entity["@id"]] = entity
	}
	if entities["./"]["datePublished"] != "2030-05-06" || entities["#author-2"]["name"] != "Ünal" || entities["#licence"]["name"] != "CC-BY-4.0" {
		t.Errorf("the crate's root is %v", entities["./"])
	}
	if entities["#ergocert"]["url"] != "https://github.com/ergocert/ergocert" {
		t.Errorf("the crate's software is %v", entities["#ergocert"])
	}
	for _, row := range []string{"| mixing.rate | ≤ 0.", "| cells.count | = ", "| dimension.lyapunov | ∈ \\[1, 2\\] |"} {
		if !strings.Contains(read("data/README.md"), row) {
			t.Errorf("the README lacks %q", row)
		}
	}
}

func TestFailureKeepsTheEarlierArchive(t *testing.T) {
	dir, c := t.TempDir(), contents(t)
	path := filepath.Join(dir, "run.zip")
	if err := archive.Write(t.Context(), path, c); err != nil {
		t.Fatal(err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if err := archive.Write(cancelled, path, c); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
	c.Docs = map[string][]byte{"../../outside": nil}
	if err := archive.Write(t.Context(), path, c); err == nil {
		t.Error("a path that leaves the bag was packed")
	}
	must[*certificates.Run](t)(certificates.Open(path)).Close()
	if left := must[[]os.DirEntry](t)(os.ReadDir(dir)); len(left) != 1 {
		t.Errorf("the folder holds %v", left)
	}
}

func TestReplacesNothingButAnArchive(t *testing.T) {
	dir, c := t.TempDir(), contents(t)
	ours, theirs, link := filepath.Join(dir, "ours.zip"), filepath.Join(dir, "theirs.zip"), filepath.Join(dir, "link.zip")
	emptyZip := "PK\x05\x06" + strings.Repeat("\x00", 18)
	if err := errors.Join(archive.Write(t.Context(), ours, c), os.WriteFile(theirs, []byte(emptyZip), 0o600)); err != nil {
		t.Fatal(err)
	}
	taken := []string{theirs, dir}
	if os.Symlink(ours, link) == nil {
		taken = append(taken, link)
	}
	for _, path := range taken {
		if err := archive.Write(t.Context(), path, c); !errors.Is(err, fs.ErrExist) {
			t.Errorf("%s: %v", path, err)
		}
	}
}
