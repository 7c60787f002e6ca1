package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Installed returns an error if this machine lacks Slurm's commands.
func Installed() error {
	for _, name := range []string{"sbatch", "squeue"} {
		if _, err := exec.LookPath(name); err != nil {
			return fmt.Errorf("--slurm needs %s, which is not on the PATH; run this on a login node of the cluster", name)
		}
	}
	return nil
}

// call runs one of Slurm's commands, with no shell, and returns its output.
func call(ctx context.Context, name string, arguments ...string) (string, error) {
	command := exec.CommandContext(ctx, name, arguments...)
	// These would hide jobs from squeue, make sbatch wait, and send the tasks' messages past their logs.
	command.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool {
		return strings.HasPrefix(setting, "SQUEUE_") || strings.HasPrefix(setting, "SBATCH_WAIT=") || strings.HasPrefix(setting, "SBATCH_ERROR=")
	})
	output, err := command.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		err = fmt.Errorf("%s failed (%w): %s", name, err, bytes.TrimSpace(exit.Stderr))
	}
	return string(output), err
}

// callOn is call for a command that is to ask some clusters; "" is the local one.
func callOn(ctx context.Context, clusters, name string, arguments ...string) (string, error) {
	if clusters != "" {
		arguments = append([]string{"--clusters=" + clusters}, arguments...)
	}
	return call(ctx, name, arguments...)
}

var arrayLimitPattern = regexp.MustCompile(`(?m)^MaxArraySize\s*=\s*(\d+)|max_array_tasks=(\d+)`)

// configuration returns what scontrol shows of each of some clusters, which are separated by commas; "" is the local one.
// What it cannot show is left out: sbatch itself then refuses an array that is too large.
func configuration(ctx context.Context, clusters string) (config string) {
	for cluster := range strings.SplitSeq(clusters, ",") {
		output, _ := callOn(ctx, cluster, "scontrol", "show", "config")
		config += output
	}
	return config
}

// arrayLimit returns the most tasks that an array may have, by the output of "scontrol show config".
func arrayLimit(config string) int {
	limit := math.MaxInt
	for _, match := range arrayLimitPattern.FindAllStringSubmatch(config, -1) {
		if value, err := strconv.Atoi(match[1] + match[2]); err == nil {
			limit = min(limit, value)
		}
	}
	return limit
}

// queued is a task that Slurm still lists.
type queued struct {
	jobID, command string
	task           int
	state          string // in lower case, with the reason if there is one
	ended          bool
}

// ended are the states from which a task does not come back by itself. One that is requeued passes through others.
var ended = []string{"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"}

// queue returns this user's array tasks on a cluster; "" is the local one. It asks for all states, since by default
// squeue need not list a task that is suspended or held. It names no job, since one that Slurm has forgotten is an error.
func queue(ctx context.Context, cluster string) ([]queued, error) {
	output, err := callOn(ctx, cluster, "squeue",
		"--noheader", "--array", "--all", "--states=all", "--user="+strconv.Itoa(os.Getuid()), "--format=%F|%K|%T|%r|%o")
	return parseQueue(output), err
}

// taskStart matches a line of squeue up to the command, which may have any character, even a line break.
var taskStart = regexp.MustCompile(`(?m)^(\d+)\|([^|\n]*)\|([^|\n]*)\|([^|\n]*)\|`)

func parseQueue(output string) (tasks []queued) {
	commands := taskStart.Split(output, -1)[1:]
	for i, fields := range taskStart.FindAllStringSubmatch(output, -1) {
		state := strings.ToLower(fields[3])
		if fields[4] != "None" {
			state += " (" + fields[4] + ")"
		}
		if task, err := strconv.Atoi(fields[2]); err == nil {
			tasks = append(tasks, queued{fields[1], strings.TrimSpace(commands[i]), task, state, slices.Contains(ended, fields[3])})
		}
	}
	return tasks
}
