package main

import (
	"context"
	"fmt"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/ergocert/ergocert"
	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/sweep"
	"github.com/ergocert/ergocert/internal/sweep/slurm"
	"github.com/ergocert/ergocert/stages"
	"github.com/ergocert/ergocert/verify"
)

// sweepRequest is the command line of a sweep.
type sweepRequest struct {
	stages.SweepOptions
	problem, dir string
	noVerify     bool
	budget       int
	slurm        slurmFlags
}

func sweepCommand() *cobra.Command {
	var r sweepRequest
	command := &cobra.Command{
		Use:   "sweep PROBLEM.toml (--vary | --cover) NAME=FROM:TO:COUNT --out DIR",
		Short: "Certify and verify a range of one parameter, with a run for each value or part, and a table of all",
		Args:  cobra.ExactArgs(1),
		RunE: action(func(command *cobra.Command, arguments []string) error {
			r.problem, r.Progress, r.slurm.wanted = arguments[0], command.ErrOrStderr(), command.Flags().Changed("slurm")
			return r.run(command.Context(), command.OutOrStdout())
		}),
	}
	flags := command.Flags()
	flags.StringVar(&r.Vary, "vary", "", "the parameter and its equally spaced values, ends included, as `NAME=FROM:TO:COUNT`")
	flags.StringVar(&r.Cover, "cover", "", "prove every value of a range, cut into COUNT closed parts, as `NAME=FROM:TO:COUNT`")
	command.MarkFlagsOneRequired("vary", "cover")
	command.MarkFlagsMutuallyExclusive("vary", "cover")
	requiredFlag(command, &r.dir, "out", "the `DIR` of the sweep")
	flags.StringVar(&r.Shard, "shard", "", "do only part `I/N` of the values; the N parts may share DIR and run at once")
	flags.StringArrayVar(&r.Set, "set", nil, setHelp)
	flags.BoolVar(&r.noVerify, "no-verify", false, noVerifyHelp)
	budgetFlag(command, &r.budget)
	r.slurm.addTo(command)
	return command
}

func (r sweepRequest) run(ctx context.Context, out io.Writer) error {
	shard, err := sweep.ParseShard(r.Shard)
	if err != nil {
		return misuse{err}
	}
	submission, err := r.slurmRequest()
	if err != nil {
		return misuse{err}
	}
	s, err := stages.OpenSweep(r.problem, r.dir, r.SweepOptions, r.verifier())
	if err != nil {
		return err
	}
	var rows []sweep.Row
	switch {
	case r.slurm.job != "":
		return slurm.RunTask(ctx, s, r.slurm.job, r.Progress)
	case submission != nil:
		rows, err = submission.Run(ctx, s, r.Progress)
	default:
		rows, err = s.Run(ctx, shard, r.Progress)
	}
	if err != nil {
		return err
	}
	return r.conclude(out, s, rows, shard)
}

func (r sweepRequest) verifier() sweep.Verifier {
	if r.noVerify {
		return sweep.Verifier{}
	}
	prove := func(ctx context.Context, run *certificates.Run) (map[string]certificates.Claim, error) {
		result, err := verify.Options{Budget: r.budget}.Check(ctx, run)
		if err != nil {
			return nil, err
		}
		return result.Claims, nil
	}
	return sweep.Verifier{Version: ergocert.Version(), Budget: r.budget, Prove: prove}
}

// conclude counts all the rows, and fails if one of the shard's own lacks anything that was asked for.
func (r sweepRequest) conclude(out io.Writer, s *sweep.Sweep, rows []sweep.Row, shard sweep.Shard) error {
	counts, own, unproved, incomplete, state := map[sweep.Status]int{}, 0, 0, 0, "verified"
	for _, row := range rows {
		counts[row.Status]++
		if row.Status == sweep.Certified && !row.Verified {
			state = "not verified"
		}
		if row.Incomplete {
			incomplete++
		}
		if shard.Has(row.Index) {
			own++
			if row.Status != sweep.Certified || row.Incomplete {
				unproved++
			}
		}
	}
	table := filepath.Join(s.Dir, certificates.SweepTablePath)
	fmt.Fprintf(out, "%d certified, %d failed, %d pending. The claims, which are %s, are in %s and %s.\n",
		counts[sweep.Certified], counts[sweep.Failed], counts[sweep.Pending], state, table, sweep.ArrowTablePath)
	if incomplete > 0 {
		fmt.Fprintf(out, "%d of the certified lack a claim that was asked for. Their runs and their other claims are kept.\n", incomplete)
	}
	if r.noVerify {
		fmt.Fprintf(r.Progress, "The written files were not verified. To check the proofs, run: ergocert verify %s\n", forShell(r.dir))
	} else if counts[sweep.Pending] == 0 && counts[sweep.Certified] > 0 {
		fmt.Fprintf(r.Progress, "For one theorem about the whole range, run: ergocert verify %s\n", forShell(r.dir))
	}
	if unproved > 0 {
		return fmt.Errorf("%d of %d could not be proved; %s gives the reasons", unproved, own, table)
	}
	return nil
}
