//go:build long

package acceptance

import (
	"math"
	"testing"
)

// The values come from separate computations without rigour. The two signs of the Matsumoto-Tsuda map are noise-induced order.
func TestLongSmallNoise(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name, set string
		want      []reference
	}{
		{"arnold", "k=1.4", []reference{{"lyapunov", 0.15622807, 1e-8, 1e-9}, {"observable.rotation", 0.75989786, 1e-8, 1e-9}}},
		{"logistic-uniform", "e=0.001", []reference{{"lyapunov", -0.255743, 1e-6, 1e-7}}},
		{"matsumoto-tsuda", "r=0.0043", []reference{{"lyapunov", -0.6034469, 1e-7, 1e-7}, {"observable.mean", 0.23758341, 1e-8, 1e-7}}},
		{"matsumoto-tsuda", "r=4.365e-5", []reference{{"lyapunov", 0.08649, 1e-5, 1e-5}}},
	} {
		_, result := prove(t, noiseCase(c.name), c.set)
		requireClaims(t, result, c.want...)
	}
}

// Each of these maps keeps the uniform density, and so does its noise. The first is steep, and only the noise mixes the others.
func TestLongNoiseKeepsTheUniformDensity(t *testing.T) {
	t.Parallel()
	for formula, slope := range map[string]float64{"50*x": 50, "x": 1, "x + 1/3 mod 1": 1, "x + (sqrt(5) - 1)/2": 1} {
		_, result := prove(t, saved(t, withNoise("0, 1", formula, "uniform = [-0.02, 0.02]; boundary = wrap")))
		requireClaims(t, result, reference{"observable.square", 1.0 / 3, 1e-15, 1e-8}, reference{"lyapunov", math.Log(slope), 1e-15, 1e-12})
	}
}

func TestLongRandomMapsWithNoiseAgreeWithASimulation(t *testing.T) {
	t.Parallel()
	requireSimulation(t, 2, 40, 1_000_000)
}

// The orbit from which the search starts stays long in the left well, which in the end it leaves for ever.
func TestLongTheSmallSetMovesOutOfATransientWell(t *testing.T) {
	t.Parallel()
	problem := problemFile(t, "[noise]\nuniform = [-0.1, 0.1]\n[observables]\nmean = 'x'\n", "0; 1/2; 0.3 + (x - 0.3)/2 + 0.003", "1/2; 1; 0.8")
	_, result := prove(t, problem, "accuracy.density=1e-3")
	requireClaims(t, result, reference{"observable.mean", 0.8, 1e-15, 1e-3})
}
