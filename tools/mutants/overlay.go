package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// guard puts source[from:to] behind a switch: it becomes before + source[from:kept] + after, with the mutant's number
// in place of #.
type guard struct {
	from, kept, to int
	before, after  string
}

var packageClause = regexp.MustCompile(`(?m)^package \w+`)

// guarded returns the source of a file with those of the mutants that are in it. A mutant's number is its index plus 1.
func guarded(file, source string, mutants []mutant) string {
	type edit struct {
		from, to int
		order    []int // at one place: closings, inner first, and then openings, outer first
		text     string
	}
	var edits []edit
	for i, m := range mutants {
		if m.file == file {
			number := strings.NewReplacer("#", strconv.Itoa(i+1))
			edits = append(edits,
				edit{m.kept, m.to, []int{0, -m.from, m.to, -i}, number.Replace(m.after)},
				edit{m.from, m.from, []int{1, -m.to, i}, number.Replace(m.before)})
		}
	}
	slices.SortFunc(edits, func(a, b edit) int { return cmp.Or(a.from-b.from, slices.Compare(a.order, b.order)) })

	done := packageClause.FindStringIndex(source)[1]
	parts := []string{source[:done], `; import "github.com/ergocert/ergocert/tools/mutants/mutated"`}
	for _, e := range edits {
		parts, done = append(parts, source[done:e.from], e.text), e.to
	}
	return strings.Join(parts, "") + source[done:]
}

// writeOverlay writes the guarded files into a folder, and returns the file for the flag -overlay of go.
func writeOverlay(folder string, mutants []mutant) (string, error) {
	replace := map[string]string{}
	for _, m := range mutants {
		if replace[m.file] != "" {
			continue
		}
		source, err := os.ReadFile(m.file)
		if err != nil {
			return "", err
		}
		replace[m.file] = filepath.Join(folder, fmt.Sprintf("%d.go", len(replace)))
		if err := os.WriteFile(replace[m.file], []byte(guarded(m.file, string(source), mutants)), 0o600); err != nil {
			return "", err
		}
	}
	text, err := json.Marshal(map[string]map[string]string{"Replace": replace})
	if err != nil {
		return "", err
	}
	overlay := filepath.Join(folder, "overlay.json")
	return overlay, os.WriteFile(overlay, text, 0o600)
}
