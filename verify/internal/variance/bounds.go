package variance

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Bounds gives the error terms of Lemmas V1 and V2, for one observable φ. It needs only the sizes of the stored functions
// and of their residuals, so it does not depend on the precision in which those are held. Its fields bound the variation
// of h and of every Lᵏg (w, X_h), and how far the cut-off φ° is from φ: in L¹ (tau, ε_cut), and in the
// standard deviation of its sums (eta, σ_cut).
type Bounds struct {
	Constants
	psi         survey
	w, tau, eta ball.Upper // X_h, ε_cut and σ_cut
}

// Size is what Bounds needs of a stored function q̃.
type Size struct{ Mass, Sup, Variation ball.Upper } // |∫q̃|, sup|q̃| and Var q̃

// Bounds surveys φ. It fails unless φ is Lipschitz away from the ends of its segments, and grows slowly enough at those
// for Lemma V5.
func (c Constants) Bounds(ctx context.Context, phi mean.Function) (*Bounds, error) {
	s, err := newSurvey(ctx, phi)
	if err != nil {
		return nil, err
	}
	return c.boundsOf(s), nil
}

func (c Constants) boundsOf(s survey) *Bounds {
	return &Bounds{
		Constants: c, psi: s,
		w:   c.gamma.Mul(c.v).Mul(s.variation).Times(1.5),
		tau: s.tails.Times(4 * cutOff).Div(ball.AtLeast(3)),
		eta: s.tails.Times(192).Mul(c.z.Times(cutOff).Sqrt()),
	}
}

// levels prepares to integrate φ° against an error e, the difference between a function of this variation and its stored
// guess, with ‖e‖ ≤ norm. It chooses the levels between which φ° mostly lies, the a and b of Lemma V6, and bounds what the
// parts of φ° outside them add to the integral.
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

// Carried bounds the part of ‖g − g̃_0‖ that no better witness could remove: what comes from the error of the density,
// epsilon ≥ ‖f − f̃‖, from that of the mean, rho ≥ |∫φf − c| for a c in centre, and from the cut-off. Adding the residuals
// gives ε_g.
func (b *Bounds) Carried(ctx context.Context, centre ball.Ball, rho, epsilon ball.Upper, density Size) ball.Upper {
	lo, hi, outside := b.levels(ctx, epsilon, b.v, density)
	farthest := hi.Sub(centre).Hi().Max(centre.Sub(lo).Hi())
	return farthest.Mul(epsilon).Add(outside).Add(b.tau.Mul(mean.Height(b.v, density.Sup))).Add(rho)
}

// Solution bounds ‖h − h̃‖, the ε_h of Lemma V1. The error e = h − h̃ has ‖e − Le‖ ≤ delta, which is ε_g, and the
// amplifier turns that into a bound on ‖e‖.
func (b *Bounds) Solution(delta ball.Upper, solution Size) ball.Upper {
	variation := b.w.Add(solution.Variation).Add(solution.Mass.Mul(b.v))
	if !variation.Add(delta).IsFinite() {
		return ball.Unbounded()
	}
	return b.amplifier.Error(variation, delta).Add(solution.Mass)
}

// Pairing bounds the error of taking ∫(φ − c)·q̃, which can be computed, for ∫φ°q, which is wanted. Here q is h or some
// Lᵏg, q̃ is its stored guess, and norm ≥ ‖q − q̃‖ (Lemma V6).
func (b *Bounds) Pairing(ctx context.Context, centre ball.Ball, norm ball.Upper, stored Size) ball.Upper {
	lo, hi, outside := b.levels(ctx, norm, b.w, stored)
	lo, hi = lo.Sub(centre), hi.Sub(centre)
	clamped := hi.Sub(lo).Mag().Mul(norm).Add(lo.Add(hi).Mag().Mul(stored.Mass)).Times(0.5)
	return clamped.Add(outside).Add(b.tau.Mul(stored.Sup))
}

// Tail bounds what the cut-off changes (Lemma V5). Given square ≥ σ²(φ°), it bounds the change of the variance. Given
// square ≥ Cov_0(φ°), it bounds that of every autocovariance.
func (b *Bounds) Tail(square ball.Upper) ball.Upper {
	return square.Sqrt().Times(2).Add(b.eta).Mul(b.eta)
}
