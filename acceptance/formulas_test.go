package acceptance

import (
	"math"
	"math/big"
	"testing"
)

// These tests take observables that plain floats cannot evaluate: their parts overflow, cancel, or are singular. A value
// without a formula comes from a separate computation.

// awkward is a problem, as in writtenCase, with the values that its claims must reach.
type awkward struct {
	problem string
	set     []string
	want    []reference
}

var withVariance = []string{"statistics.variance=a"}

func runAwkward(t *testing.T, cases map[string]awkward) {
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			_, result := prove(t, writtenCase{problem: c.problem}.path(t), c.set...)
			requireClaims(t, result, c.want...)
		})
	}
}

func TestAwkwardObservables(t *testing.T) {
	t.Parallel()
	const a, variance = "observable.a", "variance.a"
	runAwkward(t, map[string]awkward{
		"narrow-bump":      {"faults/narrow-bump", nil, []reference{{a, 0.002, 1e-18, 1e-12}}},
		"a flat function":  {doublingWith("exp(-1/x)/x^2"), nil, []reference{{a, 1 / math.E, 1e-16, 1e-12}}},
		"clipped-log":      {"faults/clipped-log", nil, []reference{{a, math.Exp(-5) - 1, 1e-16, 1e-12}, {variance, 3.26685, 1e-5, 1e-8}}},
		"shifted-log":      {"faults/shifted-log", nil, []reference{{a, 1e6, 0, 1e-7}, {variance, math.Pi * math.Pi / 4, 0, 1e-7}}},
		"large-observable": {"faults/large-observable", nil, []reference{{variance, 1e200 / 4, 0, 1e191}}},
		"root-of-y":        {"faults/root-of-y", []string{"grid.x=2", "grid.y=2048"}, []reference{{a, 0.68047088, 1e-8, 2e-3}}},
	})
}

func TestManyDigitsWhereTermsCancel(t *testing.T) {
	t.Parallel()
	_, result := prove(t, "testdata/cases/faults/cancelling-digits.toml")
	lo, hi, err := result.Claims["observable.a"].Rats()
	if err != nil {
		t.Fatal(err)
	}
	want, _ := new(big.Rat).SetString("0.21307590546539230747963807")
	if width, _ := new(big.Rat).Sub(hi, lo).Float64(); lo.Cmp(want) > 0 || hi.Cmp(want) < 0 || width > 1e-19 {
		t.Errorf("got %v", result.Claims["observable.a"])
	}
}
