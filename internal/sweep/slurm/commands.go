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

	"github.com/google/shlex"
)

// reserved matches the options of sbatch that would change the array, run something else, or hide the job's number.
var reserved = regexp.MustCompile(`^(--(array|wrap|wait|test-only|quiet)(=|$)|-[aWQ]|:$)`)

// SplitOptions cuts each text into words at blanks, keeping together what is quoted. Nothing is expanded.
func SplitOptions(texts []string) (options []string, err error) {
	for _, text := range texts {
		words, err := shlex.Split(text)
		if err != nil {
			return nil, fmt.Errorf("--sbatch %q ends inside quotes, or in a backslash", text)
		}
		options = append(options, words...)
	}
	if len(options) > 0 && !strings.HasPrefix(options[0], "-") {
		return nil, fmt.Errorf("--sbatch takes options, as in --sbatch=--time=30, and %q is not one", options[0])
	}
	if i := slices.IndexFunc(options, reserved.MatchString); i >= 0 {
		return nil, fmt.Errorf("--sbatch cannot take %q: ergocert makes the job array, of --slurm TASKS tasks, and follows it", options[i])
	}
	return options, nil
}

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
	// These would hide jobs from squeue, and make sbatch wait.
	command.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool {
		return strings.HasPrefix(setting, "SQUEUE_") || strings.HasPrefix(setting, "SBATCH_WAIT=")
	})
	output, err := command.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		err = fmt.Errorf("%s failed (%w): %s", name, err, bytes.TrimSpace(exit.Stderr))
	}
	return string(output), err
}

var arrayLimitPattern = regexp.MustCompile(`(?m)^MaxArraySize\s*=\s*(\d+)|max_array_tasks=(\d+)`)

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
	arguments := []string{"--noheader", "--array", "--all", "--states=all", "--user=" + strconv.Itoa(os.Getuid()), "--format=%F|%K|%T|%r|%o"}
	if cluster != "" {
		arguments = append(arguments, "--clusters="+cluster)
	}
	output, err := call(ctx, "squeue", arguments...)
	return parseQueue(output), err
}

func parseQueue(output string) (tasks []queued) {
	for line := range strings.Lines(output) {
		fields := strings.SplitN(strings.TrimSpace(line), "|", 5)
		if len(fields) < 5 {
			continue
		}
		state := strings.ToLower(fields[2])
		if fields[3] != "None" {
			state += " (" + fields[3] + ")"
		}
		if task, err := strconv.Atoi(fields[1]); err == nil {
			tasks = append(tasks, queued{fields[0], fields[4], task, state, slices.Contains(ended, fields[2])})
		}
	}
	return tasks
}
