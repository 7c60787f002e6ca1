package folder

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/runfile"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func put(t *testing.T, dir string, files map[string]string) {
	for path, content := range files {
		must(t, runfile.WriteBytes(filepath.Join(dir, path), []byte(content)))
	}
}

// prepare holds dir, with a sealed next run whose problem is the given text.
func prepare(t *testing.T, dir, problem string, stages ...certificates.Stage) *Folder {
	f, err := Acquire(dir, io.Discard)
	must(t, err)
	writer, err := runfile.Begin(f.Next(), []byte(problem))
	must(t, err)
	for _, stage := range append([]certificates.Stage{certificates.Measure}, stages...) {
		table := certificates.Table{Name: problem, Columns: []certificates.Column{{Name: "n", Int32: []int32{1}}}}
		_, err := writer.Add(certificates.Certificate{Format: 1, Stage: stage}, []certificates.Table{table})
		must(t, err)
	}
	must(t, writer.Seal())
	return f
}

func publish(t *testing.T, dir, problem string, stages ...certificates.Stage) {
	f := prepare(t, dir, problem, stages...)
	must(t, errors.Join(f.Publish(io.Discard), f.Close()))
}

// holds returns the problem of the run in dir, or "" if that does not open.
func holds(dir string) string {
	run, err := certificates.Open(dir)
	if err != nil {
		return ""
	}
	defer run.Close()
	return string(run.Problem())
}

func TestSwitchResumesFromEveryStep(t *testing.T) {
	for done, total := 0, 1; done <= total; done++ {
		dir := t.TempDir()
		publish(t, dir, "old", certificates.Cells)
		put(t, dir, map[string]string{"paper/.generated": "figures/a.svg\n", "paper/figures/a.svg": ""})

		f := prepare(t, dir, "new", certificates.Dimension)
		must(t, f.commit(io.Discard))
		steps := f.switchSteps(readSums(f.hidden(ready, certificates.SumsPath)))
		total = len(steps)
		for _, step := range steps[:done] {
			must(t, step())
		}
		must(t, f.Close())
		if holds(dir) != "old" && runfile.Exists(filepath.Join(dir, "paper")) {
			t.Errorf("after %d steps the report has outlived its run", done)
		}

		f, err := Acquire(dir, io.Discard)
		must(t, err)
		must(t, f.Close())
		if holds(dir) != "new" || runfile.Exists(filepath.Join(dir, "data/cells")) || runfile.Exists(f.hidden(ready)) {
			t.Errorf("after %d steps the switch is not completed", done)
		}
	}
}

func TestForeignFilesAreRefused(t *testing.T) {
	for _, path := range []string{"problem.toml", "SHA256SUMS", "certificates", "data", "certificates/ulam.json", "data/measure/density.arrow"} {
		dir := t.TempDir()
		put(t, dir, map[string]string{path: "mine"})
		if _, err := Acquire(dir, io.Discard); !errors.Is(err, fs.ErrExist) || runfile.Exists(filepath.Join(dir, Hidden)) {
			t.Errorf("%s: got %v", path, err)
		}
	}
}

func TestUsersFilesSurvive(t *testing.T) {
	dir := t.TempDir()
	theirs := map[string]string{"notes.txt": "a", "data/mine.csv": "b", "data/cells/mine.txt": "c", "paper/article.tex": "d"}
	put(t, dir, theirs)
	publish(t, dir, "old", certificates.Cells)
	put(t, dir, map[string]string{"paper/.generated": "numbers.tex\n../notes.txt\n", "paper/numbers.tex": "", "problem.toml": "edited"})
	publish(t, dir, "new")

	theirs["problem.edited-"+runfile.Sum([]byte("edited"))[:12]+".toml"] = "edited"
	for path, want := range theirs {
		if got, _ := os.ReadFile(filepath.Join(dir, path)); string(got) != want {
			t.Errorf("%s holds %q, want %q", path, got, want)
		}
	}
	if holds(dir) != "new" || runfile.Exists(filepath.Join(dir, "paper/numbers.tex")) {
		t.Error("the old run or its report is still there")
	}
}

func TestRunIsKnownByEitherList(t *testing.T) {
	for _, lost := range []string{certificates.SumsPath, Hidden} {
		dir := t.TempDir()
		publish(t, dir, "old")
		must(t, os.RemoveAll(filepath.Join(dir, lost)))
		if publish(t, dir, "new"); holds(dir) != "new" {
			t.Errorf("without %s the run is not replaced", lost)
		}
	}
}
