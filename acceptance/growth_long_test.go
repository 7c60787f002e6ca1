//go:build long

package acceptance

import (
	"math"
	"testing"
)

func TestLongRandomMarkovMapsWithHoles(t *testing.T) { requireRandomOpenMaps(t, 6, 100) }

func TestLongAwkwardOpenMaps(t *testing.T) {
	t.Parallel()
	const unit = "[[branch]]\ndomain = ['0', '1']\n"
	// A neutral fixed point keeps mass longer than any exponential.
	_, neutral := prove(t, saved(t, "holes = [['0.7', '0.8']]\n"+unit+"T = 'x + x^2 mod 1'"))
	requireClaims(t, neutral, near("escape_rate", 0))

	// The critical point leads to the fixed point 0, and so survives.
	_, critical := prove(t, saved(t, "holes = [['3/4', '(2 + sqrt(2))/4']]\n"+unit+"T = '4*x*(1 - x)'"))
	requireText(t, statementOf(critical, "escape_rate"), "only the upper end")
	requireText(t, critical.Withheld["dimension.repeller"], "not proved to escape")

	// The slope is infinite at the end of a branch. The pressure of −log|T′| is minus the escape rate.
	_, steep := prove(t, saved(t, "open = true\n[[branch]]\ndomain = ['0', '1/4']\nT = '1 - 2*sqrt(1/4 - x)'\n[[branch]]\ndomain = ['1/2', '1']\nT = '2*x - 1'\n"+
		"[observables]\na = \"-log|T'|\"\n[statistics]\npressure = 'a'\nentropy = true"))
	escape, _, _ := steep.Claims["escape_rate"].Rats()
	rate, _ := escape.Float64()
	requireClaims(t, steep, near("entropy.topological", math.Ln2), reference{"pressure.a", -rate, 1e-10, 1e-9})
	if widthOf(t, steep.Claims["dimension.repeller"]) > 1e-9 {
		t.Errorf("the dimension is %v", steep.Claims["dimension.repeller"])
	}
}

func TestLongGrowthRatesOfThePapersMap(t *testing.T) {
	t.Parallel()
	_, result := prove(t, growthCase("lorenz-attractor"))
	requireClaims(t, result, near("dimension.attractor", 1.23744043372536), near("entropy.topological", 0.68395286277209))
}
