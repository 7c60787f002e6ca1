package main

import (
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/ergocert/ergocert/stages"
)

func sweepCommand() *cobra.Command {
	var (
		dir     string
		options stages.SweepOptions
	)
	command := &cobra.Command{
		Use:   "sweep PROBLEM.toml --vary NAME=FROM:TO:COUNT --out DIR",
		Short: "Certify a range of one parameter, with a run for each value and a table of all",
		Args:  cobra.ExactArgs(1),
		RunE: action(func(command *cobra.Command, arguments []string) error {
			options.Progress = command.ErrOrStderr()
			rows, err := stages.Sweep(command.Context(), arguments[0], dir, options)
			if err != nil {
				return err
			}
			counts := map[stages.Status]int{}
			for _, row := range rows {
				counts[row.Status]++
			}
			table := filepath.Join(dir, "sweep.csv")
			fmt.Fprintf(command.OutOrStdout(), "%d certified, %d failed, %d pending. The claims are in %s and sweep.arrow.\n",
				counts[stages.Certified], counts[stages.Failed], counts[stages.Pending], table)
			if counts[stages.Failed] > 0 {
				return fmt.Errorf("%d of %d values could not be proved; %s gives the reasons", counts[stages.Failed], len(rows), table)
			}
			return nil
		}),
	}
	requiredFlag(command, &options.Vary, "vary", "the parameter and its equally spaced values, ends included, as `NAME=FROM:TO:COUNT`")
	requiredFlag(command, &dir, "out", "the `DIR` of the sweep")
	command.Flags().StringVar(&options.Shard, "shard", "", "do only part `I/N` of the values; the N parts may share DIR and run at once")
	command.Flags().StringArrayVar(&options.Set, "set", nil, setHelp)
	return command
}
