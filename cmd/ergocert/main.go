// Ergocert certifies a map, verifies the proof, and makes a report and an archive of it. Run "ergocert help" for the
// commands; docs/commands.md describes them.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/ergocert/ergocert"
	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/verify"
)

const proved, notProved, badUsage = 0, 1, 2

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

func run(ctx context.Context, arguments []string, stdout, stderr io.Writer) (status int) {
	root := &cobra.Command{
		Use:   "ergocert",
		Short: "Prove statements about the physical measure of a piecewise hyperbolic map",
		Long: "Prove statements about the physical measure of a piecewise hyperbolic map.\n" +
			"Start with \"ergocert init\".\n\n" +
			"Exit status: 0 proved; 1 not proved; 2 bad usage or an unreadable problem file.",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(initCommand(), certifyCommand(), verifyCommand(), sweepCommand(), reportCommand(), archiveCommand(), versionCommand())
	root.SetArgs(arguments)
	root.SetOut(stdout)
	root.SetErr(stderr)
	if len(arguments) == 0 {
		fmt.Fprint(stderr, root.UsageString())
		return badUsage
	}

	command, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return proved
	case !errors.As(err, new(failure)):
		fmt.Fprintf(stderr, "ergocert: %v\nUsage: %s\nRun \"%s --help\" for more.\n", err, command.UseLine(), command.CommandPath())
		return badUsage
	case ctx.Err() != nil:
		fmt.Fprintln(stderr, "ergocert: interrupted; run the same command again to resume")
		return notProved
	}
	fmt.Fprintln(stderr, "ergocert:", err)
	if errors.Is(err, ergocert.ErrInput) || errors.Is(err, fs.ErrExist) || errors.As(err, new(misuse)) {
		return badUsage
	}
	return notProved
}

// failure is an error from a command's work, as opposed to one in its command line.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

// misuse is a failure that is the user's slip and says nothing about a proof.
type misuse struct{ error }

// action adapts a command's work to cobra.
func action(work func(command *cobra.Command, arguments []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, arguments []string) error {
		if err := work(command, arguments); err != nil {
			return failure{err}
		}
		return nil
	}
}

// blamePath makes an error a misuse if there is nothing at the path that the command was to read.
func blamePath(path string, err error) error {
	if _, missing := os.Stat(path); err != nil && missing != nil {
		return misuse{missing}
	}
	return err
}

// forShell quotes a path in a command that the user is told to run.
func forShell(path string) string {
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	if runtime.GOOS == "windows" || !strings.ContainsAny(path, "\"$`\\!") {
		return `"` + path + `"`
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}

func requiredFlag(command *cobra.Command, value *string, name, help string) {
	command.Flags().StringVar(value, name, "", help)
	cobra.CheckErr(command.MarkFlagRequired(name))
}

// budgetFlag adds --budget to a command that verifies.
func budgetFlag(command *cobra.Command, budget *int) {
	command.Flags().IntVar(budget, "budget", verify.DefaultBudget, "let the verifier spend `N` billion operations on a run")
	command.PreRunE = func(*cobra.Command, []string) error {
		if *budget < 1 {
			return errors.New("--budget must be at least 1")
		}
		return nil
	}
}

func version() string {
	return fmt.Sprintf("%s (format %d, %s, %s/%s)", ergocert.Version(), certificates.FormatVersion, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  cobra.NoArgs,
		Run: func(command *cobra.Command, _ []string) {
			fmt.Fprintln(command.OutOrStdout(), "ergocert version", version())
		},
	}
}
