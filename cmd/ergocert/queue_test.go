//go:build unix

package main

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// standInForSlurm puts scripts in the place of Slurm's commands. They add their arguments to the file "calls". Every job
// gets the number 7 and never starts, and squeue prints the file "queue".
func standInForSlurm(t *testing.T) {
	bin := t.TempDir()
	for name, body := range map[string]string{
		"sbatch":   `echo "error=$SBATCH_ERROR" >>calls; for word; do case $word in */task.sh) echo "7|0|PENDING|None|$word" >queue; esac; done; echo 7`,
		"squeue":   "cat queue",
		"scontrol": `[ "$1" != --clusters=small ] || echo "MaxArraySize = 1"`,
	} {
		must(t, os.WriteFile(filepath.Join(bin, name), []byte("#!/bin/sh\necho "+name+` "$@" >>calls`+"\n"+body+"\n"), 0o777))
	}
	t.Setenv("PATH", bin+":"+os.Getenv("PATH"))
}

// impatient is a terminal whose user presses Ctrl-C on hearing that there is a job to wait for.
type impatient struct {
	strings.Builder
	interrupt func()
}

func (i *impatient) Write(line []byte) (int, error) {
	if strings.HasPrefix(string(line), "Submitted") || strings.Contains(string(line), "is not submitted again") {
		i.interrupt()
	}
	return i.Builder.Write(line)
}

// submits reports whether a sweep with these options submits a job, and what it says.
func submits(t *testing.T, options string) (bool, string) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	terminal := &impatient{interrupt: interrupt}
	run(ctx, strings.Fields("sweep tent.toml --vary p=0.4:0.5:2 --slurm 2 "+options), terminal, terminal)
	return strings.Contains(terminal.String(), "Submitted"), terminal.String()
}

func TestOnlyAJobThatWillDoTheWorkIsWaitedFor(t *testing.T) {
	inReleasedSweep(t)
	standInForSlurm(t)
	oneTask := " --sbatch -Msmall"
	for _, step := range []struct {
		before  func() error
		options string
		submits bool
		says    string
	}{
		{nil, "--out s --no-verify", true, "with 1 tasks"},
		{nil, "--out s --no-verify", false, "Job 7 is still in the queue"},
		{nil, "--out s --budget 5", true, "so it is not waited for. To cancel it, run: scancel 7"},
		{nil, "--out s --budget 6", true, "not waited for"},
		{nil, "--out s --no-verify", false, "scancel 7"},
		{func() error { return os.CopyFS("copy", os.DirFS("s")) }, "--out copy --no-verify", true, ""},
		{func() error { return os.WriteFile("queue", []byte("7|0|RUNNING|None|/other/job.sh\n"), 0o666) }, "--out s --no-verify", true, ""},
	} {
		if step.before != nil {
			must(t, step.before())
		}
		if submitted, said := submits(t, step.options+oneTask); submitted != step.submits || !strings.Contains(said, step.says) {
			t.Fatalf("%s:\n%s", step.options, said)
		}
	}
}

func TestTasksWriteWhereTheCommandLooks(t *testing.T) {
	top := behindALink(t)
	standInForSlurm(t)
	t.Setenv("SBATCH_ERROR", "elsewhere")
	_, said := submits(t, "--out ../X")
	top, err := filepath.EvalSymlinks(top)
	must(t, err)
	requireText(t, said, "Its logs go to "+top+"/real/X/.ergocert/slurm/")
	requireText(t, read(t, "calls"), "--out="+top+"/real/X ", "error=\n")
	_, said = submits(t, "--out Y --sbatch --error=mine")
	requireText(t, said, "Its logs go where --sbatch says")
}
