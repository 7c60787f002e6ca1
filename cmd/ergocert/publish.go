package main

import (
	"github.com/spf13/cobra"

	"github.com/ergocert/ergocert"
)

func reportCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "report DIR",
		Short: "Verify a run or a sweep, and write its report, figures and LaTeX numbers to DIR/paper",
		Args:  cobra.ExactArgs(1),
		RunE: action(func(command *cobra.Command, arguments []string) error {
			return blamePath(arguments[0], ergocert.Report(command.Context(), arguments[0], command.OutOrStdout(), command.ErrOrStderr()))
		}),
	}
}

func archiveCommand() *cobra.Command {
	var zipPath string
	command := &cobra.Command{
		Use:   "archive DIR --out FILE.zip",
		Short: "Verify a run, and pack it with its report and the verifier's source",
		Args:  cobra.ExactArgs(1),
		RunE: action(func(command *cobra.Command, arguments []string) error {
			return blamePath(arguments[0], ergocert.Archive(command.Context(), arguments[0], zipPath, command.ErrOrStderr()))
		}),
	}
	requiredFlag(command, &zipPath, "out", "the zip `FILE` to write")
	return command
}
