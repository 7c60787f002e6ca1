package acceptance

import (
	"html"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
	"github.com/ergocert/ergocert/stages"
)

var (
	blockTag = regexp.MustCompile(`</?(p|li|td|h\d|pre|summary)\b[^>]*>`)
	otherTag = regexp.MustCompile(`<[^>]*>`)

	// inReportsWords takes a line of the terminal to the report's words for it, where the two differ.
	inReportsWords = []struct{ line, words string }{
		{`^(?:The map of the run|Proved for the run|Proved for the sweep) "(.*)"(?::|, in which)$`, "The map of “$1”"},
		{`^(For each such \w+):$`, "$1"},
		{`^([\w.]+) ∈ `, "$1 "},
		{`^(cells.count) = `, "$1 "},
		{`The run's reason, which is not checked: `, "The run gives this reason, which is not checked: “"},
		{`A run's reason, which is not checked: `, "A run gives this reason, which is not checked: “"},
		{`it has no run. The table's reason, which is not checked: `, ""},
		{`^Not covered:$`, "Not covered"},
		{`^Taken from the literature:$`, "What is taken on trust"},
	}
)

// requireAllOfTheTerminal makes the report on dir, and checks that it has each line of the verifier's text, and more.
func requireAllOfTheTerminal(t *testing.T, dir string, more ...string) {
	t.Helper()
	var terminal strings.Builder
	if err := ergocert.Report(t.Context(), dir, &terminal, nil); err != nil {
		t.Fatal(err)
	}
	page := otherTag.ReplaceAllString(blockTag.ReplaceAllString(read(t, dir, "paper/report.html"), " "), "")
	page = strings.Join(strings.Fields(html.UnescapeString(page)), " ")
	theorem, _, _ := strings.Cut(terminal.String(), "Wrote "+dir)
	for line := range strings.Lines(theorem) {
		line = strings.TrimSpace(line)
		for _, rule := range inReportsWords {
			line = regexp.MustCompile(rule.line).ReplaceAllString(line, rule.words)
		}
		more = append(more, line)
	}
	for _, line := range more {
		if !strings.Contains(page, line) {
			t.Errorf("the report lacks %q", line)
		}
	}
	requireText(t, theorem, "lasota_yorke.a ≤", "Taken from the literature")
}

func TestReportOnARunSaysAllThatTheTerminalDoes(t *testing.T) {
	t.Parallel()
	for name, more := range map[string][]string{
		"inner-fibre": {"with n = 5", "how many times the error of the density exceeds its residual"},
		"digits":      {"at 119 bits", "1.23[4769, 5736] is the interval from 1.234769 to 1.235736"},
		"periodic":    {"on the 32 × 16 grid", "correlation.right.1", "Not claimed: mixing.rate"},
		"range":       {"No setting shrinks it", "give a narrower range"},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			if err := os.CopyFS(dir, os.DirFS("verify/testdata/format-2/"+name)); err != nil {
				t.Fatal(err)
			}
			requireAllOfTheTerminal(t, dir, more...)
		})
	}
}

func TestReportOnASweepSaysAllThatTheTerminalDoes(t *testing.T) {
	t.Parallel()
	for more, options := range map[string]stages.SweepOptions{
		"The runs of 2 of them":                                 {Vary: "p=0:2/3:3"},
		"p takes every value from 0.4 to 0.4001, ends included": {Cover: "p=0.4:0.4001:2"},
	} {
		dir := t.TempDir()
		if _, err := stages.Sweep(t.Context(), "testdata/released-sweep/tent.toml", dir, options); err != nil {
			t.Fatal(err)
		}
		requireAllOfTheTerminal(t, dir, more, "ergoverify SWEEP")
		requireText(t, read(t, dir, "paper/figures/lyapunov-unstable.pdf"), "%PDF")
	}
}
