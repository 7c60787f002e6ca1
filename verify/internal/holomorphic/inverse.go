package holomorphic

import (
	"context"
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

// Leg encloses the points of a continuous path, for the times t within [0,1].
type Leg func(t ball.Ball) Box

// Line is the straight leg between a point of one box and a point of another.
func Line(from, to Box) Leg {
	return func(t ball.Ball) Box { return from.Add(to.Sub(from).Mul(Real(t))) }
}

// Inverse is a holomorphic inverse φ of a formula, round a closed convex region that is symmetric about the real axis.
type Inverse struct {
	Slope ball.Upper    // at least |φ′| on the region
	Real  dynamics.Span // lies in the image of the region's real points
	rim   []Box         // cover the image of the upper half of its boundary
}

// Invert is Lemma E8. The legs must join up to the upper half of the boundary of the region, from one real point to the other.
// If the region holds t(start), then φ takes it to start. Invert also proves that boxes for which fits is true cover the image
// of the legs.
func Invert(ctx context.Context, t *formula.Expr, start float64, legs []Leg, fits func(Box) bool) (*Inverse, error) {
	l := &lift{value: compile(t), both: compile(t, t.DX()), at: Real(ball.Exact(start))}
	approach := Line(Real(t.Ball(l.at.Re, ball.Ball{})), legs[0](ball.Exact(0)))
	if _, err := l.follow(ctx, approach, func(Box) bool { return true }); err != nil {
		return nil, err
	}
	phi, first := &Inverse{}, l.at.Re
	for _, leg := range legs {
		steps, err := l.follow(ctx, leg, fits)
		if err != nil {
			return nil, err
		}
		for _, s := range steps {
			phi.rim, phi.Slope = append(phi.rim, s.image), phi.Slope.Max(s.slope)
		}
	}
	// The last point is real, if t is one-to-one on a box that holds it and its conjugate.
	if !l.rate(ctx, l.at.Hull(l.at.conjugate())).IsFinite() {
		return nil, proof.Fail("spectrum-closed", "its inverse does not come back to the real axis, so it has a branch point in the region")
	}
	phi.Real = dynamics.Inner(first.Hi().Min(l.at.Re.Hi()), first.Lo().Max(l.at.Re.Lo()))
	return phi, phi.proveHolomorphic(ctx, l.value)
}

// lift follows a path of z with the w for which t(w) = z.
type lift struct {
	value, both *program // t; t and t′
	at          Box      // holds w at the point that has been reached
}

// rate contains 1/t′ on a box. It is undefined unless t is holomorphic there, and t′ lies in a box without 0.
func (l *lift) rate(ctx context.Context, w Box) Box {
	values, ok := l.both.at(ctx, w)
	if !ok {
		return undefined
	}
	return values[1].inverse()
}

// step is the lift over a part of a leg.
type step struct {
	image, end Box
	slope      ball.Upper // at least 1/|t′| on the image
	lifted     bool
}

// follow takes steps that tile the leg. Each starts where the last has ended.
func (l *lift) follow(ctx context.Context, leg Leg, fits func(Box) bool) ([]step, error) {
	reached, misfit := 0.0, false
	job := halving.Job[dynamics.Span, step]{Halves: dynamics.Span.Halves, Budget: legBudget(), Bound: func(t dynamics.Span) (_ step, loose bool) {
		s := l.step(ctx, leg, t, fits)
		if misfit = s.lifted && !fits(s.image); misfit || !s.lifted || t.Lo != reached {
			return step{}, true
		}
		reached, l.at = t.Hi, s.end
		return s, false
	}}
	steps, stuck := job.Prove(ctx, nil, dynamics.Unit, func(s step) bool { return s.lifted })
	switch {
	case stuck == nil:
		return steps, nil
	case misfit:
		return nil, proof.Fail("spectrum-image", "its inverse is not proved to stay in the stated image, near %v", l.at)
	}
	return nil, proof.Fail("spectrum-lift", "its inverse cannot be continued past %v", l.at)
}

// step moves over the times t. While w stays in a box on which t′ lies in D, it has moved by a number in Δz/D. So it cannot
// leave, if all those places are inside the box.
func (l *lift) step(ctx context.Context, leg Leg, t dynamics.Span, fits func(Box) bool) (s step) {
	change, goal := leg(t.Ball()).Sub(leg(ball.Exact(t.Lo))), leg(ball.Exact(t.Hi))
	room := l.guessRoom(ctx, change)
	rate := l.rate(ctx, room)
	s.image, s.slope = l.at.Add(change.Mul(rate)), rate.Mag()
	s.end, s.lifted = s.image, l.at.Inside(room) && s.image.Inside(room)
	for i := 0; i < newtonSteps && s.lifted && fits(s.image); i++ {
		w := s.end.Mid()
		values, ok := l.value.at(ctx, w)
		s.end, s.lifted = w.Add(goal.Sub(values[0]).Mul(rate)), ok && w.Inside(room)
	}
	return s
}

// Sup proves that the formulas are holomorphic on the image of the region, and bounds their sizes there.
func (phi *Inverse) Sup(ctx context.Context, formulas ...*formula.Expr) ([]ball.Upper, error) {
	all, sizes := compile(formulas...), make([]ball.Upper, len(formulas))
	for _, w := range phi.rim {
		values, ok := all.at(ctx, w)
		if !ok {
			return nil, singular(w)
		}
		for i, value := range values {
			sizes[i] = sizes[i].Max(value.Mag())
		}
	}
	return sizes, phi.proveHolomorphic(ctx, all)
}

// shadow is the points between some boxes of the rim and the real axis, whose imaginary parts lie in a span.
type shadow struct {
	rim     []Box
	heights dynamics.Span
}

// bounds contain the real and the imaginary parts of a shadow. The second is empty if the shadow is.
func (s shadow) bounds() (re ball.Ball, im dynamics.Span) {
	all := Real(s.rim[0].Re)
	for _, w := range s.rim {
		all = all.Hull(w)
	}
	return all.Re, dynamics.SpanOf(all.Im).Meet(s.heights)
}

func (s shadow) halves() (first, second shadow, ok bool) {
	first, second = s, s
	re, im := s.bounds()
	if len(s.rim) > 1 && 2*re.Rad > im.Width() {
		first.rim, second.rim = s.rim[:len(s.rim)/2], s.rim[len(s.rim)/2:]
		return first, second, true
	}
	first.heights, second.heights, ok = im.Halves()
	return first, second, ok
}

// proveHolomorphic covers the shadow of the whole rim. With its mirror image, that holds all that the rim surrounds.
func (phi *Inverse) proveHolomorphic(ctx context.Context, formulas *program) error {
	job := halving.Job[shadow, bool]{Halves: shadow.halves, Budget: shadowBudget(), Bound: func(s shadow) (holds, loose bool) {
		re, im := s.bounds()
		if holds = im.Lo > im.Hi; !holds {
			_, holds = formulas.at(ctx, Box{re, im.Ball()})
		}
		return holds, !holds
	}}
	whole := shadow{phi.rim, dynamics.Span{Lo: math.Inf(-1), Hi: math.Inf(1)}}
	if _, stuck := job.Prove(ctx, nil, whole, func(holds bool) bool { return holds }); stuck != nil {
		re, im := stuck.bounds()
		return singular(Box{re, im.Ball()})
	}
	return nil
}

func singular(w Box) error {
	return proof.Fail("spectrum-holomorphic", "its formula is not proved to be holomorphic near %v", w)
}
