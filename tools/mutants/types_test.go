package main

import "testing"

// SpanOf needs an upper bound for its upper end. Mag is one too, so that only a test could tell it from Hi.
func TestAWrongEndIsRefusedWhereItsTypeCounts(t *testing.T) {
	t.Chdir("../..")
	mutants, err := findAll("verify/internal/dynamics")
	if err != nil {
		t.Fatal(err)
	}
	c, err := newChecker(t.Context(), "./verify/internal/dynamics")
	if err != nil {
		t.Fatal(err)
	}
	ends, err := sample(mutants, `span\.go.*rounding: b\.Hi\(\)`, 1)
	if err != nil {
		t.Fatal(err)
	}
	m := ends[0]
	for end, want := range map[string]bool{"Lo": true, "Mig": true, "Mag": false, "": false} {
		m.otherEnd = end
		if got, err := c.refuses(m); err != nil || got != want {
			t.Errorf("%v with %q: refused is %t, %v", m, end, got, err)
		}
	}
}
