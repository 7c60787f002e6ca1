package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/ergocert/ergocert"
	"github.com/ergocert/ergocert/verify"
)

const (
	setHelp      = "replace a parameter of the problem, as `NAME=VALUE`; may be repeated"
	noVerifyHelp = "do not check the written files; the claims are then not results"
)

func certifyCommand() *cobra.Command {
	var (
		dir     string
		options ergocert.Options
	)
	command := &cobra.Command{
		Use:   "certify PROBLEM.toml --out DIR",
		Short: "Search for a proof, write it as a run, and verify it",
		Args:  cobra.ExactArgs(1),
		RunE: action(func(command *cobra.Command, arguments []string) error {
			options.Progress = command.ErrOrStderr()
			outcome, err := ergocert.Certify(command.Context(), arguments[0], dir, options)
			if outcome == nil {
				return err
			}
			err = cmp.Or(outcome.WriteText(command.OutOrStdout()), err)
			if !outcome.Verified {
				fmt.Fprintf(command.ErrOrStderr(), "The written files were not verified. To check the proof, run: ergocert verify %s\n", forShell(dir))
			}
			return err
		}),
	}
	requiredFlag(command, &dir, "out", "the `DIR` of the run")
	command.Flags().StringArrayVar(&options.Set, "set", nil, setHelp)
	command.Flags().BoolVar(&options.NoVerify, "no-verify", false, noVerifyHelp)
	budgetFlag(command, &options.Budget)
	return command
}

func verifyCommand() *cobra.Command {
	var (
		asJSON  bool
		options verify.Options
	)
	command := &cobra.Command{
		Use:   "verify PATH",
		Short: "Prove every claim of a run or a sweep again, in a directory or an archive",
		Args:  cobra.ExactArgs(1),
		RunE: action(func(command *cobra.Command, arguments []string) error {
			options.Progress = command.ErrOrStderr()
			return blamePath(arguments[0], options.Show(command.Context(), arguments[0], command.OutOrStdout(), asJSON))
		}),
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print the result as JSON")
	budgetFlag(command, &options.Budget)
	return command
}
