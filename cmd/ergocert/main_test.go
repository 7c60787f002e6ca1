package main

import (
	"encoding/json"
	"os"
	"strings"
	"testing"
)

// asCommand, when set in the environment, makes the test binary be the command, for tests that need a real process.
const asCommand = "ERGOCERT_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	os.Exit(m.Run())
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// expect runs a command line in this process, and checks its exit status.
func expect(t *testing.T, want int, line string) (stdout, stderr string) {
	t.Helper()
	var out, messages strings.Builder
	if status := run(t.Context(), strings.Fields(line), &out, &messages); status != want {
		t.Fatalf("ergocert %s: status %d, want %d\n%s%s", line, status, want, &out, &messages)
	}
	return out.String(), messages.String()
}

func TestFromInitToAVerifiedNumber(t *testing.T) {
	t.Chdir(t.TempDir())
	expect(t, proved, "init")
	claims, progress := expect(t, proved, "certify problem.toml --out run --set bend=1/5")
	if !strings.Contains(claims, "observable.mean") || strings.Contains(claims, "running") || !strings.Contains(progress, "measure: running") {
		t.Errorf("stdout:\n%s\nstderr:\n%s", claims, progress)
	}
	verdict := func(status int) (ok bool, claims int) {
		var result struct {
			OK     bool
			Claims map[string]any
		}
		text, _ := expect(t, status, "verify run --json")
		must(t, json.Unmarshal([]byte(text), &result))
		return result.OK, len(result.Claims)
	}
	if ok, claims := verdict(proved); !ok || claims == 0 {
		t.Error("the run is not reported as proved")
	}
	must(t, os.Truncate("run/data/measure/density.arrow", 100))
	if ok, claims := verdict(notProved); ok || claims != 0 {
		t.Error("the damaged run is reported as proved")
	}
}

func TestFailuresHaveAStatusAndACause(t *testing.T) {
	t.Chdir(t.TempDir())
	expect(t, proved, "init")
	must(t, os.WriteFile("bad.toml", []byte("[[branch]]\ndomain = [0, 1]\nT = \"2x\"\n"), 0o666))
	for _, c := range []struct {
		status      int
		line, cause string
	}{
		{badUsage, "", "Usage"},
		{badUsage, "certfy", "certify"},
		{badUsage, "init", "exists"},
		{badUsage, "certify problem.toml", `"out"`},
		{badUsage, "certify absent.toml --out run", "absent.toml"},
		{badUsage, "certify bad.toml --out run", "bad.toml:3"},
		{badUsage, "certify problem.toml --out run --set bnd=1", "bend"},
		{badUsage, "certify problem.toml --out .", "in the way"},
		{badUsage, "certify problem.toml --out bad.toml", "in the way"},
		{badUsage, "report run --budget 0", "at least 1"},
		{badUsage, "verify absent", "absent"},
		{badUsage, "sweep problem.toml --vary bend=0:1 --out run", "FROM:TO:COUNT"},
		{badUsage, "sweep problem.toml --vary bend=0:1:2 --out run --slurm 0", "at least 1"},
		{badUsage, "sweep problem.toml --vary bend=0:1:2 --out run --sbatch --time=5", "needs --slurm"},
		{badUsage, "sweep problem.toml --vary bend=0:1:2 --out run --slurm 2 --sbatch --array=1", "--array"},
		{badUsage, "sweep problem.toml --vary bend=0:1:2 --out run --slurm 2 --shard 1/2", "shard"},
		{notProved, "certify problem.toml --out run --set bend=3", "mass escapes"},
		{notProved, "verify .", "SHA256SUMS"},
		{notProved, "verify bad.toml", "zip"},
	} {
		if stdout, stderr := expect(t, c.status, c.line); stdout != "" || !strings.Contains(stderr, c.cause) {
			t.Errorf("ergocert %s:\nstdout: %s\nstderr: %s", c.line, stdout, stderr)
		}
	}
	if entries, _ := os.ReadDir("."); len(entries) != 2 {
		t.Errorf("the failures left files: %v", entries)
	}
}
