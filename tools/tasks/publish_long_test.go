//go:build long

package tasks

import (
	"os"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/data"
)

// The problem is that of the target, at a cheaper accuracy.
func TestLongDigitsWritesTheNote(t *testing.T) {
	problem, err := data.Example("lorenz-digits")
	if err != nil || !strings.Contains(string(problem), `"1e-30"`) {
		t.Fatalf("the problem is %s: %v", problem, err)
	}
	lay(t, map[string]string{digitsProblem: strings.Replace(string(problem), "1e-30", "1e-17", 1)})
	if err := Digits(t.Context()); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"note.tex", "numbers.tex", "comparison.tex"} {
		if _, err := os.Stat(digitsRun + "/paper/" + name); err != nil {
			t.Error(err)
		}
	}
}
