package main

import (
	"errors"
	"os"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/ergocert/ergocert/internal/runfile"
	"github.com/ergocert/ergocert/internal/sweep/slurm"
)

// slurmFlags is the part of a sweep's command line that concerns Slurm.
type slurmFlags struct {
	wanted bool
	tasks  int
	sbatch []string
	job    string // set only on a node
}

func (f *slurmFlags) addTo(command *cobra.Command) {
	flags := command.Flags()
	flags.IntVar(&f.tasks, "slurm", 0, "submit the sweep to Slurm as an array of `TASKS` tasks, and wait for it")
	flags.StringArrayVar(&f.sbatch, "sbatch", nil, "pass `ARGS` on to sbatch, as in --sbatch '--time=30 -p short'; may be repeated")
	flags.StringVar(&f.job, "slurm-job", "", "be a task of the job in this folder")
	cobra.CheckErr(flags.MarkHidden("slurm-job"))
	command.MarkFlagsMutuallyExclusive("slurm", "shard")
}

// slurmRequest returns nil for a sweep that is not to be submitted.
func (r sweepRequest) slurmRequest() (*slurm.Request, error) {
	switch {
	case !r.slurm.wanted && len(r.slurm.sbatch) > 0:
		return nil, errors.New("--sbatch needs --slurm TASKS")
	case !r.slurm.wanted:
		return nil, nil
	case r.slurm.tasks < 1:
		return nil, errors.New("--slurm needs at least 1 task")
	}
	options, err := slurm.ParseOptions(r.slurm.sbatch)
	if err != nil {
		return nil, err
	}
	self, selfErr := os.Executable()
	dir, dirErr := runfile.Absolute(r.dir)
	span := "--vary=" + r.Vary
	if r.Cover != "" {
		span = "--cover=" + r.Cover
	}
	command := func(problem, job string) []string {
		line := []string{self, "sweep", problem, span, "--out=" + dir, "--slurm-job=" + job,
			"--budget=" + strconv.Itoa(r.budget), "--no-verify=" + strconv.FormatBool(r.noVerify)}
		for _, setting := range r.Set {
			line = append(line, "--set="+setting)
		}
		return line
	}
	return &slurm.Request{Tasks: r.slurm.tasks, Options: options, Problem: r.problem, Command: command}, errors.Join(selfErr, dirErr, slurm.Installed())
}
