package verify

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/proof"
)

// proveDimension follows docs/mathematics/dimension.md.
func (v *verifier) proveDimension(ctx context.Context, s *stage) error {
	for _, o := range v.problem.Observables {
		s.enclosure("observable."+o.Name, v.measure.Observable(ctx, o.Formula), "the mean of the observable "+o.Name+" under the physical measure")
	}
	exponents := v.measure.Exponents(ctx)
	s.enclosure("lyapunov.unstable", exponents.Unstable, "the unstable Lyapunov exponent, the mean of log|T′|")
	if !v.problem.HasFibre() {
		return nil
	}
	s.enclosure("lyapunov.stable", exponents.Stable, "the stable Lyapunov exponent, the mean of log|∂G/∂y|")
	delete(s.unused, "file "+s.Stage.TablePath("correlation")) // an estimate, on which nothing rests

	if reason, withheld := s.Withheld["dimension"]; withheld {
		delete(s.unused, "withheld claim dimension")
		v.Withheld = map[string]string{"dimension": reason}
		return nil
	}
	if err := v.measure.System.ProveDimensionHypotheses(); err != nil {
		return proof.Fail("dimension-hypotheses", "%v", err)
	}
	s.enclosure("dimension", v.measure.Dimension(ctx, exponents), "the local dimension of the physical measure, at almost every point")
	v.Hypotheses, v.Trusted = append(v.Hypotheses, dimensionHypotheses), append(v.Trusted, dimensionTheorems...)
	return nil
}
