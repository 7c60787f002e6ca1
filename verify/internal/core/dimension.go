package core

import (
	"context"
	"fmt"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// The stage dimension, as in docs/mathematics/dimension.md.

const dimensionHypotheses = "The images under F of different pieces are disjoint%s, ∂G/∂x is bounded, and log|∂G/∂y| is Lipschitz in y."

var dimensionTheorems = []string{
	"The entropy of the physical measure is the mean of log|T′| (the formulas of Rokhlin, and of Abramov and Rokhlin).",
	"The local dimension is the entropy times 1/χ_u + 1/|χ_s| (Steinberger, 2000, Theorem 1, as quoted in arXiv:1402.5918; Lemma M5 reduces this map to that form).",
}

// Measure returns what has been proved about the physical measure.
func (p *Proved) Measure() *mean.Measure {
	return &mean.Measure{System: p.System, Marginal: p.Marginal, Across: p.Across}
}

// ProveObservables is Lemmas M1 and M2 for each observable. A mean also lies within the limits of its function.
func (p *Proved) ProveObservables(ctx context.Context, s *Stage) error {
	for _, o := range p.Problem.Observables {
		name := claims.Observable(o.Name)
		work.Doing(ctx, name)
		phi := mean.Function(p.System.Parts(ctx, o.Formula))
		value, err := p.Measure().Mean(ctx, phi, mean.Goal{Claim: name, Width: s.Width(name)})
		s.Know(name, phi.Limits().Within(o.Formula.Limits(dynamics.Unit.Ball(), dynamics.Unit.Ball())))
		if s.Enclosure(name, value, err); s.err != nil {
			return s.err
		}
		p.Means[o.Name] = value
	}
	return nil
}

// ProveDimension proves the Lyapunov exponents, and the dimension unless it is withheld.
func (p *Proved) ProveDimension(ctx context.Context, s *Stage) error {
	work.Doing(ctx, "the Lyapunov exponents")
	m := p.Measure()
	goal := func(name string) mean.Goal { return mean.Goal{Claim: name, Width: s.Width(name)} }
	unstable, err := m.Mean(ctx, m.Expansion(), goal(claims.UnstableExponent))
	if s.Enclosure(claims.UnstableExponent, unstable, err); s.err != nil || !p.System.HasFibre() {
		return s.err
	}
	if p.Problem.Centre != nil && s.Withholds(claims.StableExponent) { // over a range, a function of y need not be served
		s.Withholds(claims.Dimension)
		return nil
	}
	stable, err := m.Average(ctx, m.Contraction(), goal(claims.StableExponent))
	if s.Enclosure(claims.StableExponent, stable.Total(), err); s.err != nil {
		return s.err
	}
	s.Ignore("correlation") // an estimate
	if s.Withholds(claims.Dimension) {
		return nil
	}

	work.Doing(ctx, "the dimension")
	fibre, where := dynamics.Unit, ""
	if s.Offers("fibre") {
		table := s.Table("fibre", 1)
		lo, hi := Column(s, table.Floats, "lo"), Column(s, table.Floats, "hi")
		if s.err != nil {
			return s.err
		}
		fibre, where = dynamics.Span{Lo: lo[0], Hi: hi[0]}, " over a smaller fibre that G keeps"
	}
	if err := p.System.ProveDimensionHypotheses(ctx, fibre); err != nil {
		return proof.Fail("dimension-hypotheses", "%v", err)
	}
	dimension, err := m.Dimension(ctx, unstable, stable, s.Width(claims.Dimension))
	s.Enclosure(claims.Dimension, dimension, err)
	p.Hypotheses, p.Trusted = append(p.Hypotheses, fmt.Sprintf(dimensionHypotheses, where)), append(p.Trusted, dimensionTheorems...)
	return s.err
}
