package tails

import (
	"cmp"
	"context"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/transfer"
)

// withTails is an equation in which the pieces of each tail's U carry the sum K over that tail.
type withTails struct {
	transfer.Equation
	sums map[*dynamics.Piece][]taylor.Model
}

// Residual is transfer.Residual for the transfer operator of the map (Lemma J4). What the equation carries must not depend on the
// piece.
func (m *Map) Residual(ctx context.Context, e transfer.Equation, goal float64) (ball.Upper, error) {
	shape, whole := e.Shape(), withTails{e, map[*dynamics.Piece][]taylor.Model{}}
	g := Summand{A: one, B: one, Lines: shape.Lines, Mesh: shape.Mesh, Cost: shape.Cost}
	g.Models = func(cell int, x taylor.Model, lines []taylor.Model) { e.Carried(nil, cell, x, lines) }
	all, err := proof.Each(ctx, len(m.Tails), 1, func(i int) sums { return m.Tails[i].Sum(ctx, g, sumTolerance(goal)) })
	if err != nil || slices.ContainsFunc(all, func(s sums) bool { return !s.finite() }) {
		return ball.Unbounded(), cmp.Or(err, proof.Fail("tail-sum", "the sum over the branches of a tail is not bounded"))
	}
	for i, t := range m.Tails {
		for _, p := range t.Outer.Pieces {
			whole.sums[p] = all[i]
		}
	}
	return transfer.Residual(ctx, m.operator(), whole, goal)
}

// operator has a term for each piece of the map, and for each piece of a tail's U.
func (m *Map) operator() transfer.Operator {
	l := transfer.Of(m.System)
	for _, t := range m.Tails {
		l = append(l, transfer.Of(t.Outer)...)
	}
	return l
}

// atPhase is a model of K at θ. It holds wherever θ lies in [0,1].
func atPhase(k, theta taylor.Model) taylor.Model {
	return taylor.Polynomial(k.Mid[:], theta.Add(theta).Sub(taylor.Constant(ball.Exact(1)))).Widen(ball.AtMost(k.Rad))
}

// onPhases contains K on a span of [0,1].
func onPhases(k taylor.Model, theta dynamics.Span) ball.Ball {
	return atPhase(k, taylor.Variable(theta.Lo, theta.Hi)).Range()
}

// Carried is that of transfer.Equation, as is CarriedRange.
func (e withTails) Carried(p *dynamics.Piece, cell int, x taylor.Model, lines []taylor.Model) {
	if e.sums[p] == nil {
		e.Equation.Carried(p, cell, x, lines)
	}
	for i, k := range e.sums[p] {
		lines[i] = atPhase(k, x)
	}
}

func (e withTails) CarriedRange(p *dynamics.Piece, x dynamics.Span, lines []ball.Ball) {
	if e.sums[p] == nil {
		e.Equation.CarriedRange(p, x, lines)
	}
	for i, k := range e.sums[p] {
		lines[i] = onPhases(k, x)
	}
}
