package tails

import (
	"context"
	"fmt"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// Lemma J7. On a tail, the integral of A(u)·B(n)·C(θ)·g is that of C·K over the phases, where K is the sum of Lemma J3.

// integral contains ∫φg, and returns tiles for Lemma M1. The tolerance sets the effort.
func (phi function) integral(ctx context.Context, g *piecewise.Function, tolerance float64) (ball.Ball, []mean.Tile, error) {
	total, tiles, err := mean.Integral(ctx, phi.parts, g, tolerance)
	var onTail *formula.Expr // in u and y, with the range of C in the place of each C
	for i := 0; i < len(phi.terms) && err == nil; i++ {
		t := phi.terms[i]
		share, c := t.integral(ctx, g, tolerance)
		if total = total.Add(share); !share.Add(c).IsFinite() {
			err = fmt.Errorf("the function is not proved to be defined and integrable for x in %s, where the branches pile up; "+
				"there each of its terms must be integrable, and any factor that holds T must be bounded", t.Place(t.Hull()))
		}
		if values := formula.Mul(t.inDistance(t.product[ofDistance], t.product[ofDigit]), formula.Constant(exact.Unknown(c))); onTail == nil {
			onTail = values
		} else {
			onTail = formula.Add(onTail, values)
		}
		if i+1 == len(phi.terms) || phi.terms[i+1].Tail != t.Tail {
			tiles, onTail = append(tiles, t.tiles(onTail)...), nil
		}
	}
	return total, tiles, err
}

// integral contains that of the term times g, and c the values of C.
func (t term) integral(ctx context.Context, g *piecewise.Function, tolerance float64) (share, c ball.Ball) {
	k := t.Sum(ctx, summandOf(g, t.product[ofDistance], t.product[ofDigit]), tolerance)[0]
	if !k.IsFinite() {
		return ball.Undefined(), ball.Undefined()
	}
	phases := &mean.Marginal{Mesh: []dynamics.Span{dynamics.Unit}, Sup: k.Range().Mag()}
	phases.Model = func(_ int, theta dynamics.Span) taylor.Model { return atPhase(k, taylor.Variable(theta.Lo, theta.Hi)) }
	share, tiles, err := phases.Integrate(ctx, t.c, max(tolerance, 4*k.Rad))
	if err != nil {
		return ball.Undefined(), ball.Undefined()
	}
	return share, mean.Values(tiles)
}

// summandOf returns A·B·g.
func summandOf(g *piecewise.Function, a, b *formula.Expr) Summand {
	return Summand{A: a, B: b, Lines: 1, Mesh: g.Mesh, Cost: piecewise.ModelCost, Models: func(cell int, x taylor.Model, lines []taylor.Model) {
		lines[0] = g.Compose(cell, x)
	}}
}

// tiles cover the tail, for a function that at each u is a value of e for some y from 0 to 1.
func (t *Tail) tiles(e *formula.Expr) (tiles []mean.Tile) {
	far := t.length.Hi
	for near := tileEnd(far); 0 < near && near < far; near, far = tileEnd(near), near {
		u := dynamics.Span{Lo: near, Hi: far}
		values := e.Ball(u.Ball(), anyPhase)
		if !values.IsFinite() {
			break
		}
		tiles = append(tiles, mean.Tile{Length: u.Length().Hi(), Values: values})
	}
	last := mean.Tile{Length: ball.AtMost(far), Values: bound(e, far), Absolute: ball.Unbounded()}
	if g := germ(e, far); g.Defined() {
		last.Absolute = g.AbsIntegral(0, far)
	}
	return append(tiles, last)
}

// mean encloses ∫φf, by Lemma M1. The aim, a width, sets the effort.
func (phi function) mean(ctx context.Context, f *mean.Marginal, stored *piecewise.Function, aim float64) (mean.Enclosure, error) {
	if len(phi.terms) == 0 {
		return f.Mean(ctx, phi.parts, aim)
	}
	integral, tiles, err := phi.integral(ctx, stored, meanTolerance(f.Error, aim))
	if err != nil {
		return mean.Enclosure{Ball: ball.Undefined()}, err
	}
	return f.Widened(integral, tiles), nil
}
