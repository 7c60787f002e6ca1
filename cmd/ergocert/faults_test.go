//go:build unix

package main

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/ergocert/ergocert/certificates"
)

// These tests do to real processes what the world does. Each starts with a finished run of one problem in the folder
// "run", and tries to replace it by a run of another.

const (
	oldProblem = "[parameters]\na = 3\n[[branch]]\ndomain = [0, 1]\nT = \"a*x\"\nmod1 = true\n"
	newProblem = "[[branch]]\ndomain = [0, 1]\nT = \"2*x\"\nG = \"y/4 + x/2\"\nmod1 = true\n[grid]\nx = 256\ny = 64\n"
	certifyNew = "certify new.toml --out run"
)

func setUp(t *testing.T) (oldRun string) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("old.toml", []byte(oldProblem), 0o666))
	must(t, os.WriteFile("new.toml", []byte(newProblem), 0o666))
	expect(t, proved, "certify old.toml --out run")
	return identity("run")
}

// identity returns the checksum of the whole run in dir, or "" if it does not open.
func identity(dir string) string {
	run, err := certificates.Open(dir)
	if err != nil {
		return ""
	}
	defer run.Close()
	return run.Checksum(certificates.SumsPath)
}

type process struct {
	*exec.Cmd
	stderr *bufio.Reader
}

// start runs a command line in a new process, after the shell commands in prelude.
func start(t *testing.T, prelude, line string) process {
	self, err := os.Executable()
	must(t, err)
	command := exec.CommandContext(t.Context(), "sh", "-c", prelude+`exec "$0" `+line, self)
	command.Env = append(os.Environ(), asCommand+"=1")
	stderr, err := command.StderrPipe()
	must(t, err)
	must(t, command.Start())
	return process{command, bufio.NewReader(stderr)}
}

// signalAt sends a signal as soon as the process prints a line that starts with text.
func (p process) signalAt(t *testing.T, text string, delay time.Duration, signal os.Signal) {
	t.Helper()
	for line := ""; !strings.HasPrefix(line, text); {
		var err error
		if line, err = p.stderr.ReadString('\n'); err != nil {
			t.Fatalf("the process ended before it printed %q", text)
		}
	}
	time.Sleep(delay)
	must(t, p.Process.Signal(signal))
}

func (p process) wait() (status int, stderr string) {
	rest, _ := io.ReadAll(p.stderr)
	_ = p.Wait() // the status tells
	return p.ProcessState.ExitCode(), string(rest)
}

func TestKilledRunsResume(t *testing.T) {
	oldRun := setUp(t)
	expect(t, proved, "certify new.toml --out undisturbed")
	newRun := identity("undisturbed")

	for _, stage := range []string{"measure", "ulam", "dimension"} {
		p := start(t, "", certifyNew)
		p.signalAt(t, stage+":", 0, os.Kill)
		if p.wait(); identity("run") != oldRun {
			t.Fatalf("a kill in the stage %s cost the finished run", stage)
		}
	}
	if _, progress := expect(t, proved, certifyNew); strings.Count(progress, "skipped") != 4 || identity("run") != newRun {
		t.Errorf("the run did not resume to the same bytes:\n%s", progress)
	}
	expect(t, proved, "verify run")
}

func TestKillDuringTheSwitch(t *testing.T) {
	oldRun := setUp(t)
	const other = "certify old.toml --out run --set a=2"
	expect(t, proved, other)
	otherRun := identity("run")
	for delay := time.Duration(0); delay < 6*time.Millisecond; delay += time.Millisecond {
		expect(t, proved, "certify old.toml --out run")
		p := start(t, "", other)
		p.signalAt(t, "dimension: done", delay, os.Kill)
		p.wait()
		if found := identity("run"); found != oldRun && found != otherRun && found != "" {
			t.Fatal("a mixture of two runs opens")
		}
		if _, progress := expect(t, proved, other); strings.Contains(progress, "running") || identity("run") != otherRun {
			t.Fatalf("finished work was lost:\n%s", progress)
		}
	}
}

func TestCtrlC(t *testing.T) {
	oldRun := setUp(t)
	p := start(t, "", certifyNew)
	p.signalAt(t, "cells:", 0, os.Interrupt)
	if status, stderr := p.wait(); status != notProved || !strings.Contains(stderr, "interrupted") || identity("run") != oldRun {
		t.Fatalf("status %d:\n%s", status, stderr)
	}
	if _, progress := expect(t, proved, certifyNew); !strings.Contains(progress, "measure: up to date") {
		t.Errorf("the run did not resume:\n%s", progress)
	}
}

// A limit on the size of files fails a write in the middle, as a full disk does, and needs no privilege.
func TestFullDisk(t *testing.T) {
	oldRun := setUp(t)
	for _, blocks := range []string{"0", "1", "64"} {
		status, stderr := start(t, "ulimit -f "+blocks+"; ", certifyNew).wait()
		if status != notProved || !strings.Contains(stderr, "cannot write") || identity("run") != oldRun {
			t.Fatalf("with %s blocks, status %d:\n%s", blocks, status, stderr)
		}
	}
	expect(t, proved, certifyNew)
	expect(t, proved, "verify run")
}

func TestTwoRunsIntoOneFolder(t *testing.T) {
	setUp(t)
	first := start(t, "", certifyNew)
	first.signalAt(t, "measure:", 0, syscall.SIGSTOP)
	if _, stderr := expect(t, notProved, "certify old.toml --out run --set a=2"); !strings.Contains(stderr, "another run is writing") {
		t.Error(stderr)
	}
	must(t, first.Process.Signal(syscall.SIGCONT))
	if status, stderr := first.wait(); status != proved {
		t.Fatal(stderr)
	}
	expect(t, proved, "verify run")
}

func TestShardsAtOnceAfterAKill(t *testing.T) {
	setUp(t)
	const sweep = "sweep old.toml --vary a=2:7:6 --out sweep"
	killed := start(t, "", sweep)
	killed.signalAt(t, "[", 0, os.Kill)
	killed.wait()
	for _, shard := range []process{start(t, "", sweep+" --shard 1/2"), start(t, "", sweep+" --shard 2/2")} {
		if status, stderr := shard.wait(); status != proved {
			t.Fatal(stderr)
		}
	}
	table, err := os.ReadFile("sweep/sweep.csv")
	must(t, err)
	if strings.Count(string(table), ",certified,") != 6 {
		t.Errorf("the table is\n%s", table)
	}
	expect(t, proved, "verify sweep/runs/0005")
}
