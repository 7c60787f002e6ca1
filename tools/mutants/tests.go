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

// test is a test function or a subtest, with its time and the mutants that it reaches when nothing is changed.
type test struct {
	binary, folder, name string
	took                 time.Duration
	reached              map[int]bool
}

// survey compiles those tests of the verifier and the reader whose names match, and runs each once without any change.
func survey(ctx context.Context, scratch, overlay, names string) ([]test, error) {
	functions, err := compile(ctx, scratch, overlay, names)
	if err != nil {
		return nil, err
	}
	log.Printf("Finding the mutants that each of %d tests reaches", len(functions))
	found := make([][]test, len(functions))
	err = inParallel(len(functions), func(i int) error {
		output, err := functions[i].run(ctx, 0, 10*time.Minute)
		if err != nil {
			return fmt.Errorf("%s fails without any change:\n%s", functions[i].name, event.ReplaceAllString(output, ""))
		}
		found[i] = functions[i].parts(output)
		return nil
	})
	return slices.Concat(found...), err
}

// event is a line that says that a test starts, that a mutant is reached, or how long a test took.
var event = regexp.MustCompile(`=== RUN +(\S+)\n|` + mutated.Reached + `(\d+)\n|--- PASS: (\S+) \((\S+)\)\n`)

// parts reads the output of a test function. It returns the function, and each subtest that was the first to reach some
// mutant: one forgery of a long list then catches the mutant of its check, at a small part of the cost.
func (t test) parts(output string) (parts []test) {
	running, reached := t.name, map[string]map[int]bool{t.name: {}}
	var setUp time.Duration // of the function, outside its subtests
	for _, match := range event.FindAllStringSubmatch(output, -1) {
		if match[1] != "" {
			if running = match[1]; running != t.name {
				reached[running] = map[int]bool{}
			}
		} else if id, err := strconv.Atoi(match[2]); err == nil {
			reached[t.name][id], reached[running][id] = true, true
		} else if took, err := time.ParseDuration(match[4]); err == nil {
			if match[3] == t.name {
				setUp += took
			} else {
				setUp -= took
			}
			parts = append(parts, test{t.binary, t.folder, match[3], took + startUp, reached[match[3]]})
		}
	}
	for i := 1; i < len(parts); i++ {
		parts[i].took += max(setUp, 0)
	}
	return slices.DeleteFunc(parts, func(part test) bool { return len(part.reached) == 0 })
}

// startUp is about the time of a test that does nothing.
const startUp = 20 * time.Millisecond

func compile(ctx context.Context, scratch, overlay, pattern string) (tests []test, err error) {
	packages, err := outputOf(ctx, "go", "list", "-f", "{{if or .TestGoFiles .XTestGoFiles}}{{.ImportPath}}{{end}}", "./verify/...", "./certificates/...")
	if err != nil {
		return nil, err
	}
	for i, name := range strings.Fields(packages) {
		binary, folder := filepath.Join(scratch, strconv.Itoa(i)+".test"), strings.TrimPrefix(name, "github.com/ergocert/ergocert/")
		if _, err := outputOf(ctx, "go", "test", "-c", "-o", binary, "-overlay", overlay, "-vet=off", name); err != nil {
			return nil, err
		}
		names, err := outputOf(ctx, binary, "-test.list", pattern)
		if err != nil {
			return nil, err
		}
		for name := range strings.FieldsSeq(names) {
			if strings.HasPrefix(name, "Test") || strings.HasPrefix(name, "Fuzz") {
				tests = append(tests, test{binary: binary, folder: folder, name: name})
			}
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
func (t test) run(ctx context.Context, id int, limit time.Duration) (string, error) {
	alone := "^" + strings.ReplaceAll(regexp.QuoteMeta(t.name), "/", "$/^") + "$"
	command := exec.CommandContext(ctx, t.binary, "-test.v", "-test.failfast", "-test.timeout="+limit.String(), "-test.run="+alone)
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
