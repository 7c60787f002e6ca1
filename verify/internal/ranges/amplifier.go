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
	drift  ball.Upper        // δ_box: ‖(L_p − L_0)g‖ ≤ drift·Var g
}

// unique reports whether T has only one invariant density for every value.
func (p perturbed) unique() bool {
	v := p.main.Variation()
	return p.centre.Error(v, p.drift.Mul(v)).Below(1)
}

// Error is that of core.Amplifier. Each bound on ‖e‖ gives one on the variation after k·n steps, and so another on ‖e‖.
func (p perturbed) Error(variation, residual ball.Upper) ball.Upper {
	bound := variation.Times(0.5)
	for range bootstraps {
		settled := p.main.Variation().Mul(bound)
		steps, shrink := p.main.After(rounds(p.main.A, variation, settled))
		later := shrink.Mul(variation).Add(settled)
		next := steps.Mul(residual).Add(p.centre.Error(later, p.drift.Mul(later).Add(residual)))
		if !improves(next, bound) {
			break
		}
		bound = next
	}
	return bound
}
