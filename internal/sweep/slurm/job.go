package slurm

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"

	"github.com/ergocert/ergocert/internal/runfile"
	"github.com/ergocert/ergocert/internal/sweep"
)

// The files in the folder of a job, beside the tasks' logs. Each is written once, so no machine can see an old version.
const (
	workFile   = "work.json"
	scriptFile = "task.sh"
	numberFile = "number" // what sbatch answered
)

// script gets the task's command as its arguments, so that nothing needs quoting.
const script = "#!/bin/sh\nexec \"$@\"\n"

// job is one array of Tasks tasks, which take its Indices in turn.
type job struct {
	Tasks       int
	Indices     []int
	Maker       sweep.Maker
	dir         string
	id, cluster string // "" if sbatch's answer was lost
}

func (j *job) share(task int) (indices []int) {
	for i := task; 0 <= i && i < len(j.Indices); i += j.Tasks {
		indices = append(indices, j.Indices[i])
	}
	return indices
}

// owns reports whether a task runs the script in the job's folder. Its number proves nothing, since Slurm gives numbers
// out again. Nor does the folder's unique name, which a copy of the sweep has too.
func (j *job) owns(task queued) bool {
	name := filepath.Base(j.dir)
	parent, _, named := strings.Cut(task.command, name)
	if !named {
		return false
	}
	theirs, theirsErr := os.Stat(parent + name)
	ours, oursErr := os.Stat(j.dir)
	return theirsErr == nil && oursErr == nil && os.SameFile(theirs, ours)
}

// cancelCommand returns what a user would run to stop the job.
func (j *job) cancelCommand() string {
	if j.cluster != "" {
		return "scancel --clusters=" + j.cluster + " " + j.id
	}
	return "scancel " + j.id
}

var answerPattern = regexp.MustCompile(`(?m)^(\d+)(?:;(\S+))?\s*$`)

func (j *job) readAnswer(answer string) (understood bool) {
	match := answerPattern.FindStringSubmatch(answer)
	if match != nil {
		j.id, j.cluster = match[1], match[2]
	}
	return match != nil
}

func readJob(dir string) (*job, error) {
	j := &job{dir: dir}
	content, err := os.ReadFile(filepath.Join(dir, workFile))
	if err != nil {
		return nil, err
	}
	if json.Unmarshal(content, j) != nil || j.Tasks < 1 {
		return nil, fmt.Errorf("%s is damaged", filepath.Join(dir, workFile))
	}
	answer, _ := os.ReadFile(filepath.Join(dir, numberFile)) // it comes later, or never
	j.readAnswer(string(answer))
	return j, nil
}

// earlierJobs returns the jobs that were submitted for the sweep, or were about to be.
func earlierJobs(s *sweep.Sweep) (jobs []*job) {
	entries, _ := os.ReadDir(s.Hidden("slurm")) // no folder, no jobs
	for _, entry := range entries {
		if j, err := readJob(s.Hidden("slurm", entry.Name())); err == nil {
			jobs = append(jobs, j)
		}
	}
	return jobs
}

// submit writes the job's folder before it calls sbatch, so that the job is known even if this process dies meanwhile.
func (r Request) submit(ctx context.Context, s *sweep.Sweep, indices []int, tasks int) (*job, error) {
	dir, err := runfile.Absolute(s.Hidden("slurm", rand.Text()))
	if err != nil {
		return nil, err
	}
	j := &job{Tasks: tasks, Indices: indices, Maker: s.Maker(), dir: dir}
	work, err := json.Marshal(j)
	if err != nil {
		return nil, err
	}
	problem, err := os.ReadFile(r.Problem)
	if err != nil {
		return nil, err
	}
	snapshot := filepath.Join(dir, "problem", filepath.Base(r.Problem)) // the file's name may be the problem's
	err = errors.Join(runfile.WriteBytes(snapshot, problem), runfile.WriteBytes(filepath.Join(dir, scriptFile), []byte(script)),
		runfile.WriteBytes(filepath.Join(dir, workFile), work))
	if err != nil {
		return nil, err
	}

	// Of two options that conflict, sbatch takes the later. A last option that lacks its value takes the second --parsable.
	arguments := []string{"--parsable", "--job-name=ergocert", "--output=" + logPattern(dir), "--open-mode=append"}
	arguments = append(append(arguments, r.Options.words...), "--parsable", fmt.Sprintf("--array=0-%d", tasks-1), filepath.Join(dir, scriptFile))
	answer, err := call(context.WithoutCancel(ctx), "sbatch", append(arguments, r.Command(snapshot, dir)...)...)
	if err != nil {
		return nil, err
	}
	if !j.readAnswer(answer) {
		return nil, fmt.Errorf("sbatch gave no job number, but %q", answer)
	}
	return j, runfile.WriteBytes(filepath.Join(dir, numberFile), []byte(answer))
}

// logPattern names the tasks' logs in dir. In a name with a backslash Slurm fills in nothing, so they then share one.
func logPattern(dir string) string {
	if strings.Contains(dir, `\`) {
		return strings.ReplaceAll(dir, `\`, `\\`) + "/tasks.log"
	}
	return strings.ReplaceAll(dir, "%", "%%") + "/task-%a.log"
}

// RunTask does the share of the job in dir that Slurm has given this process. It fails if one of those values does.
func RunTask(ctx context.Context, s *sweep.Sweep, dir string, log io.Writer) error {
	j, err := readJob(dir)
	if err != nil {
		return err
	}
	task, err := strconv.Atoi(os.Getenv("SLURM_ARRAY_TASK_ID"))
	if err != nil {
		return errors.New("this is not a task of a Slurm job array")
	}
	// Not every cluster confines a task to the cores that it was given.
	if cores, _ := strconv.Atoi(os.Getenv("SLURM_CPUS_ON_NODE")); 0 < cores && cores < runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(cores)
	}
	indices := j.share(task)
	if err := s.Work(ctx, indices, log); err != nil {
		return err
	}
	if failed := s.CountUnproved(indices); failed > 0 {
		return fmt.Errorf("%d of this task's %d could not be proved", failed, len(indices))
	}
	return nil
}
