package mixing

import (
	"math"

	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// maxDecaySteps is the last t that Lemma D6 tries.
const maxDecaySteps = 20_000

// Bound holds what Lemmas D4 to D6 need.
type Bound struct {
	Inequalities
	Cells grid.Grid // the coarse grid
	Norms []float64 // C_0, …, C_N
	Drift float64   // δ_box of Lemma U4
}

// halfWidth is at least δ/2 + d.
func (b *Bound) halfWidth() float64 {
	return interval.AddUp(interval.MulUp(b.Cells.MaxWidth(), 0.5), b.Drift)
}

// Rate returns a ρ < 1 for which Lemma D5 holds, nearly the least, or false if there is none.
func (b *Bound) Rate() (float64, bool) {
	halfWidth := b.halfWidth()
	lo, hi := 0.0, 1-0x1p-12
	if !b.decaysAt(hi, halfWidth) {
		return 1, false
	}
	for range 20 {
		if mid := float64((lo + hi) / 2); b.decaysAt(mid, halfWidth) {
			hi = mid
		} else {
			lo = mid
		}
	}
	return hi, true
}

// decaysAt checks the two inequalities of Lemma D5, with y = (ρⁿ − A)/B.
func (b *Bound) decaysAt(rho, halfWidth float64) bool {
	main := b.Main()
	y := interval.DivDown(interval.SubDown(interval.Point(rho).PowInt(main.Iterate).Lo, main.A), main.B)
	if !(y > 0) {
		return false
	}
	power, sum := interval.Point(1), 0.0 // ρᵐ and Σ_(i<m) C_i·ρ^(m−1−i)
	for m := 1; m < len(b.Norms); m++ {
		power, sum = power.Scale(rho), interval.AddUp(interval.MulUp(sum, rho), b.Norms[m-1])
		need := interval.AddUp(interval.MulUp(b.Norms[m], y), interval.MulUp(halfWidth, interval.AddUp(power.Hi, sum)))
		if need <= interval.MulDown(y, power.Lo) {
			return true
		}
	}
	return false
}

// Decay is the recursion of Lemma D4: X[t] ≥ Var Lᵗg and Y[t] ≥ ‖Lᵗg‖, for a g of mean 0.
type Decay struct {
	X, Y      []float64
	bound     *Bound
	halfWidth float64
}

// Start begins Lemma D4 from Var g ≤ variation and ‖g‖ ≤ norm.
func (b *Bound) Start(variation, norm float64) *Decay {
	return &Decay{X: []float64{variation}, Y: []float64{norm}, bound: b, halfWidth: b.halfWidth()}
}

// Step appends the next X and Y, and returns Y. It uses only the inequalities whose iterate is at most
// window, which Lemma D9 needs; for Lemma D4 pass math.MaxInt.
func (d *Decay) Step(window int) float64 {
	t, norms := len(d.X), d.bound.Norms
	x := math.Inf(1)
	for _, q := range d.bound.Inequalities {
		if r := q.Iterate; r <= min(t, window) {
			x = min(x, interval.AddUp(interval.MulUp(q.A, d.X[t-r]), interval.MulUp(q.B, d.Y[t-r])))
		}
	}
	y, sum := min(d.Y[t-1], interval.MulUp(x, 0.5)), x
	for m := 1; m <= min(t, len(norms)-1); m++ {
		sum = interval.AddUp(sum, interval.MulUp(norms[m-1], d.X[t-m]))
		y = min(y, interval.AddUp(interval.MulUp(norms[m], d.Y[t-m]), interval.MulUp(d.halfWidth, sum)))
	}
	d.X, d.Y = append(d.X, x), append(d.Y, y)
	return y
}

// Error is Lemma D6: it bounds ‖e‖ by t·residual + Y_t, for an e of mean 0 with Var e ≤ variation and
// ‖Le − e‖ ≤ residual. It also returns the t that it used.
func (b *Bound) Error(variation, residual float64) (bound float64, steps int) {
	bound = interval.MulUp(variation, 0.5)
	decay := b.Start(variation, bound)
	for t := 1; t <= maxDecaySteps; t++ {
		accumulated := interval.MulUp(float64(t), residual)
		if !(accumulated < bound) {
			break
		}
		if total := interval.AddUp(accumulated, decay.Step(math.MaxInt)); total < bound {
			bound, steps = total, t
		}
	}
	return bound, steps
}
