//go:build long

package ergocert_test

import "testing"

// The values are from a separate computation without error bounds.
func TestLongVariancesOfTheLorenzMap(t *testing.T) {
	_, result := prove(t, "testdata/cases/statistics/lorenz-variance.toml")
	requireClaims(t, result,
		reference{"variance.mean", 0.022169266494546, 1e-14, 1e-7}, reference{"variance.x2", 0.026703209844923, 1e-14, 1e-7},
		reference{"variance.logdist", 0.0173590566358, 1e-12, 1e-5})
}

func TestLongVariancesOfMarkovMaps(t *testing.T) {
	for seed := range uint64(5) {
		checkMarkovVariances(t, 2+seed, 1, 1, 2, 3, 4)
	}
}
