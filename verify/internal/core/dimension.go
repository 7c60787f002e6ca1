package core

import (
	"context"
	"errors"
	"fmt"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

const dimensionHypotheses = "The images under F of different pieces are disjoint%s, ∂G/∂x is bounded, and log|∂G/∂y| is Lipschitz in y."

var dimensionTheorems = []string{
	"The entropy of the physical measure is the mean of log|T′| (the formulas of Rokhlin, and of Abramov and Rokhlin).",
	"The local dimension is the entropy times 1/χ_u + 1/|χ_s| (Steinberger, 2000, Theorem 1, as quoted in arXiv:1402.5918; Lemma M5 reduces this map to that form).",
}

// ProveDimension proves that the local dimension is 1 + χ_u/|χ_s|, and encloses that number (Theorem M3 and Lemma M4 of
// docs/mathematics/dimension.md).
func (p *Proved) ProveDimension(ctx context.Context, s *Stage) error {
	unstable, stable := p.Mean(claims.UnstableExponent), p.Mean(claims.StableExponent)
	if stable != nil {
		s.Ignore("correlation") // an estimate
	}
	if !p.System.HasFibre() || s.Withholds(claims.Dimension) || stable == nil && s.Format < 3 {
		return nil
	}
	found := Finding{Name: claims.Dimension}
	if unstable == nil || stable == nil {
		s.Record(found, errors.New("it needs both Lyapunov exponents, and one is not proved"))
		return nil
	}
	work.Doing(ctx, "the dimension")
	fibre, where := s.Fibre(), ""
	if s.err != nil {
		return s.err
	} else if s.Offers("fibre") {
		where = " over a smaller fibre that G keeps"
	}
	if err := p.System.ProveDimensionHypotheses(ctx, fibre); err != nil {
		s.Record(found, proof.Fail("dimension-hypotheses", "%v", err))
		return nil
	}
	dimension, err := p.Marginal.Dimension(ctx, p.System, unstable.Total(), stable.Along.Ball, stable.Across.Ball, s.Aim(claims.Dimension))
	found.Proved, found.Budget = formula.LimitsOf(dimension), p.DimensionBudget()
	if s.Record(found, err); p.Found(claims.Dimension) != nil {
		p.Hypotheses, p.Trusted = append(p.Hypotheses, fmt.Sprintf(dimensionHypotheses, where)), append(p.Trusted, dimensionTheorems...)
	}
	return nil
}

// Fibre returns the interval J over which the images are to be disjoint. Nothing is proved of it.
func (s *Stage) Fibre() dynamics.Span {
	if s.Offers("fibre") {
		table := s.Table("fibre", 1)
		if lo, hi := Column(s, table.Floats, "lo"), Column(s, table.Floats, "hi"); s.err == nil {
			return dynamics.Span{Lo: lo[0], Hi: hi[0]}
		}
	}
	return dynamics.Unit
}

// DimensionBudget weighs the budgets of the two exponents, which must be proved, as their quotient does.
func (p *Proved) DimensionBudget() draft.Budget {
	ratio := p.Mean(claims.UnstableExponent).Total().Mid / -p.Mean(claims.StableExponent).Total().Mid
	return p.Found(claims.UnstableExponent).Budget.Plus(ratio, p.Found(claims.StableExponent).Budget)
}
