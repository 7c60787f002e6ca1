package main

import (
	"archive/zip"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const tentSweep = "sweep tent.toml --vary p=0:2/3:3 --out sweep"

// inReleasedSweep works in a copy of what the first release made of tentSweep. The value 0 fails.
func inReleasedSweep(t *testing.T) {
	source, err := filepath.Abs("../../testdata/released-sweep")
	must(t, err)
	t.Chdir(t.TempDir())
	must(t, os.CopyFS(".", os.DirFS(source)))
}

func read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, err)
	return string(content)
}

func TestAReleasedSweepResumes(t *testing.T) {
	inReleasedSweep(t)
	kept := read(t, "sweep/runs/0001/SHA256SUMS")
	must(t, os.RemoveAll("sweep/runs/0002/SHA256SUMS")) // as that release left a value that it had not finished
	stdout, stderr := expect(t, notProved, tentSweep)
	requireText(t, stdout, "2 certified, 1 failed, 0 pending", "which are verified")
	requireText(t, stderr, `T = "x/p"`, "p = 1/3: verified", "1 of 3 could not be proved")
	if read(t, "sweep/runs/0001/SHA256SUMS") != kept {
		t.Error("a good run was made again")
	}
	stdout, _ = expect(t, notProved, "verify sweep")
	requireText(t, stdout, "lyapunov.unstable ∈ [0.6365141", "Not covered:\n  p = 0:")
}

func TestAShardAnswersForItsOwnValues(t *testing.T) {
	inReleasedSweep(t)
	must(t, os.RemoveAll("sweep"))
	expect(t, notProved, tentSweep+" --shard 0/3")
	stdout, stderr := expect(t, proved, tentSweep+" --shard 1/3 --no-verify")
	requireText(t, stdout, "1 certified, 1 failed, 1 pending", "not verified")
	requireText(t, stderr, "files were not verified")
	requireText(t, read(t, "sweep/sweep.csv"), "runs/0001,false,")
	expect(t, proved, tentSweep+" --shard 1/3")
	requireText(t, read(t, "sweep/sweep.csv"), "runs/0001,true,")
}

func TestAShardKeepsTheRestOfAReleasedSweep(t *testing.T) {
	inReleasedSweep(t)
	stdout, _ := expect(t, proved, tentSweep+" --shard 1/3")
	requireText(t, stdout, "2 certified, 1 failed, 0 pending", "which are verified")
}

// The variance of x^a under the doubling map is infinite at a = −1/2, where the mean is 2.
func TestAValueThatLacksAClaimKeepsTheOthers(t *testing.T) {
	t.Chdir(t.TempDir())
	const problem = "[parameters]\na = 1\n[[branch]]\ndomain = [0, 1]\nT = '2*x mod 1'\n[observables]\nm = 'x^a'\n[statistics]\nvariance = ['m']\n"
	must(t, os.WriteFile("power.toml", []byte(problem), 0o666))
	for range 2 { // and when it is resumed
		stdout, stderr := expect(t, notProved, "sweep power.toml --vary a=-0.5:1:2 --out sweep")
		requireText(t, stdout+stderr, "2 certified, 0 failed", "1 of the certified lack a claim", "but incomplete: variance.m", "1 of 2 could not be proved")
	}
	requireText(t, read(t, "sweep/sweep.csv"), `-0.5,certified,"variance.m is withheld: `, "runs/0000,true", ",1.99")
	stdout, _ := expect(t, proved, "report sweep")
	requireText(t, stdout, "observable.m ∈ [0.49", "Not claimed for all: variance.m")
	requireText(t, read(t, "sweep/paper/report.html"), "Not claimed for all: <code>variance.m", "a = -0.5: variance.m is withheld", "figure-variance-m")
}

func TestTheArchiveOfASweepVerifies(t *testing.T) {
	inReleasedSweep(t)
	want, _ := expect(t, notProved, "verify sweep")
	expect(t, proved, "archive sweep --out sweep.zip")
	packed, err := zip.OpenReader("sweep.zip")
	must(t, err)
	defer packed.Close()
	must(t, os.CopyFS("unpacked", packed))
	const bag = "unpacked/ergocert-tent"
	requireText(t, read(t, bag+"/data/README.md"), "run/runs/0001/problem.toml", "not covered, so the verifier exits with status 1: 0.")
	expect(t, proved, "report "+bag)
	expect(t, badUsage, strings.Replace(tentSweep, "--out sweep", "--out "+bag+"/data/run", 1))
	for _, path := range []string{"sweep.zip", bag} {
		if got, _ := expect(t, notProved, "verify "+path); got != want {
			t.Errorf("%s gives\n%s\nand the folder\n%s", path, got, want)
		}
	}

	must(t, os.Truncate("sweep/runs/0002/data/measure/density.arrow", 100))
	_, stderr := expect(t, notProved, "archive sweep --out other.zip")
	requireText(t, stderr, "runs/0002")
}
