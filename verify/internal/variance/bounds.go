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
	w, tau, eta ball.Upper // W, τ and η
}

// Size is what Bounds needs of a stored function.
type Size struct{ Mass, Sup, Variation ball.Upper } // |∫q̃|, sup|q̃| and Var q̃

// Bounds proves that φ is of the kind that Lemma V5 admits.
func (c Constants) Bounds(ctx context.Context, phi mean.Function) (*Bounds, error) {
	s, err := newSurvey(ctx, phi)
	if err != nil {
		return nil, err
	}
	return &Bounds{
		Constants: c, psi: s,
		w:   c.gamma.Mul(c.v).Mul(s.variation).Times(1.5),
		tau: s.tails.Times(4 * cutOff).Div(ball.AtLeast(3)),
		eta: s.tails.Times(192).Mul(c.z.Times(cutOff).Sqrt()),
	}, nil
}

// levels returns the a, b and D of Lemma V6, for the difference between a stored function and one whose variation is given.
func (b *Bounds) levels(ctx context.Context, norm, variation ball.Upper, stored Size) (lo, hi ball.Ball, outside ball.Upper) {
	_ = work.Spend(ctx, levelsCost*len(b.psi.tiles)) // the caller notices
	height := mean.Height(variation, stored.Sup)
	lo, hi, outside = mean.CutOff(b.psi.tiles, norm, height)
	if outside = outside.Mul(height); !levelsPay(hi.Mid-lo.Mid, outside, norm, b.psi.values) {
		least, greatest := b.psi.values.Ends()
		return ball.Exact(least), ball.Exact(greatest), ball.AtMost(0)
	}
	return lo, hi, outside
}

// Carried bounds δ less its residuals. The ball centre contains c, and rho ≥ |∫φf − c|, and epsilon ≥ ‖f − f̃‖.
func (b *Bounds) Carried(ctx context.Context, centre ball.Ball, rho, epsilon ball.Upper, density Size) ball.Upper {
	lo, hi, outside := b.levels(ctx, epsilon, b.v, density)
	farthest := hi.Sub(centre).Hi().Max(centre.Sub(lo).Hi())
	return farthest.Mul(epsilon).Add(outside).Add(b.tau.Mul(mean.Height(b.v, density.Sup))).Add(rho)
}

// Solution is ε_h ≥ ‖h − h̃‖ of Lemma V1.
func (b *Bounds) Solution(delta ball.Upper, solution Size) ball.Upper {
	variation := b.w.Add(solution.Variation).Add(solution.Mass.Mul(b.v))
	if !variation.Add(delta).IsFinite() {
		return ball.Unbounded()
	}
	return b.amplifier.Error(variation, delta).Add(solution.Mass)
}

// Pairing bounds |∫ψq − ∫(φ − c)·q̃|, where q is h or some Lᵏg, and norm ≥ ‖q − q̃‖.
func (b *Bounds) Pairing(ctx context.Context, centre ball.Ball, norm ball.Upper, stored Size) ball.Upper {
	lo, hi, outside := b.levels(ctx, norm, b.w, stored)
	lo, hi = lo.Sub(centre), hi.Sub(centre)
	clamped := hi.Sub(lo).Mag().Mul(norm).Add(lo.Add(hi).Mag().Mul(stored.Mass)).Times(0.5)
	return clamped.Add(outside).Add(b.tau.Mul(stored.Sup))
}

// Tail is Lemma V5. From square ≥ σ²(ψ) it bounds |σ²(φ) − σ²(ψ)|, and from square ≥ C_0(ψ) each |C_k(φ) − C_k(ψ)|.
func (b *Bounds) Tail(square ball.Upper) ball.Upper {
	return square.Sqrt().Times(2).Add(b.eta).Mul(b.eta)
}
