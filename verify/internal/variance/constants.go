package variance

import (
	"cmp"
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/mixing"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

// Constants holds what Lemmas V3 and V5 say of the map.
type Constants struct {
	amplifier   core.Amplifier // E
	v, gamma, z ball.Upper     // V, Γ and Z
}

// NewConstants checks the hypothesis of Lemma V3. The inequalities rise from the iterate 1, and the last has A < 1.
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

// growthSum bounds M, the sum of the m_i.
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
