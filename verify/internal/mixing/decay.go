package mixing

import (
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

const maxSteps = 20_000

// Decay holds what Lemmas D4 to D6 rest on.
type Decay struct {
	Inequalities []Inequality // as Partition.Inequalities returns them
	Grid         proof.Grid
	Norms        []float64 // C_0, …, C_N
	Drift        float64   // d of Lemma U4, if the norms are those of a nearby map
}

// halfWidth contains a bound on δ/2 + d. Each edge is within 2⁻⁵⁴ of its fraction.
func (d Decay) halfWidth() ball.Ball {
	return ball.Exact(0.5).Div(ball.Exact(float64(d.Grid))).Add(ball.Exact(0x1p-54)).Widen(d.Drift)
}

// product contains a·b.
func product(a, b float64) ball.Ball { return ball.Exact(a).Mul(ball.Exact(b)) }

// Rate returns a ρ < 1 for which Lemma D5 holds.
func (d Decay) Rate() (float64, error) {
	rate := effort.LeastRate(d.holdsAt)
	if !(rate < 1 && d.holdsAt(rate)) {
		return 0, proof.Fail("mixing", "no rate below 1 satisfies Lemma D5; after %d steps the norm of the coarse matrix is only known to be %s",
			len(d.Norms)-1, proof.Size(d.Norms[len(d.Norms)-1]))
	}
	return rate, nil
}

// holdsAt reports whether A + B·y ≤ ρⁿ and C_m·y + (δ/2)·(ρᵐ + Σ_(i<m) C_i·ρ^(m−1−i)) ≤ y·ρᵐ, for some y > 0 and m.
func (d Decay) holdsAt(rate float64) bool {
	rho, q := ball.Exact(rate), d.Inequalities[len(d.Inequalities)-1]
	y := rho.PowInt(q.Iterate).Sub(ball.Exact(q.A)).Div(ball.Exact(q.B)).Lo()
	power, sum := ball.Exact(1), ball.Exact(0)
	for m := 1; m < len(d.Norms) && y > 0 && rate > 0; m++ {
		power, sum = power.Mul(rho), sum.Mul(rho).Add(ball.Exact(d.Norms[m-1]))
		if product(d.Norms[m], y).Add(d.halfWidth().Mul(power.Add(sum))).Hi() <= ball.Exact(y).Mul(power).Lo() {
			return true
		}
	}
	return false
}

// Error is Lemma D6: the least t·residual + Y_t, with Lemma D4 started from X_0 = variation.
func (d Decay) Error(variation, residual float64) float64 {
	x, y := []float64{variation}, []float64{product(variation, 0.5).Hi()}
	best, halfWidth := y[0], d.halfWidth()
	for t := 1; t <= maxSteps && float64(t)*residual < best; t++ {
		xt := math.Inf(1)
		for _, q := range d.Inequalities {
			if r := q.Iterate; r <= t {
				xt = min(xt, product(q.A, x[t-r]).Add(product(q.B, y[t-r])).Hi())
			}
		}
		yt, sum := min(y[t-1], product(xt, 0.5).Hi()), ball.Exact(xt)
		for m := 1; m <= t && m < len(d.Norms); m++ {
			sum = sum.Add(product(d.Norms[m-1], x[t-m]))
			yt = min(yt, product(d.Norms[m], y[t-m]).Add(halfWidth.Mul(sum)).Hi())
		}
		x, y = append(x, xt), append(y, yt)
		best = min(best, product(float64(t), residual).Add(ball.Exact(yt)).Hi())
	}
	return best
}
