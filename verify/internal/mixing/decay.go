package mixing

import (
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

const maxSteps = 20_000

// Decay bounds how fast L shrinks a function of mean 0 (Lemmas D4 to D6). The inequalities bound its variation, and so its
// distance from a step function on the grid; the powers of the coarse matrix P shrink that step function.
type Decay struct {
	Inequalities []Inequality // as Partition.Inequalities returns them
	Grid         proof.Grid
	Norms        []ball.Upper // C_0, …, C_N: C_i bounds Pⁱ on vectors of sum 0
	Drift        ball.Upper   // δ_box of Lemma U4, if the norms are those of a nearby map
}

// halfWidth bounds δ/2 + δ_box: what it costs, for each unit of variation, to take a step of P for one of L. Here δ is the
// widest cell; each edge is within 2⁻⁵⁴ of its fraction.
func (d Decay) halfWidth() ball.Upper {
	return ball.AtMost(0.5).Div(ball.AtLeast(float64(d.Grid))).Add(ball.AtMost(0x1p-54)).Add(d.Drift)
}

// Rate returns a ρ < 1 for which Lemma D5 holds.
func (d Decay) Rate() (ball.Upper, error) {
	rate := effort.LeastRate(d.holdsAt)
	if !(rate < 1 && d.holdsAt(rate)) {
		return ball.Unbounded(), proof.Fail("mixing", "no rate below 1 satisfies Lemma D5; after %d steps the norm of the coarse matrix is only known to be %s",
			len(d.Norms)-1, proof.Size(d.Norms[len(d.Norms)-1]))
	}
	return ball.AtMost(rate), nil
}

// holdsAt reports whether A + B·z ≤ ρⁿ and C_m·z + (δ/2)·(ρᵐ + Σ_(i<m) C_i·ρ^(m−1−i)) ≤ z·ρᵐ, for some z > 0 and m. Then the
// variation and the norm both decay at the rate ρ (Lemma D5). The variable y is that z, the ratio of the two bounds.
func (d Decay) holdsAt(rate float64) bool {
	rho, q := ball.Exact(rate), d.Inequalities[len(d.Inequalities)-1]
	y := ball.Exact(rho.PowInt(q.Iterate).Sub(q.A.Point()).Div(q.B.Point()).Lo().Float())
	power, sum, halfWidth := ball.Exact(1), ball.AtMost(0), d.halfWidth()
	for m := 1; m < len(d.Norms) && y.Sign() > 0 && rate > 0; m++ {
		power, sum = power.Mul(rho), sum.Times(rate).Add(d.Norms[m-1])
		if d.Norms[m].Mul(y.Hi()).Add(halfWidth.Mul(power.Hi().Add(sum))).Under(y.Mul(power).Lo()) {
			return true
		}
	}
	return false
}

// Error is that of core.Amplifier (Lemma D6). In t steps of L the error moves by at most t·residual, and what is left has the
// variation X_t and the norm Y_t of Lemma D4. The result is the least t·residual + Y_t.
func (d Decay) Error(variation, residual ball.Upper) ball.Upper {
	x, y := []ball.Upper{variation}, []ball.Upper{variation.Times(0.5)}
	best, halfWidth := y[0], d.halfWidth()
	for t := 1; t <= maxSteps && residual.Times(float64(t)).Beats(best); t++ {
		xt := ball.Unbounded()
		for _, q := range d.Inequalities {
			if r := q.Iterate; r <= t {
				xt = xt.Min(q.A.Mul(x[t-r]).Add(q.B.Mul(y[t-r])))
			}
		}
		yt, sum := y[t-1].Min(xt.Times(0.5)), xt
		for m := 1; m <= t && m < len(d.Norms); m++ {
			sum = sum.Add(d.Norms[m-1].Mul(x[t-m]))
			yt = yt.Min(d.Norms[m].Mul(y[t-m]).Add(halfWidth.Mul(sum)))
		}
		x, y = append(x, xt), append(y, yt)
		best = best.Min(residual.Times(float64(t)).Add(yt))
	}
	return best
}
