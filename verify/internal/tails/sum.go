package tails

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Lemma J3. Let x_n(θ) be the point of the branch n with the phase θ, and ω = |dx_n/dθ| = |Step(n)/H′|. The sum over a tail is
//
//	K(θ) = Σ_n A(u)·B(n)·g(x)·ω,   at x = x_n(θ).
//
// On a block of digits, A·g/|H′| is nearly a polynomial Q in H = Y(n) + θ·Step(n), and Y, Step and B are nearly polynomials in n.
// Those can be summed exactly, over any number of digits. The blocks double in length, until what is left is negligible.

// Summand is what a tail sums, for several functions g at once.
type Summand struct {
	A, B  *formula.Expr // in u, and in n
	Lines int           // the number of functions
	Mesh  []dynamics.Span
	// Models sets models of the functions at x. They hold wherever x lies in the cell.
	Models func(cell int, x taylor.Model, lines []taylor.Model)
	Cost   int // about the operations in one call of Models
}

// sums are models of K for each function, in which θ runs from 0 to 1.
type sums []taylor.Model

func (s sums) add(other sums) {
	for i := range s {
		s[i] = s[i].Add(other[i])
	}
}

// summer sums one Summand over one tail.
type summer struct {
	*Tail
	Summand
	ctx       context.Context
	tolerance float64
}

// layer is the terms of K for some consecutive digits, whose branches lie within a distance of the point.
type layer struct {
	sums
	u dynamics.Span
}

// Sum returns a model of K for each function, which may be undefined. The tolerance, an error of the models, sets the effort.
func (t *Tail) Sum(ctx context.Context, g Summand, tolerance float64) []taylor.Model {
	total := make(sums, g.Lines)
	for _, l := range t.layers(ctx, g, tolerance) {
		total.add(l.sums)
	}
	return total
}

// layers is Sum, in parts that share out the digits.
func (t *Tail) layers(ctx context.Context, g Summand, tolerance float64) (all []layer) {
	s := &summer{t, g, ctx, tolerance}
	job := halving.Job[block, sums]{Halves: block.halves, Budget: blockBudget(), Bound: func(b block) (_ sums, loose bool) {
		found, noise := s.block(b)
		return found, s.loose(found, noise)
	}}
	from := float64(t.First)
	rest, cut := s.rest(from)
	for ctx.Err() == nil && s.worthABlock(from, rest) {
		next := t.blockAfter(from)
		leaves, stuck := job.Prove(ctx, nil, next, sums.finite)
		after, nearer := s.rest(next.to)
		if stuck != nil || !s.gains(rest, leaves, after) {
			break
		}
		for _, leaf := range leaves[1:] {
			leaves[0].add(leaf)
		}
		all = append(all, layer{leaves[0], cut.Join(nearer)})
		from, rest, cut = next.to, after, nearer
	}
	return append(all, layer{rest, dynamics.Span{Hi: cut.Hi}})
}

func (s sums) finite() bool {
	for _, m := range s {
		if !m.IsFinite() {
			return false
		}
	}
	return true
}

func (s *summer) undefined() sums {
	all := make(sums, s.Lines)
	for i := range all {
		all[i] = taylor.Constant(ball.Undefined())
	}
	return all
}

// onCells calls visit for spans that cover u, each with a cell. Every point of u lies in a span whose cell holds it.
func (s *summer) onCells(u dynamics.Span, visit func(cell int, part dynamics.Span)) {
	x := s.place(u)
	for cell := piecewise.CellAfter(s.Mesh, x.Lo); cell < len(s.Mesh) && s.Mesh[cell].Lo <= x.Hi; cell++ {
		if part := u.Meet(s.distance(s.Mesh[cell])); part.Lo < part.Hi {
			visit(cell, part)
		}
	}
}

// models returns those of the functions g at u, in a cell.
func (s *summer) models(cell int, u taylor.Model) sums {
	lines := make(sums, s.Lines)
	if work.Spend(s.ctx, s.Cost) != nil {
		return s.undefined()
	}
	if s.Side < 0 {
		u = u.Neg()
	}
	s.Models(cell, u.Add(taylor.Constant(s.Point.Ball())), lines)
	return lines
}

// quotients returns models of A·g/|H′| at u, in a cell.
func (s *summer) quotients(cell int, u taylor.Model) sums {
	lines, factor := s.models(cell, u), s.A.Taylor(u).Div(s.H.DX().Taylor(u).Abs())
	for i := range lines {
		lines[i] = lines[i].Mul(factor)
	}
	return lines
}

// block returns the terms of K for the digits of a block, and for the effort about what rounding does to them.
func (s *summer) block(b block) (_ sums, noise float64) {
	near, nearFound := s.cut(b.to)
	far, farFound := s.cut(b.from)
	if !nearFound || !farFound || work.Spend(s.ctx, blockCost(s.Tail, s.Lines)) != nil {
		return s.undefined(), 0
	}
	u := near.Join(far)
	guess := s.guessQuotients(b, u)
	moments, weight := s.moments(b, guess.scale)
	lines, misses := make(sums, s.Lines), s.misses(u, guess)
	for i, q := range guess.polynomials {
		for k, coefficient := range q {
			lines[i] = lines[i].Add(moments[k].Mul(taylor.Constant(ball.Exact(coefficient))))
		}
		lines[i] = lines[i].Widen(misses[i].Mul(weight))
	}
	return lines, s.noise(b, guess, weight)
}

// scale takes H to z = (H − middle)·rate, which is about [−1,1] on a block.
type scale struct{ middle, rate float64 }

func (c scale) of(h taylor.Model) taylor.Model {
	return h.Sub(taylor.Constant(ball.Exact(c.middle))).Mul(taylor.Constant(ball.Exact(c.rate)))
}

// guess holds, for each function, any polynomial Q in z.
type guess struct {
	scale
	polynomials [][]float64
	noise       float64 // about the rounding of a value
}

// misses bounds |A·g/|H′| − Q| on u, for each function.
func (s *summer) misses(u dynamics.Span, q guess) []ball.Upper {
	worst := make([]ball.Upper, s.Lines)
	s.onCells(u, func(cell int, part dynamics.Span) {
		job := halving.Job[dynamics.Span, sums]{Halves: dynamics.Span.Halves, Budget: missBudget(), Bound: func(part dynamics.Span) (_ sums, loose bool) {
			line := taylor.Variable(part.Lo, part.Hi)
			lines, z := s.quotients(cell, line), q.of(s.H.Taylor(line))
			for i := range lines {
				lines[i] = lines[i].Sub(taylor.Polynomial(q.polynomials[i], z))
			}
			return lines, s.looseMiss(lines, q)
		}}
		for _, leaf := range job.Cover(s.ctx, nil, part) {
			for i, miss := range leaf {
				worst[i] = worst[i].Max(miss.Range().Mag())
			}
		}
	})
	return worst
}

// moments returns models in θ of Σ B·|Step|·zᵏ over a block, for each k, and a bound on Σ|B·Step|.
func (s *summer) moments(b block, c scale) (moments [taylor.Terms]taylor.Model, weight ball.Upper) {
	half := taylor.Constant(ball.Exact(0.5))
	n, digits := taylor.Variable(b.from, b.to).Sub(half), newMidpoints(ball.Exact(b.to).Sub(ball.Exact(b.from)))
	if digits.count == ball.Exact(1) {
		n = taylor.Constant(ball.Exact(b.from))
	}
	step := s.Step.Taylor(n)
	factor := s.B.Taylor(n).Mul(step.Abs())
	// With θ = (1 + v)/2, z is centre + v·swing. The coefficient of vʲ in factor·zᵏ is power[j].
	centre, swing := c.of(s.Y.Taylor(n).Add(step.Mul(half))), step.Mul(half).Mul(taylor.Constant(ball.Exact(c.rate)))
	power := [taylor.Terms]taylor.Model{factor}
	for k := range moments {
		var rounding ball.Upper
		for j := k; j >= 0; j-- {
			if k > 0 {
				if power[j] = power[j].Mul(centre); j > 0 {
					power[j] = power[j].Add(power[j-1].Mul(swing))
				}
			}
			sum := digits.sum(power[j])
			moments[k].Mid[j], rounding = sum.Mid, rounding.Add(sum.Radius())
		}
		moments[k] = moments[k].Widen(rounding)
	}
	return moments, factor.Range().Mag().Mul(digits.count.Mag())
}

// rest returns the terms of K for all the digits from one on, and the length of their branches. On a branch, ω is within a
// factor exp κ of the branch's length.
func (s *summer) rest(from float64) (sums, dynamics.Span) {
	length, found := s.cut(from)
	if !found || work.Spend(s.ctx, restCost(s.Tail)) != nil {
		return s.undefined(), dynamics.Unit
	}
	u, spread := length.Hi, ball.Exact(0).Widen(s.distortion(length.Hi)).Exp()
	factor := germ(s.inDistance(s.A, s.B), u)
	mass := factor.Range(0, u).Mul(length.Ball())
	if !mass.IsFinite() && factor.Defined() { // across a branch, u changes by a factor of at most exp Λ
		mass = ball.Exact(0).Widen(factor.AbsIntegral(0, u).Mul(s.spacing(u).Mul(factor.Order().Ball().Mag()).Exp()))
	}
	var values []ball.Ball
	s.onCells(dynamics.Span{Hi: u}, func(cell int, part dynamics.Span) {
		for i, g := range s.models(cell, taylor.Variable(part.Lo, part.Hi)) {
			if i == len(values) {
				values = append(values, g.Range())
			}
			values[i] = ball.Hull(values[i], g.Range())
		}
	})
	lines := s.undefined()
	for i, g := range values {
		lines[i] = taylor.Constant(g.Mul(mass).Mul(spread))
	}
	return lines, length
}

// inDistance returns A(u)·B(n) as a formula in u and y, where y = S(u) − n lies between 0 and 1. An exponential of a
// logarithm becomes a power, which has a germ.
func (t *Tail) inDistance(a, b *formula.Expr) *formula.Expr {
	return formula.Mul(a, b.At(formula.Sub(t.S, formula.Y()), nil)).Replace(func(part *formula.Expr) *formula.Expr {
		if op, exponent, _ := part.Last(); op == formula.OpExp {
			return exponent.Exponential()
		}
		return nil
	})
}
