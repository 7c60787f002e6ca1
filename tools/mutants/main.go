// Command mutants shows whether the verifier's tests bite. It disables each check, flips each rounding direction and
// drops each term of an error bound in the arithmetic, one at a time, and reports those changes that no test notices.
// The wrong end of a ball is mostly refused by the compiler. All other changes are compiled at once, each behind a
// switch, and the files on disk stay as they are. Run it from the root of the module:
//
//	go run ./tools/mutants [-list] [-spend DURATION] [-every K] [-tests NAMES] [PATTERN]...
//
// A pattern selects mutants by a regular expression.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"path"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
)

type outcome string

const (
	refused   outcome = "refused" // by the compiler
	caught    outcome = "caught"
	timedOut  outcome = "timed out"
	survived  outcome = "SURVIVED"
	unreached outcome = "UNREACHED"
)

var (
	every = flag.Int("every", 1, "take every K-th of the selected mutants")
	spend = flag.Duration("spend", time.Hour, "for each mutant, run the quickest tests of other packages for about this long")
	names = flag.String("tests", ".", "run only the test functions that match this regular expression")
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
	if *list {
		for _, m := range mutants {
			fmt.Println(m)
		}
		return nil
	}
	var mutex sync.Mutex
	counts := map[string]int{}
	report := func(m mutant, result outcome) {
		mutex.Lock()
		defer mutex.Unlock()
		counts[fmt.Sprintf("%s, %s", m.kind, result)]++
		fmt.Printf("%-9s %v\n", result, m)
	}
	if mutants, err = compiling(ctx, mutants, report); err == nil && len(mutants) > 0 {
		err = tryAll(ctx, mutants, report)
	}
	for _, what := range slices.Sorted(maps.Keys(counts)) {
		fmt.Printf("%4d %s\n", counts[what], what)
	}
	return err
}

// compiling returns the mutants that the compiler takes, and reports the others.
func compiling(ctx context.Context, mutants []mutant, report func(mutant, outcome)) (taken []mutant, err error) {
	c, err := newChecker(ctx, "./verify/...")
	if err != nil {
		return nil, err
	}
	for _, m := range mutants {
		switch refuses, err := c.refuses(m); {
		case err != nil:
			return nil, err
		case refuses:
			report(m, refused)
		default:
			taken = append(taken, m)
		}
	}
	return taken, nil
}

// tryAll runs the tests with each mutant.
func tryAll(ctx context.Context, mutants []mutant, report func(mutant, outcome)) error {
	scratch, err := os.MkdirTemp("", "mutants")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	overlay, err := writeOverlay(scratch, mutants)
	if err != nil {
		return err
	}
	tests, err := survey(ctx, scratch, overlay, *names)
	if err != nil {
		return err
	}

	return inParallel(len(mutants), func(i int) error {
		m := mutants[i]
		result, err := try(ctx, i+1, choose(tests, i+1, path.Dir(m.file), *spend))
		if err != nil {
			return fmt.Errorf("%v: %w", m, err)
		}
		report(m, result)
		return nil
	})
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

// inParallel does the jobs 0 to n − 1, one on each core at a time.
func inParallel(n int, job func(i int) error) error {
	var group errgroup.Group
	group.SetLimit(runtime.NumCPU())
	for i := range n {
		group.Go(func() error { return job(i) })
	}
	return group.Wait()
}
