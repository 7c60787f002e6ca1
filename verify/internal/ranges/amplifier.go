package ranges

import (
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/mixing"
)

// perturbed is Lemma U5: an Amplifier for every value in the box, from one for the centre.
type perturbed struct {
	centre core.Amplifier
	main   mixing.Inequality // for the whole box
	drift  float64           // d
}

// unique reports whether T has only one invariant density for every value.
func (p perturbed) unique() bool {
	v := p.main.Variation()
	return p.centre.Error(v, ball.Exact(p.drift).Mul(ball.Exact(v)).Hi()) < 1
}

// Error is that of core.Amplifier. Each bound on ‖e‖ gives one on the variation after k·n steps, and so another on ‖e‖.
func (p perturbed) Error(variation, residual float64) float64 {
	bound := ball.Exact(variation).Mul(ball.Exact(0.5)).Hi()
	for range bootstraps {
		settled := ball.Exact(p.main.Variation()).Mul(ball.Exact(bound))
		k := max(rounds(p.main.A, variation, settled.Mid), 0)
		later := ball.Exact(p.main.A).PowInt(k).Mul(ball.Exact(variation)).Add(settled).Hi()
		moved := ball.Exact(p.drift).Mul(ball.Exact(later)).Add(ball.Exact(residual)).Hi()
		steps := ball.Exact(float64(k)).Mul(ball.Exact(float64(p.main.Iterate)))
		next := steps.Mul(ball.Exact(residual)).Add(ball.Exact(p.centre.Error(later, moved))).Hi()
		if !improves(next, bound) {
			break
		}
		bound = next
	}
	return bound
}
