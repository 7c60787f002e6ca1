package main

import (
	"github.com/spf13/cobra"

	"github.com/ergocert/ergocert"
)

func reportCommand() *cobra.Command {
	var options ergocert.VerifyOptions
	command := &cobra.Command{
		Use:   "report DIR",
		Short: "Verify a run or a sweep, and write its report, figures and LaTeX numbers to DIR/paper",
		Args:  cobra.ExactArgs(1),
		RunE: action(func(command *cobra.Command, arguments []string) error {
			options.Progress = command.ErrOrStderr()
			return blamePath(arguments[0], ergocert.ReportWith(command.Context(), arguments[0], command.OutOrStdout(), options))
		}),
	}
	budgetFlag(command, &options.Budget)
	return command
}

func archiveCommand() *cobra.Command {
	var (
		zipPath string
		options ergocert.VerifyOptions
	)
	command := &cobra.Command{
		Use:   "archive DIR --out FILE.zip",
		Short: "Verify a run, and pack it with its report and the verifier's source",
		Args:  cobra.ExactArgs(1),
		RunE: action(func(command *cobra.Command, arguments []string) error {
			options.Progress = command.ErrOrStderr()
			return blamePath(arguments[0], ergocert.ArchiveWith(command.Context(), arguments[0], zipPath, options))
		}),
	}
	requiredFlag(command, &zipPath, "out", "the zip `FILE` to write")
	budgetFlag(command, &options.Budget)
	return command
}
