package ranges

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Lemma U3. For each unit that a parameter grows, Lg moves by at most Flux(g) − Cancel(g) in L¹. The flux is the rate at
// which the flow v changes the mass of g: inside the cells, at the jumps of g, and at the ends of the pieces b, which move
// at the speeds ė.
//
//	Flux(g) = Σ_b [ ∫|(vg)′| + Σ|v·jump of g| + Σ_ends |(v + ė)·g| ]
//
// T carries the first kind of change to the function a_b(t) = ((vg)′·w)(T_b⁻¹t). Where two pieces bring changes of
// opposite signs, they cancel:
//
//	Cancel(g) = 2∫min(Σ_b a_b⁺, Σ_b a_b⁻) dt

// flux bounds Flux(g) and Cancel(g) for one parameter, in some detail.
type flux struct {
	ctx    context.Context
	flows  []flow // by piece
	g      *piecewise.Function
	detail detail
}

// gross bounds Flux(g), and sup|v|.
func (x flux) gross() (total, fastest ball.Upper) {
	for i := range x.flows {
		f := &x.flows[i]
		for _, end := range f.ends {
			outflow := f.Enclose(end.relative, end.near, ball.Ball{}).Add(end.lag)
			total = total.Add(outflow.Mul(x.values(end.near, x.g.Model)).Mag())
		}
		for cell, part := range piecewise.Parts(x.g.Mesh, f.Hull()) {
			if part.Lo > f.Hull().Lo {
				total = total.Add(f.velocity(dynamics.Point(part.Lo)).Mul(x.g.Jump(cell)).Mag())
			}
			for _, leaf := range x.motions(f, cell, part) {
				total, fastest = total.Add(leaf.variation), fastest.Max(leaf.fastest)
			}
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

// motion bounds ∫|(vg)′| and sup|v| on an interval of a piece.
type motion struct {
	variation, fastest ball.Upper
	modelled           bool
}

// motions returns those of intervals that tile a part of the cell.
func (x flux) motions(f *flow, cell int, part dynamics.Span) []motion {
	guide := x.detail.tiling(part)
	job := halving.Job[dynamics.Span, motion]{
		Bound: func(s dynamics.Span) (_ motion, loose bool) {
			whole := x.motion(f, cell, s)
			return whole, guide.loose(f, s, whole)
		},
		Halves: dynamics.Span.Halves, TooLong: guide.tooLong, Budget: guide.Budget,
	}
	return job.Cover(x.ctx, nil, part)
}

func (x flux) motion(f *flow, cell int, s dynamics.Span) motion {
	if work.Spend(x.ctx, work.ModelFactor*f.cost()+3*piecewise.ModelCost) != nil {
		return motion{variation: ball.Unbounded()}
	}
	line, view := taylor.Variable(s.Lo, s.Hi), f.from(s)
	g, slope := x.g.Model(cell, s), x.g.Slope(cell, s)
	v, gradient := view.relative.Taylor(line).Sub(taylor.Constant(view.speed)), f.gradient(s).Taylor(line)
	byModel := motion{s.Length().Hi().Mul(gradient.Mul(g).Add(v.Mul(slope)).MeanAbs()), v.Range().Mag(), true}
	if closeModel(gradient) {
		return byModel
	}
	_ = work.Spend(x.ctx, 2*work.GermStep*f.gradient(s).Size()) // the driver notices
	fastest := f.velocity(s).Mag()
	bySize := f.AbsIntegral(f.gradient(s), s, ball.Ball{}).Mul(g.Range().Mag()).Add(fastest.Mul(s.Length().Hi()).Mul(slope.MeanAbs()))
	if bySize.IsFinite() {
		bySize = bySize.Or(byModel.variation)
	}
	return motion{variation: bySize, fastest: fastest}
}

// cancelled bounds Cancel(g) from below. A term that is not proved to be there, and to have a sign, is left out.
func (x flux) cancelled() (total ball.Lower, err error) {
	const chunk = 256
	grid := proof.Grid(x.detail.levels())
	sums, err := proof.Each(x.ctx, int(grid), chunk, func(i int) ball.Lower {
		var positive, negative ball.Lower
		t := grid.Cell(i)
		for b := range x.flows {
			if term := x.term(&x.flows[b], t); term.Sign() > 0 {
				positive = positive.Add(term.Mig())
			} else if term.Sign() < 0 {
				negative = negative.Add(term.Mig())
			}
		}
		return t.Length().Lo().Mul(positive.Min(negative))
	})
	for _, half := range sums {
		total = total.Add(half).Add(half)
	}
	return total, err
}

// term contains a_b, the change that a piece brings, almost everywhere on t. It is undefined unless t lies in its image.
func (x flux) term(f *flow, t dynamics.Span) ball.Ball {
	if !f.ImageCore().Holds(t) || work.Spend(x.ctx, 2*f.InverseCost()+f.cost()) != nil {
		return ball.Undefined()
	}
	s := f.Preimage(t)
	gradient := f.Enclose(f.gradient(s), s, ball.Ball{})
	return gradient.Mul(x.values(s, x.g.Model)).Add(f.velocity(s).Mul(x.values(s, x.g.Slope))).Mul(f.InverseSlope(s))
}
