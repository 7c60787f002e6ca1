package noise

import (
	"context"
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// This file is Lemma N4. For noise uniform on [a,b], the density at a point t′ of the line is the mass that T sends into
// [t′ − b, t′ − a], divided by b − a. That mass is a difference of two values of each piece's curve. Pg(t) is the sum over
// the points t′ that the fold takes to t.

// The limits on the terms, and on the places at which they change their models.
const (
	maxTerms  = 1 << 14
	maxBreaks = 1 << 24
)

// uniform is the operator P of a map with uniform noise and no ranges.
type uniform struct {
	system *dynamics.System
	law
}

// term is what one piece adds at t′ = t + n, or at t′ = n − t if it is mirrored.
type term struct {
	curve    curve
	image    dynamics.Span // holds that of the piece
	mirrored bool
	from, to ball.Ball // n − b and n − a
	weight   ball.Ball // 1/(b − a), negative for a piece that decreases
}

// image returns Pg. The goal, for the error of its models, sets the effort.
func (u uniform) image(ctx context.Context, g *piecewise.Function, goal float64) (*image, error) {
	f, guide := g.Primitive(), newTiling(goal, u.width().Mid, len(g.Mesh))
	var terms []term
	var breaks []dynamics.Span
	for _, p := range u.system.Pieces {
		c, err := newCurve(ctx, p, g.Mesh, f, guide)
		if err != nil {
			return nil, err
		}
		for _, t := range u.terms(p, c) {
			if terms, breaks = append(terms, t), t.appendBreaks(breaks); len(terms) > maxTerms || len(breaks) > maxBreaks {
				return nil, proof.Fail("residual-size", "T and the noise wind round the interval too often for a mesh of %d cells", len(g.Mesh))
			}
		}
	}
	return &image{Breaks: breaks, Model: func(t dynamics.Span) taylor.Model { return sumOf(ctx, terms, t) }, Cost: 10 * len(terms)}, nil
}

// terms returns a term for each interval [m, m + 1] that the piece and the noise may reach.
func (u uniform) terms(p *dynamics.Piece, c curve) (terms []term) {
	weight, reached := ball.Exact(1).Div(u.width()), dynamics.SpanOf(p.ImageHull().Ball().Add(u.reach().Ball()))
	if !p.Increasing {
		weight = weight.Neg()
	}
	for m := int(math.Floor(reached.Lo)); float64(m) < reached.Hi; m++ {
		n, mirrored := ball.Exact(float64(m)), m%u.period() != 0
		if mirrored {
			n = ball.Exact(float64(m + 1))
		}
		terms = append(terms, term{c, p.ImageHull(), mirrored, n.Sub(u.Hi.Ball()), n.Sub(u.Lo.Ball()), weight})
	}
	return terms
}

// sumOf is a model of the sum of the terms on t.
func sumOf(ctx context.Context, terms []term, t dynamics.Span) (sum taylor.Model) {
	for i := range terms {
		term, line, span := &terms[i], taylor.Variable(t.Lo, t.Hi), t
		if term.mirrored {
			line, span = line.Neg(), dynamics.Span{Lo: -t.Hi, Hi: -t.Lo}
		}
		from, to := shifted(span, term.from), shifted(span, term.to)
		if to.Hi < term.image.Lo || from.Lo > term.image.Hi {
			continue
		}
		_ = work.Spend(ctx, 2*piecewise.ModelCost) // the driver notices
		lowBase, low := term.curve.at(line.Add(taylor.Constant(term.from)), from)
		highBase, high := term.curve.at(line.Add(taylor.Constant(term.to)), to)
		mass := high.Sub(low).Add(taylor.Constant(ball.Exact(highBase).Sub(ball.Exact(lowBase))))
		sum = sum.Add(mass.Mul(taylor.Constant(term.weight)))
	}
	return sum
}

// shifted contains s + by.
func shifted(s dynamics.Span, by ball.Ball) dynamics.Span {
	return dynamics.Outer(ball.AtLeast(s.Lo).Add(by.Lo()), ball.AtMost(s.Hi).Add(by.Hi()))
}
