// Package noise is the extension for a map with additive noise. It follows docs/mathematics/noise.md.
//
// One step takes x to T(x) + ξ, folded back into [0,1], and takes a density g to Pg. Whatever T is, Pg has a variation of at
// most κ·‖g‖: a Lasota-Yorke inequality with A = 0. A small set gives the amplifier. With those two, and a way to bound
// residuals in P, the core proves the density and the means, and package variance the variances, as they do without noise.
package noise

import (
	"context"
	"fmt"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/mixing"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// farthest limits the values of T and the noise, in lengths of the interval.
const farthest = 1 << 10

// Prover proves what the density of a map with noise needs.
type Prover struct{ *core.Proved }

// Prove is a step of the stage measure. It proves the hypotheses, the inequality (Lemma N1) and the amplifier (Lemmas N2
// and N3), all for every value in the ranges.
func (p Prover) Prove(ctx context.Context, s *core.Stage) (err error) {
	if p.System, err = dynamics.Laps(ctx, p.Problem); err != nil {
		return proof.Fail("hypotheses", "%v", err)
	}
	noise := law{p.Problem.Noise}
	if err := noise.proveFits(p.System); err != nil {
		return err
	}
	work.Doing(ctx, "the time to reach the small set")
	wait, err := proveWait(ctx, s, p.System, noise)
	if err != nil {
		return err
	}
	p.Inequalities = []mixing.Inequality{{Iterate: 1, B: noise.variation()}}
	p.Amplifiers = append(p.Amplifiers, regeneration{wait})
	p.Hypotheses = append(p.Hypotheses,
		fmt.Sprintf("T is twice differentiable, and monotone or constant, on each of its %d pieces.", len(p.System.Pieces)),
		"With the noise, T has exactly one stationary probability measure, and that has a density f.")
	return p.chooseStep(ctx)
}

// chooseStep sets the operator whose residuals are bounded: with ranges, that of their centre.
func (p Prover) chooseStep(ctx context.Context) (err error) {
	centre := p.Problem
	if p.Centre = p.System; len(p.Problem.Ranges) > 0 {
		centre, p.Box = p.Problem.Centre, box(p)
		if p.Centre, err = dynamics.Laps(ctx, centre); err != nil {
			return proof.Fail("range-centre", "at the centre of the ranges: %v", err)
		}
	}
	p.Step = stepOf(p.Centre, law{centre.Noise})
	return nil
}

// proveFits checks the limit on sizes, and without a boundary that no point leaves [0,1].
func (n law) proveFits(s *dynamics.System) error {
	if !n.reach().Ball().Mag().AtMost(farthest) || !n.height().IsFinite() {
		return proof.Fail("noise-size", "the noise is not proved to have a width, and to stay within %d lengths of the interval", farthest)
	}
	for _, p := range s.Pieces {
		if !p.ImageHull().Ball().Mag().AtMost(farthest) {
			return proof.Fail("noise-size", "T is not proved to stay within %d lengths of the interval, for x in %s", farthest, p.Place(p.Hull()))
		}
		for _, y := range []exact.Number{p.Lo.Image, p.Hi.Image} {
			if n.Boundary == problem.Unstated && (!y.Add(n.Lo).NonNegative() || !exact.Int(1).Sub(y.Add(n.Hi)).NonNegative()) {
				return proof.Fail("noise-boundary", `T with the noise is not proved to stay in the interval, for x in %s; `+
					`add boundary = "wrap" or boundary = "reflect" to [noise]`, p.Place(p.Hull()))
			}
		}
	}
	return nil
}

// regeneration is Lemma N2, for a chain whose mean time to regenerate is at most wait from every point.
type regeneration struct{ wait ball.Upper }

// Error is that of core.Amplifier.
func (r regeneration) Error(_, residual ball.Upper) ball.Upper {
	return r.wait.Times(1.5).Sub(ball.AtLeast(0.5)).Mul(residual)
}

// StateSign says in words what sign the accepted claim on the exponent shows.
func StateSign(p *core.Proved) {
	switch lo, hi, err := p.Claims[claims.Exponent].Rats(); {
	case err != nil:
	case lo.Sign() > 0:
		p.Hypotheses = append(p.Hypotheses, "The Lyapunov exponent is positive: along almost every noisy orbit, the size of the product of the slopes grows exponentially.")
	case hi.Sign() < 0:
		p.Hypotheses = append(p.Hypotheses, "The Lyapunov exponent is negative: along almost every noisy orbit, the size of the product of the slopes shrinks exponentially.")
	}
}
