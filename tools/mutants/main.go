// Command mutants shows whether the verifier's tests bite. It disables each check, flips each rounding
// direction in the arithmetic, and drops each term of an error of many digits, one at a time,
// and reports those changes that no test notices. The files on
// disk stay as they are. Run it from the root of the module; an argument selects mutants by a regular expression.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"path"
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
)

func main() {
	log.SetFlags(0)
	if err := run(context.Background(), strings.Join(os.Args[1:], "|")); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, pattern string) error {
	selected, err := regexp.Compile(pattern)
	if err != nil {
		return err
	}
	mutants, err := findAll("verify", "certificates")
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "mutants")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	if output, err := exec.CommandContext(ctx, "go", "test", "./verify/...", "./certificates/...").CombinedOutput(); err != nil {
		return fmt.Errorf("the tests fail without any change:\n%s", output)
	}

	counts := map[string]int{}
	for _, m := range mutants {
		if !selected.MatchString(m.String()) {
			continue
		}
		result, err := try(ctx, m, scratch)
		if err != nil {
			return fmt.Errorf("%v: %w", m, err)
		}
		counts[fmt.Sprintf("%s, %s", m.kind, result)]++
		fmt.Printf("%-9s %v\n", result, m)
	}
	for _, what := range slices.Sorted(maps.Keys(counts)) {
		fmt.Printf("%4d %s\n", counts[what], what)
	}
	return nil
}

// try runs the tests of the mutant's package, and then those of the packages above it, until one fails.
func try(ctx context.Context, m mutant, scratch string) (outcome, error) {
	changed, overlay := filepath.Join(scratch, "changed.go"), filepath.Join(scratch, "overlay.json")
	replace, err := json.Marshal(map[string]map[string]string{"Replace": {m.file: changed}})
	if err := errors.Join(err, os.WriteFile(changed, m.source, 0o600), os.WriteFile(overlay, replace, 0o600)); err != nil {
		return "", err
	}
	root, _, _ := strings.Cut(m.file, "/")
	for _, packages := range slices.Compact([]string{path.Dir(m.file), root, root + "/...", "verify"}) {
		output, err := exec.CommandContext(ctx, "go", "test", "-overlay", overlay, "-vet=off", "-failfast", "-timeout=60s", "./"+packages).CombinedOutput()
		switch {
		case err == nil:
		case strings.Contains(string(output), "panic: test timed out"):
			return timedOut, nil
		case strings.Contains(string(output), "[build failed]") || !strings.Contains(string(output), "FAIL"):
			return "", fmt.Errorf("the tests did not run: %w\n%s", err, output)
		default:
			return caught, nil
		}
	}
	return survived, nil
}
