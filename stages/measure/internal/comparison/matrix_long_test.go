//go:build long

package comparison

import "testing"

func TestLongARunOfManyDigitsHasTheFineMatrix(t *testing.T) {
	p, system := example(t, "lorenz-digits.toml")
	got, err := Recompute(t.Context(), p, system, nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	entry, n, simplex := got.Recomputed["entry_error"], got.Recomputed["contraction_steps"], got.Recomputed["simplex_steps"]
	if !(0 < entry.Hi && entry.Hi <= 0x1p-47) || n.Lo != 6 || n.Hi != 7 || simplex.Lo != 9 || simplex.Hi != 16 {
		t.Errorf("docs/comparison.md is out of date: the entry error is %v, N is %v, and the simplex takes %v", entry, n, simplex)
	}
}
