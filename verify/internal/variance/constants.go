package variance

import (
	"cmp"
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/mixing"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

// Constants holds what depends on the map alone. V bounds the variation of the density. Γ bounds the factor by which
// solving Poisson's equation, or any power of L, can raise a variation (Lemma V3). Γ′ enters the price of the cut-off
// (Lemma V5).
type Constants struct {
	amplifier   core.Amplifier // E: turns a residual into an error
	v, gamma, z ball.Upper     // V, Γ and Γ′
}

// NewConstants proves that Poisson's equation can be solved (Lemma V3). For that it finds a K_E such that a function of
// variation 2V and residual 1/K_E has a norm of at most 1. The inequalities rise from the iterate 1, and the last has
// A < 1.
func NewConstants(ctx context.Context, inequalities []mixing.Inequality, amplifier core.Amplifier) (Constants, error) {
	last := inequalities[len(inequalities)-1]
	v, gap := last.Variation(), last.A.Complement()
	suffices := func(k float64) bool {
		return k >= 1 && ctx.Err() == nil && amplifier.Error(v.Times(2), ball.AtMost(1).Div(ball.AtLeast(k))).AtMost(1)
	}
	k := guessK(suffices)
	if !suffices(k) {
		return Constants{}, cmp.Or(ctx.Err(),
			proof.Fail("variance-solvable", "the bound on errors is too weak to show that h − Lh = g has a solution (Lemma V3)"))
	}
	gamma := growthSum(inequalities).Times(2).Div(gap).Add(v.Times(0.5 * k))
	z := ball.AtMost(4 * float64(last.Iterate)).Div(gap).Add(ball.AtMost(k)).Mul(v).Add(gamma).Times(2)
	return Constants{amplifier, v, gamma, z}, nil
}

// growthSum bounds m_0 + … + m_(n−1), where m_i bounds the factor by which i steps of L can raise a variation, and n is
// the last iterate.
func growthSum(inequalities []mixing.Inequality) ball.Upper {
	m := []ball.Upper{ball.AtMost(1)}
	for i := 1; i < inequalities[len(inequalities)-1].Iterate; i++ {
		least := ball.Unbounded()
		for _, q := range inequalities {
			if q.Iterate <= i {
				least = least.Min(q.A.Mul(m[i-q.Iterate]).Add(q.B.Times(0.5)))
			}
		}
		m = append(m, least)
	}
	return ball.Total(m)
}
