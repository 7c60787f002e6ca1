// Bench measures the arithmetic beside Arb and MPFI, and the commands from end to end. Run it at the top of
// the repository, on an idle machine:
//
//	go run ./tools/bench [-accuracies A,B,...] [functions] [assembly] [models] [runs] [scaling] [kinds] [lorenz] [lanford]
//
// Without arguments it does all the sections, and prints Markdown tables. The peers need a C compiler and Debian's
// libflint-arb-dev and libmpfi-dev.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
)

type section struct {
	name    string
	measure func(work string) error
}

var sections = []section{
	{"functions", functions}, {"assembly", assembly}, {"models", models},
	{"runs", runs}, {"scaling", scaling}, {"kinds", kinds}, {"lorenz", lorenzDigits}, {"lanford", lanfordDigits},
}

var chosenAccuracies = flag.String("accuracies", "", "those of the sections lorenz and lanford, such as 1e-20,1e-25")

func main() {
	flag.Parse()
	if err := run(flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(wanted []string) error {
	for _, name := range wanted {
		if !slices.ContainsFunc(sections, func(s section) bool { return s.name == name }) {
			return fmt.Errorf("unknown section %q: choose from functions, assembly, models, runs, scaling, kinds, lorenz and lanford", name)
		}
	}
	work, err := os.MkdirTemp("", "ergocert-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(work)
	fmt.Printf("%s, %s/%s, %d cores\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0))
	for _, s := range sections {
		if len(wanted) == 0 || slices.Contains(wanted, s.name) {
			err = errors.Join(err, s.measure(work)) // a missing peer does not stop the rest
		}
	}
	return err
}

// execute runs a program to its end, and returns all that it printed.
func execute(program string, arguments ...string) (string, *os.ProcessState, error) {
	command := exec.Command(program, arguments...)
	output, err := command.CombinedOutput()
	if err != nil {
		return "", nil, fmt.Errorf("%s: %w\n%s", command, err, output)
	}
	return string(output), command.ProcessState, nil
}

func header(columns ...string) {
	fmt.Printf("\n| %s |\n|%s\n", strings.Join(columns, " | "), strings.Repeat("---|", len(columns)))
}
