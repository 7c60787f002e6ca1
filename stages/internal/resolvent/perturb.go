package resolvent

import "math"

// Lemma U5 of docs/mathematics/ranges.md.

// Perturb makes the estimate one for every map within this drift, and reports false if the drift is too large.
func (e *Estimate) Perturb(drift float64) bool {
	v := e.inequalities.Main().Variation()
	e.drift = drift
	feedback, _ := e.atCentre(v, drift*v)
	return feedback < 0.5
}

// Error estimates Lemma R4 or U5, for an e of mean 0 with Var e ≤ variation and ‖Le − e‖ ≤ residual. It also returns the
// multiple of the residual that the bound holds.
func (e *Estimate) Error(variation, residual float64) (bound float64, steps int) {
	if e.drift == 0 {
		return e.atCentre(variation, residual)
	}
	bound = variation / 2
	for range 100 {
		settled := float64(e.inequalities.Main().Variation() * bound)
		before := e.stepsToShrink(settled / (4 * variation))
		later := 1.25 * settled
		rest, after := e.atCentre(later, residual+float64(e.drift*later))
		bound, steps = math.Min(bound, float64(before*residual)+rest), int(before)+after
	}
	return min(1.05*bound, variation/2), steps
}
