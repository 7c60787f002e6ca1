package variance

import (
	"cmp"
	"context"
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/mixing"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

// Constants holds what Lemmas V3 and V5 say of the map.
type Constants struct {
	amplifier   core.Amplifier // E
	v, gamma, z float64        // at least V, Γ and Z
}

// product contains the product of the factors.
func product(factors ...float64) ball.Ball {
	result := ball.Exact(1)
	for _, factor := range factors {
		result = result.Mul(ball.Exact(factor))
	}
	return result
}

// NewConstants checks the hypothesis of Lemma V3. The inequalities rise from the iterate 1, and the last has A < 1.
func NewConstants(ctx context.Context, inequalities []mixing.Inequality, amplifier core.Amplifier) (Constants, error) {
	last := inequalities[len(inequalities)-1]
	v, gap := last.Variation(), ball.Exact(1).Sub(ball.Exact(last.A))
	suffices := func(k float64) bool {
		return k >= 1 && ctx.Err() == nil && amplifier.Error(product(2, v).Hi(), ball.Exact(1).Div(ball.Exact(k)).Hi()) <= 1
	}
	k := guessK(suffices)
	if !suffices(k) {
		return Constants{}, cmp.Or(ctx.Err(),
			proof.Fail("variance-solvable", "the bound on errors is too weak to show that h − Lh = g has a solution (Lemma V3)"))
	}
	gamma := product(2, growthSum(inequalities)).Div(gap).Add(product(0.5, v, k)).Hi()
	z := product(2, v).Mul(product(4, float64(last.Iterate)).Div(gap).Add(ball.Exact(k))).Add(product(2, gamma)).Hi()
	return Constants{amplifier, v, gamma, z}, nil
}

// growthSum bounds M, the sum of the m_i.
func growthSum(inequalities []mixing.Inequality) float64 {
	m, sum := []float64{1}, ball.Exact(1)
	for i := 1; i < inequalities[len(inequalities)-1].Iterate; i++ {
		least := math.Inf(1)
		for _, q := range inequalities {
			if q.Iterate <= i {
				least = min(least, product(q.A, m[i-q.Iterate]).Add(product(0.5, q.B)).Hi())
			}
		}
		m, sum = append(m, least), sum.Add(ball.Exact(least))
	}
	return sum.Hi()
}
