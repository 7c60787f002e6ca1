// Command mutants shows whether the verifier's tests bite. It disables each check, flips each rounding direction and
// drops each term of an error bound in the arithmetic, one at a time, and reports those changes that no test notices.
// The files on disk stay as they are. Run it from the root of the module:
//
//	go run ./tools/mutants [-list] [-near] [-every K] [PATTERN]...
//
// A pattern selects mutants by a regular expression.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

type outcome string

const (
	caught   outcome = "caught"
	timedOut outcome = "timed out"
	survived outcome = "SURVIVED"
	invalid  outcome = "NOT BUILT"
	listed   outcome = "listed"
)

var (
	every = flag.Int("every", 1, "take every K-th of the selected mutants")
	near  = flag.Bool("near", false, "run only the tests of the mutant's package, and the forgeries of its extension")
	list  = flag.Bool("list", false, "print the mutants, and run nothing")
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	if err := run(context.Background(), strings.Join(flag.Args(), "|")); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, pattern string) error {
	mutants, err := findAll("verify", "certificates")
	if err != nil {
		return err
	}
	if mutants, err = sample(mutants, pattern, *every); err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "mutants")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	a := audit{scratch, allSuites, map[suite]bool{}}
	if *near {
		a.suites = nearSuites
	}

	counts := map[string]int{}
	for _, m := range mutants {
		result := listed
		if !*list {
			if result, err = a.try(ctx, m); err != nil {
				return fmt.Errorf("%v: %w", m, err)
			}
		}
		counts[fmt.Sprintf("%s, %s", m.kind, result)]++
		fmt.Printf("%-9s %v\n", result, m)
	}
	for _, what := range slices.Sorted(maps.Keys(counts)) {
		fmt.Printf("%4d %s\n", counts[what], what)
	}
	return nil
}

// sample returns every k-th of the mutants that match the pattern, from the first.
func sample(mutants []mutant, pattern string, k int) (taken []mutant, err error) {
	selected, err := regexp.Compile(pattern)
	if err != nil {
		return nil, err
	}
	if k < 1 {
		return nil, fmt.Errorf("-every is %d, and must be at least 1", k)
	}
	mutants = slices.DeleteFunc(slices.Clone(mutants), func(m mutant) bool { return !selected.MatchString(m.String()) })
	if len(mutants) == 0 {
		return nil, fmt.Errorf("no mutant matches %q; -list alone prints them all", pattern)
	}
	for group := range slices.Chunk(mutants, k) {
		taken = append(taken, group[0])
	}
	return taken, nil
}

type audit struct {
	scratch string
	suites  func(file string) ([]suite, error)
	passes  map[suite]bool // without any change
}

// try runs the mutant's suites until one fails.
func (a audit) try(ctx context.Context, m mutant) (outcome, error) {
	changed, overlay := filepath.Join(a.scratch, "changed.go"), filepath.Join(a.scratch, "overlay.json")
	replace, errReplace := json.Marshal(map[string]map[string]string{"Replace": {m.file: changed}})
	suites, errSuites := a.suites(m.file)
	if err := errors.Join(errReplace, errSuites, os.WriteFile(changed, m.source, 0o600), os.WriteFile(overlay, replace, 0o600)); err != nil {
		return "", err
	}
	for _, s := range suites {
		if !a.passes[s] {
			if output, err := s.run(ctx, ""); err != nil {
				return "", fmt.Errorf("the tests fail without any change:\n%s", output)
			}
			a.passes[s] = true
		}
		switch output, err := s.run(ctx, overlay); {
		case err == nil:
		case strings.Contains(output, "panic: test timed out"):
			return timedOut, nil
		case strings.Contains(output, "[build failed]"):
			return invalid, nil
		case !strings.Contains(output, "FAIL"):
			return "", fmt.Errorf("the tests did not run: %w\n%s", err, output)
		default:
			return caught, nil
		}
	}
	return survived, nil
}

func (s suite) run(ctx context.Context, overlay string) (string, error) {
	output, err := exec.CommandContext(ctx, "go", "test", "-overlay="+overlay, "-vet=off", "-failfast", "-timeout=2m", "-run="+s.pattern, "./"+s.packages).CombinedOutput()
	return string(output), err
}
