package acceptance

import (
	"math"
	"testing"
)

func growthCase(name string) string { return "testdata/cases/pressure/" + name + ".toml" }

// near is a value with fourteen right decimals, which a claim must hold within the usual width.
func near(claim string, value float64) reference { return reference{claim, value, 2e-14, 1e-10} }

// The values without a formula come from separate computations without rigour, but for that of Jenkinson and Pollicott
// (arXiv:1611.09276) on the digits 1 and 2.
func TestGrowthRates(t *testing.T) {
	for name, want := range map[string][]reference{
		"open-tent":        {near("escape_rate", math.Log(1.5)), near("dimension.repeller", math.Ln2/math.Log(3))},
		"open-logistic":    {near("escape_rate", 0.83149298748762), near("dimension.repeller", 0.45183750018171)},
		"digits-1-2":       {near("dimension.repeller", 0.531280506277205)},
		"logistic-entropy": {near("entropy.topological", 0.46814726655856)},
		"lanford-pressure": {near("pressure.square", 1.11755593852386), near("pressure.tilted", 0.69935987067957)},
		"markov-hole": {
			near("escape_rate", math.Log(2/math.Phi)), near("dimension.repeller", math.Log2(math.Phi)), near("entropy.topological", math.Log(math.Phi)),
		},
		"lanford-hole": {
			near("escape_rate", 0.13914809733348), near("dimension.repeller", 0.79660038001262), near("entropy.topological", 0.58016527116612),
		},
	} {
		t.Run(name, func(t *testing.T) {
			_, result := prove(t, growthCase(name))
			requireClaims(t, result, want...)
		})
	}
}
