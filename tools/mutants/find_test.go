package main

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestChecksAndRoundingsAreFound(t *testing.T) {
	const source = `package ball

func f(a Ball) error {
	if a.Hi() > 1 || a.Mid < 0 { return errors.New("outside") }
	if err := proveIt(); err != nil { return err }
	if err := read(); err != nil { return err }
	if a.Rad == 0 { return nil }
}`
	mutants, err := find("verify/internal/ball/f.go", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	var changed []string
	for _, m := range mutants {
		changed = append(changed, strings.TrimSpace(strings.Split(string(m.source), "\n")[m.line-1]))
	}
	want := []string{
		`if (false && (a.Hi() > 1)) || a.Mid < 0 { return errors.New("outside") }`,
		`if a.Hi() > 1 || (false && (a.Mid < 0)) { return errors.New("outside") }`,
		`if a.Lo() > 1 || a.Mid < 0 { return errors.New("outside") }`,
		`if err := proveIt(); (false && (err != nil)) { return err }`,
	}
	if diff := cmp.Diff(want, changed); diff != "" {
		t.Error(diff)
	}
}

func TestEachTermOfARadiusIsFound(t *testing.T) {
	mutants, err := find("verify/internal/multi/f.go", []byte("package multi\nfunc f() { y.Widen(up(miss + a.rad*2)).Widen(r); g(a + b) }"))
	var terms []string
	for _, m := range mutants {
		terms = append(terms, m.expression)
	}
	if diff := cmp.Diff([]string{"r", "miss", "a.rad * 2"}, terms); diff != "" || err != nil {
		t.Error(diff, err)
	}
}
