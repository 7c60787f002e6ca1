// Package resolvent proves that T has only one invariant density, and turns residuals into errors, whether or not T mixes.
// It solves u − Lu = h roughly for a few steps h, and lets the Lasota-Yorke inequality do the rest. It follows
// docs/mathematics/resolvent.md.
package resolvent

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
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
	v     ball.Upper // V = B/(1 − A)
	moved ball.Upper // c, with Var(Lg − g) ≤ c·Var g
	gain  ball.Upper // K: u − Lu = g has a solution with ‖u‖ ≤ K·Var g
}

// newBound finds the bound K on the resolvent, from rough solutions at the test points (Lemma R3).
// The test points rise from 0 to 1, and are edges of the mesh.
func newBound(ctx context.Context, s *dynamics.System, inequalities []mixing.Inequality, mesh []dynamics.Span, tests []float64) (*bound, error) {
	one := ball.AtMost(1)
	first, main := inequalities[0], inequalities[len(inequalities)-1]
	b := &bound{main: main, v: main.Variation(), moved: one.Add(first.A).Add(first.B.Times(0.5))}
	var spacing ball.Upper
	for i, a := range tests[1:] {
		spacing = spacing.Max(dynamics.Span{Lo: tests[i], Hi: a}.Length().Hi())
	}
	gap := spacing.Times(0.5)
	slack := b.v.Mul(gap).Complement()
	if !slack.Above(0) {
		return nil, proof.Fail("resolvent-spacing", "the test points are up to %.3g apart, and must be closer than 2(1 − A)/B = %.3g", spacing.Float(), 2/b.v.Float())
	}
	limit := slack.Float() / b.v.Float()
	most, err := solveTests(ctx, s, mesh, tests[1:len(tests)-1], spacing.Float(), limit)
	if err != nil {
		return nil, err
	}
	eta, x := gap.Add(most.residual), one.Add(b.moved.Mul(most.variation))
	room := b.v.Mul(eta).Complement()
	steps, shrink := main.After(tailRounds(main, room, x))
	if room = room.Sub(shrink.Mul(x)); !room.Above(0) {
		return nil, proof.Fail("resolvent", "T is not proved to have only one invariant density: Lemma R3 needs residuals below %.3g at the test points, and one is %s",
			limit, proof.Size(most.residual))
	}
	b.gain = most.norm.Add(steps.Mul(eta)).Div(room)
	return b, nil
}

// Error is Lemma R4: ‖e‖ ≤ (k·n + K·V)·residual + K·Aᵏ·c·variation.
func (b *bound) Error(variation, residual ball.Upper) ball.Upper {
	rough := b.gain.Mul(b.moved).Mul(variation)
	steps, shrink := b.main.After(bestRounds(b.main, residual, rough))
	return steps.Add(b.gain.Mul(b.v)).Mul(residual).Add(shrink.Mul(rough))
}
