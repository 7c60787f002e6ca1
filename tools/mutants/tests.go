package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ergocert/ergocert/tools/mutants/mutated"
)

// test is one test function, with its time and the mutants that it reaches when nothing is changed.
type test struct {
	binary, folder, name string
	took                 time.Duration
	reached              map[int]bool
}

var reachedLine = regexp.MustCompile(mutated.Reached + `(\d+)`)

// survey compiles the tests of the verifier and the reader, and runs each once without any change.
func survey(ctx context.Context, scratch, overlay string) ([]test, error) {
	tests, err := compile(ctx, scratch, overlay)
	if err != nil {
		return nil, err
	}
	log.Printf("Finding the mutants that each of %d tests reaches", len(tests))
	return tests, inParallel(len(tests), func(i int) error {
		t, start := &tests[i], time.Now()
		output, err := t.run(ctx, 0, 10*time.Minute)
		if err != nil {
			return fmt.Errorf("%s fails without any change:\n%s", t.name, reachedLine.ReplaceAllString(output, ""))
		}
		t.took, t.reached = time.Since(start), map[int]bool{}
		for _, match := range reachedLine.FindAllStringSubmatch(output, -1) {
			id, err := strconv.Atoi(match[1])
			if err != nil {
				return err
			}
			t.reached[id] = true
		}
		return nil
	})
}

func compile(ctx context.Context, scratch, overlay string) (tests []test, err error) {
	packages, err := outputOf(ctx, "go", "list", "-f", "{{if or .TestGoFiles .XTestGoFiles}}{{.ImportPath}}{{end}}", "./verify/...", "./certificates/...")
	if err != nil {
		return nil, err
	}
	for i, name := range strings.Fields(packages) {
		binary, folder := filepath.Join(scratch, strconv.Itoa(i)+".test"), strings.TrimPrefix(name, "github.com/ergocert/ergocert/")
		if _, err := outputOf(ctx, "go", "test", "-c", "-o", binary, "-overlay", overlay, "-vet=off", name); err != nil {
			return nil, err
		}
		names, err := outputOf(ctx, binary, "-test.list", "^(Test|Fuzz)")
		if err != nil {
			return nil, err
		}
		for name := range strings.FieldsSeq(names) {
			tests = append(tests, test{binary: binary, folder: folder, name: name})
		}
	}
	return tests, nil
}

func outputOf(ctx context.Context, program string, arguments ...string) (string, error) {
	var complaints strings.Builder
	command := exec.CommandContext(ctx, program, arguments...)
	command.Stderr = &complaints
	output, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("%v: %w\n%s", command, err, &complaints)
	}
	return string(output), nil
}

// run runs the test with a mutant, or with none for the number 0.
func (t *test) run(ctx context.Context, id int, limit time.Duration) (string, error) {
	command := exec.CommandContext(ctx, t.binary, "-test.failfast", "-test.timeout="+limit.String(), "-test.run=^"+t.name+"$")
	command.Dir, command.Env = t.folder, append(os.Environ(), mutated.Variable+"="+strconv.Itoa(id))
	output, err := command.CombinedOutput()
	return string(output), err
}

// choose returns the tests that reach a mutant, the quickest first: all of its own folder, and then others until
// their times add up to spend.
func choose(tests []test, id int, folder string, spend time.Duration) []test {
	var own, others []test
	for _, t := range slices.SortedFunc(slices.Values(tests), func(a, b test) int { return cmp.Compare(a.took, b.took) }) {
		switch {
		case !t.reached[id]:
		case t.folder == folder:
			own = append(own, t)
		case spend > 0:
			others, spend = append(others, t), spend-t.took
		}
	}
	return append(own, others...)
}

// try runs the tests with a mutant until one fails.
func try(ctx context.Context, id int, tests []test) (outcome, error) {
	if len(tests) == 0 {
		return unreached, nil
	}
	for _, t := range tests {
		var exit *exec.ExitError
		switch output, err := t.run(ctx, id, 10*time.Second+4*t.took); {
		case err == nil:
		case !errors.As(err, &exit):
			return "", err
		case strings.Contains(output, "panic: test timed out"):
			return timedOut, nil
		default:
			return caught, nil
		}
	}
	return survived, nil
}
