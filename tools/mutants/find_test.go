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
