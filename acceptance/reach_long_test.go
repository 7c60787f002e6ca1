//go:build long

package acceptance

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
)

const reachPage = "docs/claims.md"

// reachSystems are the columns of the table in reachPage. Each has a parameter c, and asks for all that its kind may ask.
var reachSystems = []struct{ title, c, head, branch, potential, asks string }{
	{"expanding", "1/2", "", "T = 2*x + c*x*(1 - x) mod 1", "x", ofMap},
	{"skew product", "1/4", "", "T = 2*x mod 1; G = c*y + floor(2*x)/2", "x", ofMap + "; attractor = true"},
	{"open", "5", "open = true", "T = c*x*(1 - x)", "x", ofMap},
	{"no density", "3.84", "", "T = c*x*(1 - x)", "x", ofMap},
	{"uniform noise", "0.1", "", "T = 3.8*x*(1 - x); [noise]; uniform = [-c, c]; boundary = reflect", "x", ofChain},
	{"Gaussian noise", "0.1", "", "T = 3.8*x*(1 - x); [noise]; sigma = c; boundary = reflect", "x", ofChain},
	{"infinitely many branches", "2", "", "T = 1/x mod 1", "3*log(x)", ofMap},
	{"neutral points", "1/4", "", "T = x + x^(1 + c) mod 1", "x", ofMap},
	{"critical points", "2", "", "T = 1 - |2*x - 1|^c", "x", ofMap},
}

const (
	ofChain = "variance = a; eigenvalues = 2; response = c"
	ofMap   = ofChain + "; entropy = true; pressure = b"
)

// reachRows are its rows, each with the claim that stands for it.
var reachRows = [][2]string{
	{"means, and the exponent of T", "observable.a"}, {"variances and correlations", "variance.a"},
	{"`dimension`, `lyapunov.stable`", "dimension"}, {"`dimension.attractor`", "dimension.attractor"},
	{"`escape_rate`, `dimension.repeller`", "dimension.repeller"}, {"`entropy.topological`", "entropy.topological"},
	{"`pressure.NAME`", "pressure.b"}, {"eigenvalues", "eigenvalue.2.re"}, {"responses", "response.c.observable.a"},
}

func TestLongTheTableOfClaimsIsTrue(t *testing.T) {
	t.Parallel()
	cells := make([][]string, len(reachSystems))
	t.Run("systems", func(t *testing.T) {
		for i, system := range reachSystems {
			t.Run(system.title, func(t *testing.T) {
				t.Parallel()
				text := oneBranch("0, 1", system.branch+"; [observables]; a = c*x^2; b = "+system.potential+"; [statistics]; "+system.asks)
				cells[i] = reachOf(t, saved(t, system.head+"\n[parameters]\nc = "+system.c+"\n"+text), system.c)
			})
		}
	})
	if t.Failed() {
		return
	}
	table := "| |"
	for _, system := range reachSystems {
		table += " " + system.title + " |"
	}
	table += "\n|" + strings.Repeat("---|", 1+len(reachSystems)) + "\n"
	for j, row := range reachRows {
		table += "| " + row[0] + " |"
		for i := range reachSystems {
			table += " " + cells[i][j] + " |"
		}
		table += "\n"
	}
	page := read(t, ".", reachPage)
	found := regexp.MustCompile(`(?m)^\| \|.*\n(\|.*\n)*`).ReplaceAllLiteralString(page, table)
	if *update {
		if err := os.WriteFile(reachPage, []byte(found), 0o600); err != nil {
			t.Fatal(err)
		}
	} else if found != page || !strings.Contains(page, table) {
		t.Errorf("%s is not true; run this test with -update. What is proved is\n%s", reachPage, table)
	}
}

// reachOf returns a column of the table.
func reachOf(t *testing.T, problem, c string) []string {
	t.Helper()
	column := make([]string, len(reachRows))
	for _, way := range []struct {
		letter, setting string
		width           float64
	}{{"F", "c=" + c, 1e-4}, {"D", "accuracy.width=1e-20", 1e-18}, {"R", fmt.Sprintf("c=%s ± 1e-10", c), 1e-2}} {
		outcome, err := ergocert.Certify(t.Context(), problem, t.TempDir(), ergocert.Options{Set: []string{way.setting}})
		if errors.Is(err, ergocert.ErrInput) || outcome == nil && way.letter == "F" {
			t.Fatal(err)
		}
		for j, row := range reachRows {
			if outcome != nil && outcome.Verified && outcome.Claims[row[1]].Hi != "" && widthOf(t, outcome.Claims[row[1]]) < way.width {
				column[j] = strings.TrimSpace(column[j] + " " + way.letter)
			}
		}
	}
	return column
}
