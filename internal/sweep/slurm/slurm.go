// Package slurm has a sweep done by Slurm job arrays. What is done is read from the sweep's folder alone; the queue
// only tells whether to wait for the rest, or to submit it.
package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/ergocert/ergocert/internal/sweep"
)

// Request says how to submit.
type Request struct {
	Tasks   int
	Options Options
	Problem string // the path of the problem file; each job gets a copy
	// Command returns the command line that calls RunTask on a node, given those two absolute paths.
	Command func(problem, jobDir string) []string
}

const (
	firstPause, longestPause = time.Second / 2, 30 * time.Second // between looks; squeue's manual asks for few
	lastWait                 = 3 * time.Second                   // for a shared file system to show the last records
)

// Run submits what is neither done nor queued, and waits until all is done or nothing is queued. It then writes the
// tables, as it does if it is interrupted.
func (r Request) Run(ctx context.Context, s *sweep.Sweep, log io.Writer) ([]sweep.Row, error) {
	w := &watch{sweep: s, log: log, jobs: earlierJobs(s), missing: s.Missing()}
	stopped := w.start(ctx, r)
	if stopped == nil {
		stopped = w.wait(ctx)
	}
	if ctx.Err() != nil {
		w.adviseOnInterruption()
	}
	rows, err := s.WriteTables(ctx)
	return rows, cmp.Or(stopped, err)
}

// watch follows the jobs of a sweep.
type watch struct {
	sweep   *sweep.Sweep
	log     io.Writer
	jobs    []*job // those that may be in the queue
	missing []int
}

// look asks Slurm for the tasks of the jobs, and forgets the jobs whose tasks have all ended. It returns the indices
// that the others will do well enough, and how many tasks are in each state.
func (w *watch) look(ctx context.Context) (promised map[int]bool, states map[string]int, err error) {
	promised, states = map[int]bool{}, map[string]int{}
	queues := map[string][]queued{}
	var alive []*job
	for _, j := range w.jobs {
		if _, asked := queues[j.cluster]; !asked {
			if queues[j.cluster], err = queue(ctx, j.cluster); err != nil {
				return nil, nil, err
			}
		}
		for _, task := range queues[j.cluster] {
			if !j.owns(task) {
				continue
			}
			if states[task.state]++; task.ended {
				continue
			}
			if j.id = task.jobID; !slices.Contains(alive, j) {
				alive = append(alive, j)
			}
			for _, index := range j.share(task.task) {
				promised[index] = promised[index] || w.sweep.Accepts(j.Maker)
			}
		}
	}
	w.jobs = alive
	return promised, states, nil
}

func (w *watch) start(ctx context.Context, r Request) error {
	if len(w.missing) == 0 {
		return nil
	}
	promised, _, err := w.look(ctx)
	if err != nil {
		return fmt.Errorf("cannot tell whether an earlier job is still queued, so none is submitted: %w", err)
	}
	for _, j := range w.jobs {
		if w.sweep.Accepts(j.Maker) {
			fmt.Fprintf(w.log, "Job %s is still in the queue, and its share is not submitted again.\n", j.id)
		} else {
			fmt.Fprintf(w.log, "Job %s is still in the queue, but was submitted with --no-verify, a smaller --budget or another version, "+
				"so it is not waited for. To cancel it, run: %s\n", j.id, j.cancelCommand())
		}
	}
	w.jobs = slices.DeleteFunc(w.jobs, func(j *job) bool { return !w.sweep.Accepts(j.Maker) })
	w.missing = w.sweep.StillMissing(w.missing) // a task may have ended just before the look
	orphans := slices.DeleteFunc(slices.Clone(w.missing), func(index int) bool { return promised[index] })
	if len(orphans) == 0 {
		return nil
	}
	tasks := min(r.Tasks, len(orphans))
	switch limit := arrayLimit(configuration(ctx, r.Options.clusters)); {
	case ctx.Err() != nil:
		return ctx.Err()
	case limit == 0:
		return errors.New("this cluster allows no job arrays; submit jobs of your own, each with --shard I/N")
	case limit < tasks:
		fmt.Fprintf(w.log, "This cluster allows %d tasks in an array, so that many share the work.\n", limit)
		tasks = limit
	}
	j, err := r.submit(ctx, w.sweep, orphans, tasks)
	if j != nil {
		w.jobs = append(w.jobs, j)
		logs := "to " + j.dir
		if r.Options.ownLogs {
			logs = "where --sbatch says"
		}
		fmt.Fprintf(w.log, "Submitted job %s, with %d tasks for %d of %d. Its logs go %s.\n", j.id, tasks, len(orphans), w.sweep.Plan.Count, logs)
	}
	return err
}

func (w *watch) wait(ctx context.Context) error {
	var shown string
	for pause := firstPause; len(w.missing) > 0; pause = min(pause+pause/8, longestPause) {
		if err := sleep(ctx, pause); err != nil {
			return err
		}
		_, states, err := w.look(ctx)
		w.missing = w.sweep.StillMissing(w.missing)
		line := fmt.Sprintf("[%d/%d] done; tasks: %s", w.sweep.Plan.Count-len(w.missing), w.sweep.Plan.Count, tally(states))
		if err != nil { // the controller may be restarting, and the tasks go on
			line += "; " + err.Error()
		}
		if line != shown && ctx.Err() == nil {
			fmt.Fprintln(w.log, line)
			shown = line
		}
		if len(w.jobs) == 0 && len(w.missing) > 0 {
			return w.giveUp(ctx)
		}
	}
	return nil
}

func tally(states map[string]int) string {
	var counts []string
	for _, state := range slices.Sorted(maps.Keys(states)) {
		counts = append(counts, fmt.Sprint(states[state], " ", state))
	}
	return cmp.Or(strings.Join(counts, ", "), "none listed")
}

func (w *watch) giveUp(ctx context.Context) error {
	if err := sleep(ctx, lastWait); err != nil {
		return err
	}
	if w.missing = w.sweep.StillMissing(w.missing); len(w.missing) == 0 {
		return nil
	}
	return fmt.Errorf("the tasks have ended with %d of %d still to do; unless --sbatch said otherwise, their logs are under %s. "+
		"Run the same command again to submit the rest", len(w.missing), w.sweep.Plan.Count, w.sweep.Hidden("slurm"))
}

func (w *watch) adviseOnInterruption() {
	var commands []string
	for _, j := range w.jobs {
		if j.id != "" {
			commands = append(commands, j.cancelCommand())
		}
	}
	if len(commands) > 0 {
		fmt.Fprintf(w.log, "The tasks go on. To cancel them, run: %s\n", strings.Join(commands, "; "))
	}
}

func sleep(ctx context.Context, pause time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(pause):
		return nil
	}
}
