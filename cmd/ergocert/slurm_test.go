//go:build unix

package main

import (
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// These tests need the Slurm that .ci/slurm starts: one node with two cores, and arrays of at most three tasks.

func withSlurm(t *testing.T) {
	if os.Getenv("ERGOCERT_TEST_SLURM") == "" {
		t.Skip(".ci/slurm runs this test")
	}
	t.Setenv(asCommand, "1") // for the tasks
}

func slurmCommand(t *testing.T, name string, arguments ...string) string {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), name, arguments...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s", name, arguments, err, output)
	}
	return strings.TrimSpace(string(output))
}

// await polls until the condition holds; the test binary's timeout bounds it.
func await(condition func() bool) {
	for !condition() {
		time.Sleep(20 * time.Millisecond)
	}
}

// visibleFiles returns the content of a sweep's files, without its hidden state.
func visibleFiles(t *testing.T, dir string) map[string]string {
	files := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !strings.HasPrefix(path, ".ergocert/") {
			files[path] = read(t, filepath.Join(dir, path))
		}
		return err
	}))
	return files
}

func TestSlurmSurvivesACancelledAndARequeuedTask(t *testing.T) {
	withSlurm(t)
	inReleasedSweep(t)
	const (
		sweep  = "sweep tent.toml --vary p=0.3:0.6:40 --out "
		submit = sweep + "cluster --slurm 2"
	)
	held := start(t, "", submit+" --sbatch --hold")
	held.signalAt(t, "[0/40] done; tasks: 2 pending (JobHeldUser)", 0, os.Interrupt)
	status, stderr := held.wait()
	job, _, _ := strings.Cut(slurmCommand(t, "squeue", "--noheader", "--format=%F"), "\n")
	if requireText(t, stderr, "scancel "+job, "same command again"); status != notProved {
		t.Fatalf("status %d", status)
	}

	numbers, _ := filepath.Glob("cluster/.ergocert/slurm/*/number")
	must(t, os.Remove(numbers[0])) // as if the command had died during sbatch
	again := start(t, "SQUEUE_PARTITION=other ", submit)
	again.signalAt(t, "Job "+job+" is still in the queue", 0, syscall.SIGCONT)
	slurmCommand(t, "scontrol", "release", job)
	for _, task := range []struct {
		firstRun string
		stop     []string
	}{{"0000", []string{"scancel", "--signal=KILL", job + "_0"}}, {"0001", []string{"scontrol", "requeue", job + "_1"}}} {
		await(func() bool { return identity("cluster/runs/"+task.firstRun) != "" })
		slurmCommand(t, task.stop[0], task.stop[1:]...)
	}
	await(func() bool { return slurmCommand(t, "squeue", "--noheader", "--format=%T") == "PENDING" })
	time.Sleep(2 * time.Second) // the node refuses a restart in the second of the stop
	slurmCommand(t, "scontrol", "update", "JobId="+job+"_1", "StartTime=now")
	status, stderr = again.wait()
	if requireText(t, stderr, "1 cancelled", "still to do"); status != notProved || strings.Contains(stderr, "Submitted") {
		t.Fatalf("status %d:\n%s", status, stderr)
	}
	left := strings.Count(read(t, "cluster/sweep.csv"), ",pending,")
	if left == 0 || left >= 20 {
		t.Fatalf("%d values are pending", left)
	}

	_, stderr = expect(t, proved, submit)
	requireText(t, stderr, "tasks for "+strconv.Itoa(left)+" of 40")
	if _, stderr := expect(t, proved, submit); strings.Contains(stderr, "Submitted") {
		t.Error(stderr)
	}
	expect(t, proved, sweep+"local")
	if !maps.Equal(visibleFiles(t, "cluster"), visibleFiles(t, "local")) {
		t.Error("the sweep differs from a local one")
	}
}

func TestSlurmGetsTextAsText(t *testing.T) {
	withSlurm(t)
	inReleasedSweep(t)
	for dir, logs := range map[string]int{"it's 100%a $(id)": 3, `back\slash`: 1} {
		const name = "a b;$(touch oops)"
		var stdout, stderr strings.Builder
		line := []string{"sweep", "tent.toml", "--vary", "p=0:3/4:4", "--out", dir, "--slurm", "9", "--sbatch", "--time=5 --job-name '" + name + "'"}
		status := run(t.Context(), line, &stdout, &stderr)
		requireText(t, stderr.String(), "allows 3 tasks", "1 of 4 could not be proved")
		requireText(t, slurmCommand(t, "squeue", "--states=all", "--format=%j"), name)
		written, _ := fs.Glob(os.DirFS(dir), ".ergocert/slurm/*/*.log")
		if _, err := os.Stat("oops"); err == nil || status != notProved || len(written) != logs {
			t.Errorf("%s: status %d, logs %v", dir, status, written)
		}
	}
	_, stderr := expect(t, notProved, "sweep tent.toml --vary p=0.4:0.5:2 --out refused --slurm 1 --sbatch --partition=absent")
	requireText(t, stderr, "sbatch failed", "partition")
}

func TestSlurmVerifiesBesideAJobThatDoesNot(t *testing.T) {
	withSlurm(t)
	top := behindALink(t)
	t.Setenv("SBATCH_ERROR", top+"/elsewhere")
	const submit = "sweep tent.toml --vary p=0.4:0.5:2 --out ../X --slurm 1"
	held := start(t, "", submit+" --no-verify --sbatch '#SBATCH -Ht3'")
	held.signalAt(t, "[0/2] done; tasks: 1 pending (JobHeldUser)", 0, os.Interrupt)
	held.wait()
	job := slurmCommand(t, "squeue", "--noheader", "--states=pending", "--format=%F")
	requireText(t, slurmCommand(t, "squeue", "--jobs="+job, "--format=%l"), "3:00")

	stdout, stderr := expect(t, proved, submit)
	slurmCommand(t, "scancel", job)
	requireText(t, stdout+stderr, "not waited for. To cancel it, run: scancel "+job, "2 certified", "which are verified")
	logs, _ := filepath.Glob(top + "/real/X/.ergocert/slurm/*/task-0.log")
	requireText(t, read(t, logs[0]), "p = 0.4: verified")
}
