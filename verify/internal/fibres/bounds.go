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

const slopeRadius = 0x1p-20 // of the tiny discs on which a swing bounds a slope (Y2)

// ellipse is the region Ω of complex y, with the foci 0 and 1, on which the formulas are to be holomorphic. It is the
// union of discs Ω_c about the points c of [0,1] (Lemma F1).
type ellipse struct {
	minor ball.Ball // b_Ω, its lesser half-axis in the coordinate 2y − 1
	turn  float64   // about 1/a_Ω, and at most 1: the θ that gives most room in Lemma F1
}

func newEllipse(rho float64) ellipse {
	inverse := one.Div(ball.Exact(rho))
	return ellipse{half.Mul(ball.Exact(rho).Sub(inverse)), min(2/(rho+inverse.Mid), 1)}
}

// radius is at least that of Ω_c, for each c in y: half of b_Ω·√(1 − s²), with s = |2c − 1|.
func (e ellipse) radius(y dynamics.Span) ball.Upper {
	s := two.Mul(y.Ball()).Sub(one).Mig()
	return ball.AtMost(1).Sub(s.Mul(s)).Sqrt().Mul(e.minor.Hi()).Times(0.5)
}

// room is a radius such that the ellipse holds the disc about any point of [0,1] that lies in c. That is part 2 of
// Lemma F1, whose θ is sigma here. An undefined c stands for all of [0,1].
func (e ellipse) room(c ball.Ball) ball.Lower {
	s := ball.AtMost(1).Or(two.Mul(c).Sub(one).Mag())
	sigma := s.Min(ball.AtMost(e.turn)).Point()
	halfChord := e.minor.Mul(one.Sub(sigma).Sqrt()).Mul(one.Add(sigma).Sqrt())
	return half.Mul(halfChord.Sub(s.Point().Sub(sigma))).Lo()
}

// bounds are the numbers that the witness has for one function φ: the size ρ_Ω of the ellipse, a bound Λ on |∂φ/∂y|, a
// bound Θ on how far φ moves on each disc Ω_c, and the width of the rim at each end of a segment, where those two need not
// hold.
type bounds struct{ rho, slope, swing, rim float64 }

// region is a function on x × [0,1], over a part of a segment, that bounds itself on boxes. It serves one goroutine.
type region struct {
	*dynamics.Segment
	x     dynamics.Span
	bound func(x, y dynamics.Span) ball.Upper
}

// overreach returns the swing of G on each disc Ω_c, as a share of the room round its value at c. Y3 says that it is below 1.
func overreach(ctx context.Context, s *dynamics.System, rho float64) (regions []region) {
	e := newEllipse(rho)
	for _, p := range s.Pieces {
		g, gy := newProgram(ctx, p.G, &p.Segment), newProgram(ctx, p.GY, &p.Segment)
		regions = append(regions, region{&p.Segment, p.Hull(), func(x, y dynamics.Span) ball.Upper {
			radius := e.radius(y)
			value, slope := g.run(x, y, radius), gy.run(x, y, radius)
			bySlope := radius.Mul(slope.centre.Mag().Add(slope.swing.Times(0.5)))
			return value.swing.Or(bySlope).Div(e.room(value.centre))
		}})
	}
	return regions
}

// proveKept proves Y3: that G maps the ellipse into itself.
func proveKept(ctx context.Context, s *dynamics.System, rho float64) error {
	if where, ok := allBelow(ctx, overreach(ctx, s, rho), 1); !ok {
		return proof.Fail("fibre-ellipse", "Y3: cannot prove that G keeps the ellipse with ρ = %g, for x in %s", rho, where)
	}
	return nil
}

// inner is a segment less its rim. It may be empty.
func (b bounds) inner(p dynamics.Part) dynamics.Span {
	core, rim := p.Core(), ball.AtMost(b.rim)
	return dynamics.Inner(ball.AtMost(core.Lo).Add(rim), ball.AtLeast(core.Hi).Sub(rim))
}

// onInnerParts returns a bound on each inner part on which φ depends on y.
func (b bounds) onInnerParts(ctx context.Context, phi mean.Function, bound func(code *program, x, y dynamics.Span) ball.Upper) (regions []region) {
	for _, p := range phi {
		if inner := b.inner(p); inner.Lo < inner.Hi && p.Formula.HasY() {
			code := newProgram(ctx, p.Formula, nil)
			regions = append(regions, region{p.Segment, inner, func(x, y dynamics.Span) ball.Upper { return bound(code, x, y) }})
		}
	}
	return regions
}

// swings returns the left side of Y1, and slopes that of Y2.
func (b bounds) swings(ctx context.Context, phi mean.Function) []region {
	e := newEllipse(b.rho)
	return b.onInnerParts(ctx, phi, func(code *program, x, y dynamics.Span) ball.Upper { return code.run(x, y, e.radius(y)).swing })
}

func (b bounds) slopes(ctx context.Context, phi mean.Function) []region {
	return b.onInnerParts(ctx, phi, func(code *program, x, y dynamics.Span) ball.Upper {
		return code.run(x, y, ball.AtMost(slopeRadius)).swing.Div(ball.AtLeast(slopeRadius))
	})
}

// prove proves that φ keeps to the swing (Y1) and to the slope (Y2), on the inner parts. With an error it names the check.
func (b bounds) prove(ctx context.Context, phi mean.Function) (check string, err error) {
	for _, p := range phi {
		if err := p.ProveDefined(ctx, p.Formula); err != nil {
			return "fibre-defined", err
		}
	}
	if where, ok := allBelow(ctx, b.swings(ctx, phi), b.swing); !ok {
		return "fibre-swing", fmt.Errorf("Y1: cannot prove the swing %g for x in %s", b.swing, where)
	}
	if where, ok := allBelow(ctx, b.slopes(ctx, phi), b.slope); !ok {
		return "fibre-slope", fmt.Errorf("Y2: cannot prove the slope %g for x in %s", b.slope, where)
	}
	return "", nil
}

// allBelow proves that the bound is less than limit on each region, or says where it cannot.
func allBelow(ctx context.Context, regions []region, limit float64) (where string, ok bool) {
	for _, r := range regions {
		if stuck := r.below(ctx, limit, new(boxHalvings)); stuck != nil {
			return r.Place(stuck.X), false
		}
	}
	return "", true
}

// below tiles the region with boxes on which the bound is less than limit, or returns a box where it cannot.
func (r region) below(ctx context.Context, limit float64, halvings *int) (stuck *dynamics.Box) {
	guide := boxGuide{limit, r.bound}
	job := halving.Job[dynamics.Box, bool]{
		Bound: func(b dynamics.Box) (proved, loose bool) {
			proved = r.bound(b.X, b.Y).Below(limit)
			return proved, !proved && guide.hopeful(b)
		},
		Halves: func(b dynamics.Box) (first, second dynamics.Box, ok bool) { return b.Halves(guide.inY(b)) },
		Budget: halving.Budget{Halvings: halvings},
	}
	_, stuck = job.Prove(ctx, nil, dynamics.Box{X: r.x, Y: dynamics.Unit}, func(proved bool) bool { return proved })
	return stuck
}

// decay bounds Z′_n of Lemma F3. Times the slope Λ, that bounds the Chebyshev coefficients of degree n of ψ°, ψ°∘F, ψ°∘F²,
// …, added up. It falls geometrically with n.
func (b bounds) decay(n int, lambda ball.Upper) ball.Upper {
	rho, contraction := ball.Exact(b.rho), lambda.Point()
	steps := rho.Log().Div(contraction.Log().Neg()).Mul(ball.Exact(float64(n))).Add(one)
	size := two.Mul(ball.Exact(b.swing)).Div(ball.Exact(b.slope)).Add(one)
	return steps.Mul(size).Add(half.Div(one.Sub(contraction))).Mul(rho.PowInt(-n)).Hi()
}

// coefficient bounds Z_n of Lemma F3: the lesser of decay and a bound from the slope alone, which is better at low
// degrees.
func (b bounds) coefficient(n int, lambda ball.Upper) ball.Upper {
	return ball.AtMost(0.5).Div(ball.AtLeast(float64(n)).Mul(lambda.Complement())).Or(b.decay(n, lambda))
}

// tail bounds the sum of the Z_n from n = nodes on, the degrees whose moments the weights do not match.
func (b bounds) tail(nodes int, lambda ball.Upper) ball.Upper {
	ratio := one.Add(one.Div(ball.Exact(float64(nodes)))).Div(ball.Exact(b.rho))
	return b.decay(nodes, lambda).Div(one.Sub(ratio).Lo())
}

// overRim bounds the integral of |∂φ/∂y| over the rim × [0,1], and so that of |ψ| along the rim.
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
