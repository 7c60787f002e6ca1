package main

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func changedLines(t *testing.T, file, source string) (changed []string) {
	t.Helper()
	mutants, err := find(file, []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	for _, m := range mutants {
		changed = append(changed, strings.TrimSpace(strings.Split(string(m.source), "\n")[m.line-1]))
	}
	return changed
}

func TestChecksAndRoundingsAreFound(t *testing.T) {
	const source = `package ball

func f(a Ball) error {
	if a.Hi() > 1 || a.Mid < 0 { return errors.New("outside") }
	if err := proveIt(); err != nil { return err }
	if err := read(); err != nil { return err }
	if a.Rad == 0 { return nil }
}`
	want := []string{
		`if (false && (a.Hi() > 1)) || a.Mid < 0 { return errors.New("outside") }`,
		`if a.Hi() > 1 || (false && (a.Mid < 0)) { return errors.New("outside") }`,
		`if a.Lo() > 1 || a.Mid < 0 { return errors.New("outside") }`,
		`if err := proveIt(); (false && (err != nil)) { return err }`,
	}
	if diff := cmp.Diff(want, changedLines(t, "verify/internal/ball/f.go", source)); diff != "" {
		t.Error(diff)
	}
}

func TestErrorTermsOfManyDigitsAreFound(t *testing.T) {
	const source = `package multi

func f(a Model) Model {
	if a.rad > 1 { return Model{} }
	a.rad += unit(a.low)
	return a.Widen(up(a.rad + tail(a)*2)).Widen(a.norm)
}`
	want := []string{
		`if (false && (a.rad > 1)) { return Model{} }`,
		`a.rad += min(0, float64(unit(a.low)))`,
		`return a.Widen(up(a.rad + tail(a)*2)).Widen(min(0, float64(a.norm)))`,
		`return a.Widen(up(min(0, float64(a.rad)) + tail(a)*2)).Widen(a.norm)`,
		`return a.Widen(up(a.rad + min(0, float64(tail(a)*2)))).Widen(a.norm)`,
		`return a.Widen(func(bound float64) float64 { return bound * (2 - inflate) }(a.rad + tail(a)*2)).Widen(a.norm)`,
	}
	if diff := cmp.Diff(want, changedLines(t, "verify/internal/multi/f.go", source)); diff != "" {
		t.Error(diff)
	}
}

func TestEveryExtensionIsAuditedButNotItsEffort(t *testing.T) {
	t.Chdir("../..")
	mutants, err := findAll("verify")
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"multi", "precise", "fibres", "variance", "resolvent", "ranges", "sweep", "plane", "core"} {
		checks, err := sample(mutants, "^verify/internal/"+name+"/.*: check: ", 1)
		if err != nil {
			t.Fatal(err)
		}
		if suites, err := nearSuites(checks[0].file); err != nil || suites[len(suites)-1].pattern == "^()$" {
			t.Errorf("%s has no forgeries: %v", name, err)
		}
	}
	if found, err := sample(mutants, `^\S*effort`, 1); err == nil {
		t.Errorf("the effort needs no audit: %v", found)
	}
	if found, err := sample(mutants[:7], "", 3); err != nil || len(found) != 3 || found[2].String() != mutants[6].String() {
		t.Errorf("every third of seven is %v: %v", found, err)
	}
}
