package tails

import (
	"context"
	"fmt"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/growth"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// Lemma J9. If φ = a(u) + b(n) + c(θ) on a tail, the sum of exp(φ)·g over its branches is exp c(θ) times the K of Lemma J3, for
// A = exp a·|H′| and B = exp b/|Step|.

// Weight is that of growth.Tails, as is Sums.
func (p *Prover) Weight(ctx context.Context, o problem.Observable) (func(*dynamics.Piece, exact.Number) *formula.Expr, error) {
	phi, err := p.Map.observable(ctx, o, asTerms)
	for _, t := range p.Map.Tails {
		if _, failed := t.exponential(phi.on(t), origin); err == nil {
			err = failed
		}
	}
	return func(piece *dynamics.Piece, s exact.Number) *formula.Expr {
		e := o.On(piece.Branch).WithoutStairs()
		if parts := phi.byPiece[piece]; len(parts) == 1 {
			e = parts[0].Formula
		}
		return formula.Sub(e, formula.Constant(s)).Exponential()
	}, err
}

// exponential returns exp(φ − s) as one product, which is what K sums.
func (t *Tail) exponential(terms []term, s exact.Number) (weight product, err error) {
	zero := formula.Constant(origin)
	exponents := product{t.H.DX().LogAbs(), formula.Sub(formula.Constant(s.Neg()), t.Step.LogAbs()), zero}
	for _, term := range terms {
		place, factor, found := term.alone()
		if !found {
			return weight, fmt.Errorf("for x in %s, where the branches pile up, the observable must be a sum of a function of x, one of the digit, "+
				"and one of T, as log|T'| is", t.Place(t.Hull()))
		}
		exponents[place] = formula.Add(exponents[place], factor)
	}
	for place, exponent := range exponents {
		weight[place] = exponent.Exponential()
	}
	return weight, nil
}

func (p *Prover) Sums(ctx context.Context, o problem.Observable, s exact.Number, g *piecewise.Function, cells []dynamics.Span, tolerance float64) (all []growth.Sum, err error) {
	phi, err := p.Map.observable(ctx, o, asTerms)
	if err != nil {
		return nil, err
	}
	for _, t := range p.Map.Tails {
		weight, err := t.exponential(phi.on(t), s)
		if err != nil {
			return nil, err
		}
		summand := summandOf(g, weight[ofDistance], weight[ofDigit])
		summand.Lines, summand.Mesh, summand.Models = 2, cells, func(cell int, x taylor.Model, lines []taylor.Model) {
			lines[0], lines[1] = g.Compose(cell, x), taylor.Constant(ball.Exact(1))
		}
		c, total, layers := mean.Function(t.Outer.Parts(ctx, weight[ofPhase])), make(sums, 2), []growth.Layer{}
		for group := range slices.Chunk(t.layers(ctx, summand, sumTolerance(tolerance)), layersPerSource) {
			u, size := group[0].u, ball.AtMost(0)
			for _, l := range group {
				total.add(l.sums)
				u, size = u.Join(l.u), size.Add(l.sums[1].Range().Mag())
			}
			layers = append(layers, growth.Layer{Span: t.place(u), Weight: size.Mul(valuesOf(c, dynamics.Unit).Mag())})
		}
		if !total.finite() || !valuesOf(c, dynamics.Unit).IsFinite() {
			return nil, fmt.Errorf("the sum of exp φ over the branches that pile up for x in %s is not proved to be finite; "+
				"if it is infinite, so is the pressure", t.Place(t.Hull()))
		}
		for _, piece := range t.Outer.Pieces {
			all = append(all, growth.Sum{
				Piece: piece, Layers: layers,
				Model:  func(theta taylor.Model) taylor.Model { return modelOf(c, theta).Mul(atPhase(total[0], theta)) },
				Values: func(theta dynamics.Span) ball.Ball { return valuesOf(c, theta).Mul(onPhases(total[0], theta)) },
			})
		}
	}
	return all, nil
}
