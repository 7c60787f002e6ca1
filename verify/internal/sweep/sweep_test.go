package sweep

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/forge"
)

// join proves a sweep whose runs hold only a problem. Each "proves" the claims that follow "# " in its problem.
func join(t *testing.T, plan certificates.SweepPlan, problems map[string]string) (*Theorem, error) {
	t.Helper()
	dir := t.TempDir()
	text, _ := json.Marshal(plan)
	if err := os.WriteFile(filepath.Join(dir, certificates.SweepPlanPath), text, 0o600); err != nil {
		t.Fatal(err)
	}
	for name, problem := range problems {
		if err := os.CopyFS(filepath.Join(dir, "runs", name), os.DirFS((&forge.Run{Problem: []byte(problem)}).Write(t))); err != nil {
			t.Fatal(err)
		}
	}
	_, s, err := certificates.OpenAny(t.Context(), dir)
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	return Prove(t.Context(), s, func(_ context.Context, run *certificates.Run) (*Proof, error) {
		proof := &Proof{Claims: map[string]certificates.Claim{}}
		_, stated, _ := strings.Cut(string(run.Problem()), "# ")
		for claim := range strings.FieldsSeq(stated) {
			fields := strings.Split(claim, ":")
			proof.Claims[fields[0]] = certificates.Claim{Lo: fields[1], Hi: fields[2]}
			proof.Hypotheses, proof.Trusted = append(proof.Hypotheses, fields[0]), append(proof.Trusted, fields[0])
		}
		return proof, nil
	}, func(Part, int) {})
}

func at(value, rest string) string { return fmt.Sprintf("[parameters]\np = %q\n%s", value, rest) }

var (
	thirds = certificates.SweepPlan{Parameter: "p", From: "0", To: "1", Count: 3, Cover: true}
	cover  = map[string]string{
		"0000":    at("1/6 ± 1/6", "# a:1:2 b:0:1"),
		"0001-0":  at("5/12 ± 1/12", "# a:0.5:1.5 c:0:1"),
		"0001-10": at("13/24 ± 1/24", "# a:1:1e1"),
		"0001-11": at("0.625 ± 1/24", "# a:1:9"),
		"0002":    at("5/6 ± 1/6", "# a:1:2"),
	}
)

func TestACoverGivesTheHull(t *testing.T) {
	theorem, err := join(t, thirds, cover)
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprint(theorem.Claims, theorem.Hypotheses, theorem.Trusted, theorem.Gaps, len(theorem.Parts), theorem.FibresDiffer, theorem.HypothesesDiffer)
	if got != "map[a:{0.5 1e1}] [a] [a b c] [] 5 false true" {
		t.Error(got)
	}
}

func TestForgedCovers(t *testing.T) {
	for _, c := range []struct {
		want    string
		changes map[string]string // "" removes a run
	}{
		{"[0 to 1/3]", map[string]string{"0000": ""}},
		{"[2/3 to 1]", map[string]string{"0002": ""}},
		{"[0.5 to 7/12]", map[string]string{"0001-10": ""}},
		{"[0 to 0.5 7/12 to 1]", map[string]string{"0000": "", "0001-0": "", "0001-11": "", "0002": ""}},
		{"sweep-value", map[string]string{"0000": cover["0002"], "0002": cover["0000"]}},
		{"sweep-value", map[string]string{"0000": at("1/6", "")}},
		{"sweep-value", map[string]string{"0000": at("1/12 ± 1/12", "")}},
		{"sweep-value", map[string]string{"0000": at("1/4 ± 1/12", "")}},
		{"sweep-value", map[string]string{"0000": at("1/6 ± 1/6 + 0", "")}},
		{"sweep-value", map[string]string{"0000": at("010/48 ± 1/6", "")}},
		{"sweep-problem", map[string]string{"0002": at("5/6 ± 1/6", `q = "1"`)}},
		{"sweep-problem", map[string]string{"0002": at("5/6 ± 1/6", "[[branch]]\nmod1 = true")}},
	} {
		runs := maps.Clone(cover)
		maps.Copy(runs, c.changes)
		maps.DeleteFunc(runs, func(_, problem string) bool { return problem == "" })
		theorem, err := join(t, thirds, runs)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(theorem.Gaps)
		}
		if !strings.HasPrefix(got, c.want) {
			t.Errorf("%v: got %s, want %s", c.changes, got, c.want)
		}
	}
}

func TestACoverMayRunDownwards(t *testing.T) {
	plan := certificates.SweepPlan{Parameter: "p", From: "1", To: "-2", Count: 3, Cover: true}
	theorem, err := join(t, plan, map[string]string{"0000": at("0.5 ± 0.5", ""), "0001": at("-0.5 ± 0.5", "")})
	if err != nil || fmt.Sprint(theorem.Gaps) != "[-2 to -1]" {
		t.Errorf("got %v, %v", theorem, err)
	}
}

func TestTheVariedKeyIsFound(t *testing.T) {
	for _, c := range []struct{ typed, stored, first, second string }{
		{"β", "beta", "[parameters]\nalpha = '1'\nbeta = '1'", "[parameters]\nalpha = '1'\nbeta = '2'"},
		{"grid.iterate", "grid.iterate", "[grid]\niterate = 1", "[grid]\niterate = 2"},
		{"p", "p", at("1", "[[branch]]\nmod1 = true"), "fibre = ['0', '2']\n" + at("2", "[[branch]]\nwrap = true")},
	} {
		plan := certificates.SweepPlan{Parameter: c.typed, From: "1", To: "2", Count: 2}
		theorem, err := join(t, plan, map[string]string{"0000": c.first, "0001": c.second})
		if err != nil || theorem.Parameter != c.stored || len(theorem.Gaps) > 0 || theorem.FibresDiffer != (c.typed == "p") {
			t.Errorf("%s: got %+v, %v", c.typed, theorem, err)
		}
	}
}

// An interval whose length is swept through 1 has its wrap stored as mod1 in one run.
func TestAWrappedBranchStaysInTheMap(t *testing.T) {
	const one, other = "on (0, p): T = 3*x, modulo 1; G = y/4", "on (0, p): T = 3*x, modulo the length of the interval; G = y/4"
	for _, c := range [][3]string{{one, other, other}, {other, one, other}, {one, one, one}} {
		var theorem Theorem
		theorem.join(&Proof{Map: []string{"p = 1", c[0]}}, true)
		theorem.join(&Proof{Map: []string{"p = 2", c[1]}}, false)
		if len(theorem.Map) != 1 || theorem.Map[0] != c[2] {
			t.Errorf("%q and %q give %q", c[0], c[1], theorem.Map)
		}
	}
}

// With one run, or one value, the problems do not show which of two equal parameters varies.
func TestTheVariedKeyIsNotGuessed(t *testing.T) {
	runs := map[string]string{"0001": "[parameters]\na = '2'\nbeta = '2'\nmu1 = '2'\ngamma = '3'"}
	for typed, want := range map[string]string{"β": "beta", "𝛽": "beta", "µ\u200b₁": "mu1", "parameters.a": "a", "γ": "sweep-value"} {
		theorem, err := join(t, certificates.SweepPlan{Parameter: typed, From: "1", To: "2", Count: 2}, runs)
		if err == nil && theorem.Parameter != want || err != nil && !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: got %+v, %v", typed, theorem, err)
		}
	}
}

func TestOnlySharedDetailsAreStated(t *testing.T) {
	var theorem Theorem
	theorem.join(&Proof{Meanings: map[string]string{"a": "with n = 4", "b": "for F^1"}}, true)
	theorem.join(&Proof{Meanings: map[string]string{"a": "with n = 5", "b": "for F^1"}}, false)
	if got := fmt.Sprint(theorem.Meanings); got != "map[b:for F^1]" {
		t.Error(got)
	}
}
