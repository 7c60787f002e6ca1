package acceptance

import (
	"flag"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates/claims"
)

var update = flag.Bool("update", false, "rewrite the counts in "+readingList)

const (
	readingList = "docs/auditing.md"
	headline    = "the paper's dimension"
	upperBound  = "the upper bound on its attractor"
)

// upperBoundNeeds names parts and files.
var upperBoundNeeds = []string{
	"growth", "entry", "arithmetic", "formulas", "map", "verify/internal/piecewise/piecewise.go", "verify/internal/transfer/operator.go",
}

var (
	coreParts = []string{"entry", "arithmetic", "formulas", "map", "density", "means"}
	partRow   = regexp.MustCompile(`(?m)^\| ([^|]+) \| ([^|]+) \| [\d,]+ \| [\d,]+ \|$`)
	quoted    = regexp.MustCompile("`([^`{]*)(?:\\{([^}]*)\\})?([^`]*)`")
	notCode   = regexp.MustCompile(`(?m)^import \([^)]*\)\n|^(import ".*|\s*//.*|)\n`)
)

// partOf returns the first part of the reading list that names a file, or "".
func partOf(page, file string) string {
	for _, row := range partRow.FindAllStringSubmatch(page, -1) {
		for _, pattern := range quoted.FindAllStringSubmatch(row[2], -1) {
			for choice := range strings.SplitSeq(pattern[2], ",") {
				glob, rooted := strings.CutPrefix(pattern[1]+choice+pattern[3], "/")
				if !rooted {
					glob = "verify/internal/" + glob
				}
				if matches, _ := path.Match(glob, file); matches {
					return row[1]
				}
			}
		}
	}
	return ""
}

func TestTheReadingListIsTrue(t *testing.T) {
	t.Parallel()
	page, lines, code := read(t, ".", readingList), map[string]int{}, map[string]int{}
	for _, folder := range links(t, "./cmd/ergoverify") {
		files, _ := filepath.Glob(folder + "/*.go")
		for _, file := range slices.DeleteFunc(files, func(file string) bool { return strings.HasSuffix(file, "_test.go") }) {
			parts, source := []string{partOf(page, filepath.ToSlash(file))}, read(t, ".", file)
			if parts[0] == "" {
				t.Errorf("no part names %s", file)
			} else if slices.Contains(coreParts, parts[0]) {
				parts = append(parts, headline)
			}
			if slices.Contains(upperBoundNeeds, parts[0]) || slices.Contains(upperBoundNeeds, filepath.ToSlash(file)) {
				parts = append(parts, upperBound)
			}
			for _, part := range parts {
				lines[part] += strings.Count(source, "\n")
				code[part] += strings.Count(notCode.ReplaceAllString(source, ""), "\n")
			}
		}
	}
	counted := partRow.ReplaceAllStringFunc(page, func(row string) string {
		cells := partRow.FindStringSubmatch(row)
		return fmt.Sprintf("| %s | %s | %d | %d |", cells[1], cells[2], lines[cells[1]], code[cells[1]])
	})
	if *update {
		if err := os.WriteFile(readingList, []byte(counted), 0o600); err != nil {
			t.Fatal(err)
		}
	} else if counted != page || lines[headline] == 0 {
		t.Errorf("the counts in %s are out of date; run this test with -update", readingList)
	}
}

func TestEachClaimHasItsLemmasAndItsRowInTheFormat(t *testing.T) {
	t.Parallel()
	pages, _ := filepath.Glob("docs/mathematics/*.md")
	var proofs strings.Builder
	for _, page := range pages {
		proofs.WriteString(read(t, ".", page))
	}
	format := read(t, ".", "docs/format.md")
	for _, entry := range claims.All() {
		if !strings.Contains(format, "`"+strings.TrimSuffix(entry.Name, "LAG")) {
			t.Errorf("docs/format.md does not name %s", entry.Name)
		}
		for lemma := range strings.SplitSeq(entry.Lemma, ", ") {
			if !regexp.MustCompile(`\*\*(Lemma|Theorem) ` + lemma + `\b`).MatchString(proofs.String()) {
				t.Errorf("%s rests on %s, which no page proves", entry.Name, lemma)
			}
		}
	}
}
