//go:build long

package acceptance

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestLongTheHeadlineRunsOnlyWhatIsListed(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	program, profile := filepath.Join(dir, "ergoverify"), filepath.Join(dir, "profile")
	for _, line := range [][]string{
		{"go", "build", "-cover", "-coverpkg=./verify/...,./cmd/ergoverify", "-o", program, "./cmd/ergoverify"},
		{program, "certificates/lorenz"},
		{"go", "tool", "covdata", "textfmt", "-i", dir, "-o", profile},
	} {
		command := exec.CommandContext(t.Context(), line[0], line[1:]...)
		command.Env = append(os.Environ(), "GOCOVERDIR="+dir)
		if output, err := command.CombinedOutput(); err != nil {
			t.Fatalf("%v: %v\n%s", line, err, output)
		}
	}
	const fewBlocks = 8
	page, blocks := read(t, ".", readingList), map[string]int{}
	for line := range strings.Lines(read(t, dir, "profile")) {
		if file, _, _ := strings.Cut(line, ":"); !strings.HasSuffix(line, " 0\n") && strings.HasPrefix(file, module) {
			blocks[strings.TrimPrefix(file, module+"/")]++
		}
	}
	for file, count := range blocks {
		if part := partOf(page, file); count > fewBlocks && !slices.Contains(append([]string{"effort", "printing"}, coreParts...), part) {
			t.Errorf("%d blocks of %s run, which is in the part %q", count, file, part)
		}
	}
	if blocks["verify/internal/transfer/residual.go"] == 0 {
		t.Errorf("the profile does not show the residual: %v", blocks)
	}
}
