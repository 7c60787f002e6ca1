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

// halfChord contains B·√(1 − s²), for 0 ≤ s ≤ 1.
func (e ellipse) halfChord(s float64) ball.Ball {
	return e.minor.Mul(one.Sub(ball.Exact(s)).Sqrt()).Mul(one.Add(ball.Exact(s)).Sqrt())
}

// radius is at least that of D_c, for each c in y.
func (e ellipse) radius(y dynamics.Span) float64 {
	return upper(half.Mul(e.halfChord(two.Mul(y.Ball()).Sub(one).Mig())))
}

// room is a radius that Lemma F1 allows about a point of [0,1] that lies in c, which may be undefined.
func (e ellipse) room(c ball.Ball) ball.Ball {
	s := min(upper(two.Mul(c).Sub(one).Abs()), 1)
	sigma := min(s, e.turn)
	return half.Mul(e.halfChord(sigma).Sub(ball.Exact(s).Sub(ball.Exact(sigma))))
}

// bounds are the numbers that the witness has for one function.
type bounds struct{ rho, slope, swing, rim float64 }

// proveKept is E3.
func proveKept(ctx context.Context, s *dynamics.System, rho float64) error {
	e := newEllipse(rho)
	for _, p := range s.Pieces {
		g, gy := newProgram(ctx, p.G, &p.Segment), newProgram(ctx, p.GY, &p.Segment)
		stuck := below(ctx, 1, p.Hull(), func(x, y dynamics.Span) ball.Ball {
			radius := e.radius(y)
			value, slope := g.run(x, y, radius), gy.run(x, y, radius)
			bySlope := ball.Exact(radius).Mul(slope.centre.Abs().Add(half.Mul(ball.Exact(slope.swing))))
			return over(ball.Exact(min(value.swing, upper(bySlope))), e.room(value.centre))
		})
		if stuck != nil {
			return proof.Fail("fibre-ellipse", "E3: cannot prove that G keeps the ellipse with ρ = %g, for x in %s", rho, p.Place(stuck.X))
		}
	}
	return nil
}

// inner is the inner part of a segment. It may be empty.
func (b bounds) inner(p dynamics.Part) dynamics.Span {
	core := p.Core()
	return dynamics.Span{Lo: ball.Exact(core.Lo).Widen(b.rim).Hi(), Hi: ball.Exact(core.Hi).Widen(b.rim).Lo()}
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
		swing := func(x, y dynamics.Span) ball.Ball { return ball.Exact(code.run(x, y, e.radius(y)).swing) }
		if stuck := below(ctx, b.swing, inner, swing); stuck != nil {
			return "fibre-swing", fmt.Errorf("E1: cannot prove the swing %g for x in %s", b.swing, p.Place(stuck.X))
		}
		slope := func(x, y dynamics.Span) ball.Ball {
			return ball.Exact(code.run(x, y, slopeRadius).swing).Div(ball.Exact(slopeRadius))
		}
		if stuck := below(ctx, b.slope, inner, slope); stuck != nil {
			return "fibre-slope", fmt.Errorf("E2: cannot prove the slope %g for x in %s", b.slope, p.Place(stuck.X))
		}
	}
	return "", nil
}

// below tiles x × [0,1] with boxes on which the bound is less than limit, or returns a box where it cannot.
func below(ctx context.Context, limit float64, x dynamics.Span, bound func(x, y dynamics.Span) ball.Ball) (stuck *dynamics.Box) {
	guide := boxGuide{limit, func(x, y dynamics.Span) float64 { return upper(bound(x, y)) }}
	job := halving.Job[dynamics.Box, bool]{
		Bound: func(b dynamics.Box) (proved, loose bool) {
			proved = bound(b.X, b.Y).Hi() < limit
			return proved, !proved && guide.hopeful(b)
		},
		Halves: func(b dynamics.Box) (first, second dynamics.Box, ok bool) { return b.Halves(guide.inY(b)) },
		Budget: halving.Budget{Halvings: new(boxHalvings)},
	}
	_, stuck = job.Prove(ctx, nil, dynamics.Box{X: x, Y: dynamics.Unit}, func(proved bool) bool { return proved })
	return stuck
}

// decay contains the γ_n of Lemma F3.
func (b bounds) decay(n int, lambda float64) ball.Ball {
	rho, contraction := ball.Exact(b.rho), ball.Exact(lambda)
	steps := rho.Log().Div(contraction.Log().Neg()).Mul(ball.Exact(float64(n))).Add(one)
	size := two.Mul(ball.Exact(b.swing)).Div(ball.Exact(b.slope)).Add(one)
	return steps.Mul(size).Add(half.Div(one.Sub(contraction))).Mul(rho.PowInt(-n))
}

// coefficient is at least the α_n of Lemma F3.
func (b bounds) coefficient(n int, lambda float64) float64 {
	return min(upper(half.Div(ball.Exact(float64(n)).Mul(one.Sub(ball.Exact(lambda))))), upper(b.decay(n, lambda)))
}

// tail reaches above the sum of the α_n from n = nodes on.
func (b bounds) tail(nodes int, lambda float64) ball.Ball {
	ratio := one.Add(one.Div(ball.Exact(float64(nodes)))).Div(ball.Exact(b.rho))
	return over(b.decay(nodes, lambda), one.Sub(ratio))
}

// overRim reaches above the integral of ℓ over the rim.
func (b bounds) overRim(ctx context.Context, phi mean.Function) (sum ball.Ball) {
	for _, p := range phi {
		hull, inner, slope := p.Hull(), b.inner(p), p.Formula.DY()
		for _, x := range []dynamics.Span{{Lo: hull.Lo, Hi: inner.Lo}, {Lo: inner.Hi, Hi: hull.Hi}} {
			sum = sum.Add(overSlices(ctx, p.Segment, slope, x))
		}
	}
	return sum
}

// overSlices reaches above the integral of |slope| over (x ∩ segment) × [0,1].
func overSlices(ctx context.Context, p *dynamics.Segment, slope *formula.Expr, x dynamics.Span) ball.Ball {
	job := halving.Job[dynamics.Span, ball.Ball]{Halves: dynamics.Span.Halves, Bound: func(y dynamics.Span) (_ ball.Ball, loose bool) {
		if !spendOnGerms(ctx, slope) {
			return ball.Undefined(), false
		}
		slice := ball.Exact(p.AbsIntegral(slope, x, y.Ball())).Mul(y.Length())
		return slice, !slice.IsFinite() && worthSlicing(y)
	}}
	return ball.Sum(job.Cover(ctx, nil, dynamics.Unit))
}
