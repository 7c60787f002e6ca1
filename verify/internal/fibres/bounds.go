package fibres

import (
	"context"
	"fmt"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

const slopeRadius = 0x1p-20 // the r of E2

// ellipse is the E of Lemma F1.
type ellipse struct {
	minor ball.Ball // B
	turn  float64   // about 1/A, and at most 1: the best σ
}

func newEllipse(rho float64) ellipse {
	inverse := one.Div(ball.Exact(rho))
	return ellipse{half.Mul(ball.Exact(rho).Sub(inverse)), min(2/(rho+inverse.Mid), 1)}
}

// radius is at least that of D_c, for each c in y: half of B·√(1 − s²), with s = |2c − 1|.
func (e ellipse) radius(y dynamics.Span) ball.Upper {
	s := two.Mul(y.Ball()).Sub(one).Mig()
	return ball.AtMost(1).Sub(s.Mul(s)).Sqrt().Mul(e.minor.Hi()).Times(0.5)
}

// room is a radius that Lemma F1 allows about a point of [0,1] that lies in c, which may be undefined.
func (e ellipse) room(c ball.Ball) ball.Lower {
	s := ball.AtMost(1).Or(two.Mul(c).Sub(one).Mag())
	sigma := s.Min(ball.AtMost(e.turn)).Point()
	halfChord := e.minor.Mul(one.Sub(sigma).Sqrt()).Mul(one.Add(sigma).Sqrt())
	return half.Mul(halfChord.Sub(s.Point().Sub(sigma))).Lo()
}

// bounds are the numbers that the witness has for one function.
type bounds struct{ rho, slope, swing, rim float64 }

// proveKept is E3.
func proveKept(ctx context.Context, s *dynamics.System, rho float64) error {
	e := newEllipse(rho)
	for _, p := range s.Pieces {
		g, gy := newProgram(ctx, p.G, &p.Segment), newProgram(ctx, p.GY, &p.Segment)
		stuck := below(ctx, 1, p.Hull(), func(x, y dynamics.Span) ball.Upper {
			radius := e.radius(y)
			value, slope := g.run(x, y, radius), gy.run(x, y, radius)
			bySlope := radius.Mul(slope.centre.Mag().Add(slope.swing.Times(0.5)))
			return value.swing.Or(bySlope).Div(e.room(value.centre))
		})
		if stuck != nil {
			return proof.Fail("fibre-ellipse", "E3: cannot prove that G keeps the ellipse with ρ = %g, for x in %s", rho, p.Place(stuck.X))
		}
	}
	return nil
}

// inner is the inner part of a segment. It may be empty.
func (b bounds) inner(p dynamics.Part) dynamics.Span {
	core, rim := p.Core(), ball.AtMost(b.rim)
	return dynamics.Inner(ball.AtMost(core.Lo).Add(rim), ball.AtLeast(core.Hi).Sub(rim))
}

// prove is E1 and E2. With an error it names the check.
func (b bounds) prove(ctx context.Context, phi mean.Function) (check string, err error) {
	e := newEllipse(b.rho)
	for _, p := range phi {
		if err := p.ProveDefined(ctx, p.Formula); err != nil {
			return "fibre-defined", err
		}
		inner, code := b.inner(p), newProgram(ctx, p.Formula, nil)
		if inner.Lo >= inner.Hi || !p.Formula.HasY() {
			continue
		}
		swing := func(x, y dynamics.Span) ball.Upper { return code.run(x, y, e.radius(y)).swing }
		if stuck := below(ctx, b.swing, inner, swing); stuck != nil {
			return "fibre-swing", fmt.Errorf("E1: cannot prove the swing %g for x in %s", b.swing, p.Place(stuck.X))
		}
		slope := func(x, y dynamics.Span) ball.Upper {
			return code.run(x, y, ball.AtMost(slopeRadius)).swing.Div(ball.AtLeast(slopeRadius))
		}
		if stuck := below(ctx, b.slope, inner, slope); stuck != nil {
			return "fibre-slope", fmt.Errorf("E2: cannot prove the slope %g for x in %s", b.slope, p.Place(stuck.X))
		}
	}
	return "", nil
}

// below tiles x × [0,1] with boxes on which the bound is less than limit, or returns a box where it cannot.
func below(ctx context.Context, limit float64, x dynamics.Span, bound func(x, y dynamics.Span) ball.Upper) (stuck *dynamics.Box) {
	guide := boxGuide{limit, bound}
	job := halving.Job[dynamics.Box, bool]{
		Bound: func(b dynamics.Box) (proved, loose bool) {
			proved = bound(b.X, b.Y).Below(limit)
			return proved, !proved && guide.hopeful(b)
		},
		Halves: func(b dynamics.Box) (first, second dynamics.Box, ok bool) { return b.Halves(guide.inY(b)) },
		Budget: halving.Budget{Halvings: new(boxHalvings)},
	}
	_, stuck = job.Prove(ctx, nil, dynamics.Box{X: x, Y: dynamics.Unit}, func(proved bool) bool { return proved })
	return stuck
}

// decay bounds the γ_n of Lemma F3.
func (b bounds) decay(n int, lambda ball.Upper) ball.Upper {
	rho, contraction := ball.Exact(b.rho), lambda.Point()
	steps := rho.Log().Div(contraction.Log().Neg()).Mul(ball.Exact(float64(n))).Add(one)
	size := two.Mul(ball.Exact(b.swing)).Div(ball.Exact(b.slope)).Add(one)
	return steps.Mul(size).Add(half.Div(one.Sub(contraction))).Mul(rho.PowInt(-n)).Hi()
}

// coefficient is at least the α_n of Lemma F3.
func (b bounds) coefficient(n int, lambda ball.Upper) ball.Upper {
	return ball.AtMost(0.5).Div(ball.AtLeast(float64(n)).Mul(lambda.Complement())).Or(b.decay(n, lambda))
}

// tail bounds the sum of the α_n from n = nodes on.
func (b bounds) tail(nodes int, lambda ball.Upper) ball.Upper {
	ratio := one.Add(one.Div(ball.Exact(float64(nodes)))).Div(ball.Exact(b.rho))
	return b.decay(nodes, lambda).Div(one.Sub(ratio).Lo())
}

// overRim bounds the integral of ℓ over the rim.
func (b bounds) overRim(ctx context.Context, phi mean.Function) (sum ball.Upper) {
	for _, p := range phi {
		hull, inner, slope := p.Hull(), b.inner(p), p.Formula.DY()
		for _, x := range []dynamics.Span{{Lo: hull.Lo, Hi: inner.Lo}, {Lo: inner.Hi, Hi: hull.Hi}} {
			sum = sum.Add(overSlices(ctx, p.Segment, slope, x))
		}
	}
	return sum
}

// overSlices bounds the integral of |slope| over (x ∩ segment) × [0,1].
func overSlices(ctx context.Context, p *dynamics.Segment, slope *formula.Expr, x dynamics.Span) ball.Upper {
	job := halving.Job[dynamics.Span, ball.Upper]{Halves: dynamics.Span.Halves, Bound: func(y dynamics.Span) (_ ball.Upper, loose bool) {
		if !spendOnGerms(ctx, slope) {
			return unknown, false
		}
		slice := p.AbsIntegral(slope, x, y.Ball()).Mul(y.Length().Hi())
		return slice, !slice.IsFinite() && worthSlicing(y)
	}}
	return ball.Total(job.Cover(ctx, nil, dynamics.Unit))
}
