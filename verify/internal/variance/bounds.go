package variance

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Bounds gives the errors in Lemmas V1 and V2, for one observable φ. It needs only the sizes of the stored functions and of
// their residuals, so it does not depend on the precision in which those are held.
type Bounds struct {
	Constants
	psi         survey
	w, tau, eta float64 // at least W, τ and η
}

// Size is what Bounds needs of a stored function.
type Size struct{ Mass, Sup, Variation float64 } // at least |∫q̃|, sup|q̃| and Var q̃

// Bounds proves that φ is of the kind that Lemma V5 admits.
func (c Constants) Bounds(ctx context.Context, phi mean.Function) (*Bounds, error) {
	s, err := newSurvey(ctx, phi)
	if err != nil {
		return nil, err
	}
	tails := s.tails.Hi()
	return &Bounds{
		Constants: c, psi: s,
		w:   product(1.5, c.gamma, c.v, s.variation.Hi()).Hi(),
		tau: product(4, cutOff, tails).Div(ball.Exact(3)).Hi(),
		eta: product(192, tails).Mul(product(cutOff, c.z).Sqrt()).Hi(),
	}, nil
}

// levels returns the a, b and D of Lemma V6, for the difference between a stored function and one whose variation is given.
func (b *Bounds) levels(ctx context.Context, norm, variation float64, stored Size) (lo, hi, outside ball.Ball) {
	_ = work.Spend(ctx, levelsCost*len(b.psi.tiles)) // the caller notices
	height := product(0.5, variation).Add(ball.Exact(stored.Sup))
	lo, hi, outside = mean.CutOff(b.psi.tiles, ignoredLength(norm, height.Mid))
	if outside = outside.Mul(height); !levelsPay(hi.Mid-lo.Mid, outside.Hi(), norm, b.psi.values) {
		return ball.Exact(b.psi.values.Lo()), ball.Exact(b.psi.values.Hi()), ball.Exact(0)
	}
	return lo, hi, outside
}

// Carried bounds δ less its residuals. The ball centre contains c, and rho ≥ |∫φf − c|, and epsilon ≥ ‖f − f̃‖.
func (b *Bounds) Carried(ctx context.Context, centre ball.Ball, rho, epsilon float64, density Size) float64 {
	lo, hi, outside := b.levels(ctx, epsilon, b.v, density)
	cut := ball.Exact(b.tau).Mul(product(0.5, b.v).Add(ball.Exact(density.Sup)))
	return product(max(hi.Sub(centre).Hi(), centre.Sub(lo).Hi()), epsilon).Add(outside).Add(cut).Add(ball.Exact(rho)).Hi()
}

// Solution is ε_h ≥ ‖h − h̃‖ of Lemma V1.
func (b *Bounds) Solution(delta float64, solution Size) float64 {
	variation := ball.Exact(b.w).Add(ball.Exact(solution.Variation)).Add(product(solution.Mass, b.v))
	if !variation.Add(ball.Exact(delta)).IsFinite() {
		return ball.Undefined().Hi()
	}
	return ball.Exact(b.amplifier.Error(variation.Hi(), delta)).Add(ball.Exact(solution.Mass)).Hi()
}

// Pairing bounds |∫ψq − ∫(φ − c)·q̃|, where q is h or some Lᵏg, and norm ≥ ‖q − q̃‖.
func (b *Bounds) Pairing(ctx context.Context, centre ball.Ball, norm float64, stored Size) float64 {
	lo, hi, outside := b.levels(ctx, norm, b.w, stored)
	lo, hi = lo.Sub(centre), hi.Sub(centre)
	clamped := hi.Sub(lo).Mul(product(0.5, norm)).Add(lo.Add(hi).Abs().Mul(product(0.5, stored.Mass)))
	return clamped.Add(outside).Add(product(b.tau, stored.Sup)).Hi()
}

// Tail is Lemma V5. From square ≥ σ²(ψ) it bounds |σ²(φ) − σ²(ψ)|, and from square ≥ C_0(ψ) each |C_k(φ) − C_k(ψ)|.
func (b *Bounds) Tail(square float64) float64 {
	eta := ball.Exact(b.eta)
	return ball.Exact(square).Sqrt().Mul(ball.Exact(2)).Add(eta).Mul(eta).Hi()
}
