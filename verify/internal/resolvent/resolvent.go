// Package resolvent proves that T has only one invariant density, and turns residuals into errors, whether or not T mixes.
// It solves u − Lu = h roughly for a few steps h, and lets the Lasota-Yorke inequality do the rest. It follows
// docs/mathematics/resolvent.md.
package resolvent

import (
	"context"
	"errors"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/mixing"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// The limits on the witness.
const (
	maxCells   = 1 << 18
	maxEntries = 1 << 23 // cells × pieces
)

// Prover adds the bound on the resolvent to what is proved.
type Prover struct{ *core.Proved }

// Prove adds an Amplifier, if the run has the witness.
func (p Prover) Prove(ctx context.Context, s *core.Stage) error {
	if !s.Offers("resolvent") {
		return nil
	}
	work.Doing(ctx, "the bound on the resolvent")
	table := s.Table("resolvent", maxCells)
	groups, lo, hi := core.Column(s, table.Ints, "group"), core.Column(s, table.Floats, "lo"), core.Column(s, table.Floats, "hi")
	if s.Err() != nil {
		return s.Err()
	}
	mesh, err := proof.Tiling("resolvent-mesh", lo, hi)
	if err != nil {
		return err
	}
	if len(mesh)*len(p.Centre.Pieces) > maxEntries {
		return proof.Fail("resolvent-size", "cells × pieces = %d is past the limit of %d", len(mesh)*len(p.Centre.Pieces), maxEntries)
	}
	tests := []float64{0}
	for i, cell := range mesh {
		if i+1 == len(mesh) || groups[i+1] != groups[i] {
			tests = append(tests, cell.Hi)
		}
	}
	b, err := newBound(ctx, p.Centre, p.Inequalities, mesh, tests)
	if err != nil {
		return err
	}
	return p.AddAmplifier(b)
}

// bound holds what Lemma R4 rests on.
type bound struct {
	main  mixing.Inequality
	v     ball.Ball // V = B/(1 − A)
	moved ball.Ball // c, with Var(Lg − g) ≤ c·Var g
	gain  ball.Ball // K
}

// newBound is Lemma R3. The test points rise from 0 to 1, and are edges of the mesh.
func newBound(ctx context.Context, s *dynamics.System, inequalities []mixing.Inequality, mesh []dynamics.Span, tests []float64) (*bound, error) {
	one, half := ball.Exact(1), ball.Exact(0.5)
	first, main := inequalities[0], inequalities[len(inequalities)-1]
	b := &bound{main: main, v: ball.Exact(main.Variation()), moved: one.Add(ball.Exact(first.A)).Add(ball.Exact(first.B).Mul(half))}
	spacing := 0.0
	for i, a := range tests[1:] {
		spacing = max(spacing, dynamics.Span{Lo: tests[i], Hi: a}.Width())
	}
	gap := ball.Exact(spacing).Mul(half)
	slack := one.Sub(b.v.Mul(gap)).Lo()
	if !(slack > 0) {
		return nil, proof.Fail("resolvent-spacing", "the test points are up to %.3g apart, and must be closer than 2(1 − A)/B = %.3g", spacing, 2/b.v.Mid)
	}
	most, err := solveTests(ctx, s, mesh, tests[1:len(tests)-1], spacing, slack/b.v.Mid)
	if err != nil && !errors.Is(err, errGivenUp) {
		return nil, err
	}
	eta, x := gap.Add(ball.Exact(most.residual)), one.Add(b.moved.Mul(ball.Exact(most.variation)))
	room := one.Sub(b.v.Mul(eta))
	steps, shrink := b.after(effort.RoundsToShrink(main.A, tailShare*room.Mid/x.Mid))
	if room = room.Sub(shrink.Mul(x)); err != nil || !(room.Lo() > 0) {
		return nil, proof.Fail("resolvent", "T is not proved to have only one invariant density: Lemma R3 needs residuals below %.3g at the test points, and one is %s",
			slack/b.v.Mid, proof.Size(most.residual))
	}
	b.gain = ball.Exact(most.norm).Add(steps.Mul(eta)).Div(room)
	return b, nil
}

// after returns k·n and Aᵏ, with k raised to 0 if it is less.
func (b *bound) after(k int) (steps, shrink ball.Ball) {
	k = max(k, 0)
	return ball.Exact(float64(k)).Mul(ball.Exact(float64(b.main.Iterate))), ball.Exact(b.main.A).PowInt(k)
}

// Error is Lemma R4: ‖e‖ ≤ (k·n + K·V)·residual + K·Aᵏ·c·variation.
func (b *bound) Error(variation, residual float64) float64 {
	rough := b.gain.Mul(b.moved).Mul(ball.Exact(variation))
	steps, shrink := b.after(bestRounds(b.main, residual/rough.Mid))
	return steps.Add(b.gain.Mul(b.v)).Mul(ball.Exact(residual)).Add(shrink.Mul(rough)).Hi()
}
