// Ergoverify proves every claim of a run again. It links the verifier and the reader of the file format, and nothing
// that made the run.
//
// Usage:
//
//	ergoverify PATH [--json] [--budget N]
//
// PATH is a run or a sweep, as a directory, a zip or an archive. The exit status is 0 if all is proved, 1 if not, and 2 for
// bad usage.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/pflag"

	"github.com/ergocert/ergocert/verify"
)

const usage = `Usage: ergoverify PATH [--json] [--budget N]

Proves every claim of the run or the sweep in PATH, a directory, a zip or an archive.
Exit status: 0 proved; 1 not proved; 2 bad usage.

  --json       print the result as JSON
  --budget N   spend at most N billion operations on a run (default %d)
`

const proved, notProved, badUsage = 0, 1, 2

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

func run(ctx context.Context, arguments []string, stdout, stderr io.Writer) (status int) {
	flags := pflag.NewFlagSet("ergoverify", pflag.ContinueOnError)
	flags.Usage = func() {}
	asJSON := flags.Bool("json", false, "")
	budget := flags.Int("budget", verify.DefaultBudget, "")
	err := flags.Parse(arguments)
	if errors.Is(err, pflag.ErrHelp) {
		fmt.Fprintf(stdout, usage, verify.DefaultBudget)
		return proved
	}
	if err == nil && flags.NArg() != 1 {
		err = errors.New("expected one PATH")
	}
	if err == nil && *budget < 1 {
		err = errors.New("--budget must be at least 1")
	}
	if err != nil {
		fmt.Fprintf(stderr, "ergoverify: %v\n\n"+usage, err, verify.DefaultBudget)
		return badUsage
	}

	err = verify.Options{Budget: *budget, Progress: stderr}.Show(ctx, flags.Arg(0), stdout, *asJSON)
	if err == nil {
		return proved
	}
	if ctx.Err() != nil {
		err = errors.New("interrupted, with no verdict")
	}
	fmt.Fprintln(stderr, "ergoverify:", err)
	if _, missing := os.Stat(flags.Arg(0)); missing != nil {
		return badUsage
	}
	return notProved
}
