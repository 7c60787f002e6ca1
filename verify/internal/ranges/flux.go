package ranges

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Lemma U3. As a parameter grows by 1, Lg moves by at most X(g) − C(g), where
//
//	X(g) = Σ_b [ ∫|(vg)′| + Σ|v·jump of g| + Σ_ends |(v + ė)·g| ],   C(g) = 2∫min(Σ_b a_b⁺, Σ_b a_b⁻) dt,
//
// and a_b = (vg)′·w at φ_b(t). In this file the upper end of a ball bounds X, and the lower end bounds C.

// flux bounds X(g) and C(g) for one parameter, in some detail.
type flux struct {
	ctx    context.Context
	flows  []flow // by piece
	g      *piecewise.Function
	detail detail
}

// gross bounds X(g), and sup|v|.
func (x flux) gross() (total ball.Ball, fastest float64) {
	for i := range x.flows {
		f := &x.flows[i]
		for _, end := range f.ends {
			outflow := f.Enclose(end.relative, end.near, ball.Ball{}).Add(end.lag)
			total = total.Add(outflow.Mul(x.values(end.near, x.g.Model)).Abs())
		}
		for cell, part := range piecewise.Parts(x.g.Mesh, f.Hull()) {
			if part.Lo > f.Hull().Lo {
				total = total.Add(f.velocity(dynamics.Point(part.Lo)).Mul(x.g.Jump(cell)).Abs())
			}
			inner := x.refine(f, cell, part, x.detail.tiling(part))
			total, fastest = total.Add(inner.variation), max(fastest, inner.fastest)
		}
	}
	return total, fastest
}

// values contains g or g′, whose models are given, almost everywhere on an interval s.
func (x flux) values(s dynamics.Span, model func(cell int, x dynamics.Span) taylor.Model) ball.Ball {
	hull, first := ball.Undefined(), true
	for cell, part := range piecewise.Parts(x.g.Mesh, s) {
		if work.Spend(x.ctx, piecewise.ModelCost) != nil {
			return ball.Undefined()
		}
		if here := model(cell, part).Range(); first {
			hull, first = here, false
		} else {
			hull = ball.Hull(hull, here)
		}
	}
	return hull
}

// tile bounds ∫|(vg)′| and sup|v| on an interval of a piece.
type tile struct {
	variation ball.Ball
	fastest   float64
	modelled  bool
}

// refine returns the tile of s, which lies in the cell, or the sum of those of its halves.
func (x flux) refine(f *flow, cell int, s dynamics.Span, guide *tiling) tile {
	left, right, divisible := s.Halves()
	if !divisible || !guide.tooLong(s) {
		if whole := x.tile(f, cell, s); !divisible || x.ctx.Err() != nil || !guide.halve(f, s, whole) {
			return whole
		}
	}
	first, second := x.refine(f, cell, left, guide), x.refine(f, cell, right, guide)
	return tile{variation: first.variation.Add(second.variation), fastest: max(first.fastest, second.fastest)}
}

func (x flux) tile(f *flow, cell int, s dynamics.Span) tile {
	if work.Spend(x.ctx, work.ModelFactor*f.cost()+3*piecewise.ModelCost) != nil {
		return tile{variation: ball.Undefined()}
	}
	line, view := taylor.Variable(s.Lo, s.Hi), f.from(s)
	g, slope := x.g.Model(cell, s), x.g.Slope(cell, s)
	v, gradient := view.relative.Taylor(line).Sub(taylor.Constant(view.speed)), f.gradient(s).Taylor(line)
	byModel := tile{s.Length().Mul(ball.Exact(gradient.Mul(g).Add(v.Mul(slope)).MeanAbs())), v.Range().Mag(), true}
	if closeModel(gradient) {
		return byModel
	}
	_ = work.Spend(x.ctx, 2*work.GermStep*f.gradient(s).Size()) // the next tile notices
	fastest := f.velocity(s).Mag()
	bySize := ball.Exact(f.AbsIntegral(f.gradient(s), s, ball.Ball{})).Mul(ball.Exact(g.Range().Mag())).
		Add(ball.Exact(fastest).Mul(s.Length()).Mul(ball.Exact(slope.MeanAbs())))
	if byModel.variation.Hi() < bySize.Hi() {
		bySize = byModel.variation
	}
	return tile{variation: bySize, fastest: fastest}
}

// cancelled bounds C(g) from below. A term that is not proved to be there, and to have a sign, is left out.
func (x flux) cancelled() (ball.Ball, error) {
	const chunk = 256
	grid := proof.Grid(x.detail.levels())
	sums := make([]ball.Ball, proof.Count(int(grid), chunk))
	err := proof.Chunks(x.ctx, int(grid), chunk, func(index, lo, hi int) error {
		for i := lo; i < hi; i++ {
			var positive, negative ball.Ball
			t := grid.Cell(i)
			for b := range x.flows {
				if term := x.term(&x.flows[b], t); term.Sign() > 0 {
					positive = positive.Add(ball.Exact(term.Mig()))
				} else if term.Sign() < 0 {
					negative = negative.Add(ball.Exact(term.Mig()))
				}
			}
			sums[index] = sums[index].Add(t.Length().Mul(ball.Exact(2 * min(positive.Lo(), negative.Lo()))))
		}
		return nil
	})
	return ball.Sum(sums), err
}

// term contains a_b almost everywhere on t. It is undefined unless t lies in the image of the piece.
func (x flux) term(f *flow, t dynamics.Span) ball.Ball {
	image := f.ImageCore()
	if !(image.Lo <= t.Lo && t.Hi <= image.Hi) || work.Spend(x.ctx, 2*f.InverseCost()+f.cost()) != nil {
		return ball.Undefined()
	}
	s := f.Preimage(t)
	gradient := f.Enclose(f.gradient(s), s, ball.Ball{})
	return gradient.Mul(x.values(s, x.g.Model)).Add(f.velocity(s).Mul(x.values(s, x.g.Slope))).Mul(f.Weight(s))
}
