package stages

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"testing/fstest"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/runfile"
)

// tent has the exponent −p·log p − (1−p)·log(1−p), and is certified in a moment.
const tent = `
[parameters]
p = "1/2"
[[branch]]
domain = ["0", "p"]
T = "x/p"
[[branch]]
domain = ["p", "1"]
T = "(1 - x)/(1 - p)"
`

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func writeProblem(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "tent.toml")
	must(t, os.WriteFile(path, []byte(text), 0o666))
	return path
}

func checksum(t *testing.T, dir string) string {
	t.Helper()
	run, err := certificates.Open(dir)
	must(t, err)
	defer run.Close()
	return run.Checksum(certificates.SumsPath)
}

func TestOnlyChangedStagesRun(t *testing.T) {
	path, dir := writeProblem(t, tent), t.TempDir()
	expectSkipped := func(why string, options Options, want ...certificates.Stage) {
		t.Helper()
		outcome, err := Certify(t.Context(), path, dir, options)
		must(t, err)
		if !slices.Equal(outcome.Skipped, want) {
			t.Errorf("%s: skipped %v, want %v", why, outcome.Skipped, want)
		}
	}
	measure, dimension := certificates.Measure, certificates.Dimension
	expectSkipped("first stage alone", Options{Until: measure})
	expectSkipped("the rest", Options{}, measure)
	original := checksum(t, dir)
	expectSkipped("nothing changed", Options{}, measure, dimension)
	expectSkipped("first stage of a finished run", Options{Until: measure}, measure)

	must(t, os.WriteFile(filepath.Join(dir, measure.TablePath("density")), []byte("damaged"), 0o666))
	expectSkipped("damaged table", Options{}, dimension)

	sum, err := runfile.SumFile(filepath.Join(dir, dimension.CertificatePath()))
	must(t, err)
	must(t, os.WriteFile(filepath.Join(dir, ".ergocert", "made", sum), []byte("other code"), 0o666))
	expectSkipped("changed code", Options{}, measure)

	other := []string{"p=1/3"}
	expectSkipped("first stage of another problem", Options{Set: other, Until: measure})
	if checksum(t, dir) != original {
		t.Error("the finished run has changed")
	}
	expectSkipped("the rest of that problem", Options{Set: other}, measure)
	if checksum(t, dir) == original {
		t.Error("the run is not replaced")
	}
}

func TestUntilMustBeAStageOfTheProblem(t *testing.T) {
	_, err := Certify(t.Context(), writeProblem(t, tent), t.TempDir(), Options{Until: certificates.Ulam})
	if !errors.Is(err, ErrInput) {
		t.Errorf("got %v", err)
	}
}

func TestFingerprintFollowsTheCode(t *testing.T) {
	before := fingerprint(fstest.MapFS{})
	for path, want := range map[string]int{"ulam/row.go": 1, "internal/interval/round.go": 5, "pipeline.go": 5, "ulam/row_test.go": 0} {
		if _, err := fs.Stat(source, filepath.ToSlash(filepath.Dir(path))); err != nil {
			t.Errorf("%s is not embedded", path)
		}
		changed := 0
		for stage, code := range fingerprint(fstest.MapFS{path: {Data: []byte("package x")}}) {
			if code != before[stage] {
				changed++
			}
		}
		if changed != want {
			t.Errorf("%s changes %d stages, want %d", path, changed, want)
		}
	}
}
