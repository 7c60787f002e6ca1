package main

import (
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
)

// guardedBody returns the lines of a file's one function with all its mutants, from the fourth line on.
func guardedBody(t *testing.T, file, source string) (lines []string) {
	t.Helper()
	mutants, err := find(file, []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(guarded(file, source, mutants), "\n")[3:] {
		lines = append(lines, strings.TrimSpace(line))
	}
	return lines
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
		`if ((mutated.Hi(3, a) > 1) && !mutated.On(1)) || ((a.Mid < 0) && !mutated.On(2)) { return errors.New("outside") }`,
		`if err := proveIt(); ((err != nil) && !mutated.On(4)) { return err }`,
		`if err := read(); err != nil { return err }`,
		`if a.Rad == 0 { return nil }`,
		`}`,
	}
	if diff := cmp.Diff(want, guardedBody(t, "verify/internal/ball/f.go", source)); diff != "" {
		t.Error(diff)
	}
}

func TestErrorTermsOfManyDigitsAreFound(t *testing.T) {
	const source = `package multi

func f(a Model) Model {
	if a.rad > 1 { return Model{} }
	a.rad += unit(a.low)
	return a.widen(up(a.rad + tail(a)*2)).Widen(a.Swing().Add(r))
}`
	want := []string{
		`if ((a.rad > 1) && !mutated.On(1)) { return Model{} }`,
		`a.rad += mutated.Term(2, float64(unit(a.low)))`,
		`return a.widen(mutated.Pick(7, up, ` + flips["up"] + `)(mutated.Term(5, float64(a.rad)) + mutated.Term(6, float64(tail(a)*2))))` +
			`.Widen(mutated.Term(3, a.Swing()).Add(mutated.Term(4, r)))`,
		`}`,
	}
	if diff := cmp.Diff(want, guardedBody(t, "verify/internal/multi/f.go", source)); diff != "" {
		t.Error(diff)
	}
}

func TestEveryExtensionIsAuditedButNotItsEffort(t *testing.T) {
	t.Chdir("../..")
	mutants, err := findAll("verify")
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"multi", "digits", "fibres", "variance", "resolvent", "ranges", "sweep", "plane", "core"} {
		if _, err := sample(mutants, "^verify/internal/"+name+"/.*: check: ", 1); err != nil {
			t.Error(err)
		}
	}
	if found, err := sample(mutants, `^\S*effort`, 1); err == nil {
		t.Errorf("the effort needs no audit: %v", found)
	}
	if found, err := sample(mutants[:7], "", 3); err != nil || len(found) != 3 || found[2].String() != mutants[6].String() {
		t.Errorf("every third of seven is %v: %v", found, err)
	}
}

func TestAMutantMeetsItsOwnPackageAndThenTheQuickestTests(t *testing.T) {
	reached := map[int]bool{1: true}
	tests := []test{
		{folder: "b", name: "slow", took: 9, reached: reached},
		{folder: "b", name: "quick", took: 2, reached: reached},
		{folder: "a", name: "own", took: 50, reached: reached},
		{folder: "b", name: "middling", took: 4, reached: reached},
		{folder: "a", name: "elsewhere", took: 1},
	}
	var names []string
	for _, chosen := range choose(tests, 1, "a", 5) {
		names = append(names, chosen.name)
	}
	if diff := cmp.Diff([]string{"own", "quick", "middling"}, names); diff != "" {
		t.Error(diff)
	}
}

func TestASubtestIsTriedAloneOnTheMutantsThatItReachesFirst(t *testing.T) {
	const output = `reached mutant 1
=== RUN   TestAll
=== RUN   TestAll/idle
=== RUN   TestAll/a_gap
reached mutant 2
--- PASS: TestAll (4.00s)
    --- PASS: TestAll/idle (2.00s)
    --- PASS: TestAll/a_gap (1.00s)
`
	want := []test{
		{name: "TestAll", took: 4*time.Second + startUp, reached: map[int]bool{1: true, 2: true}},
		{name: "TestAll/a_gap", took: 2*time.Second + startUp, reached: map[int]bool{2: true}},
	}
	if diff := cmp.Diff(want, test{name: "TestAll"}.parts(output), cmp.AllowUnexported(test{})); diff != "" {
		t.Error(diff)
	}
}
