// Package induced proves the density and the means of a map with neutral fixed points, or with critical points whose orbits
// close. It follows docs/mathematics/induced.md, and joins the packages neutral and critical.
//
// A function e is written as ρ·g, where ρ has the spikes that critical orbits make. Its mass counts with a weight χ, the clock,
// which is small where orbits linger. In that time T is uniformly expanding: a Lasota-Yorke inequality bounds the variation of g
// by the mass (variation.go), an Ulam matrix bounds the mass by the variation (matrix.go), and the two together turn a residual
// into an error (amplifier.go). The time that orbits linger then gives the error without the weight (error.go).
package induced

import (
	"context"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/charts"
	"github.com/ergocert/ergocert/verify/internal/critical"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/neutral"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

var one = ball.Exact(1)

// chart has the weights ρ = s^(−spike) and χ = s^clock, and weighs variation by a step function times s^damping. The last two
// exponents, and the order α, are 0 unless the chart is neutral; then the spike is.
type chart struct {
	*charts.Chart
	neutral               *neutral.Point
	spike                 float64 // below 1
	order, clock, damping ball.Ball
	entries               []*charts.Passage // all that lead to the chart
}

// atlas is the charts of a map, in order.
type atlas []*chart

// marked reports whether the chart has a weight that is singular at its tip.
func (c *chart) marked() bool { return c.neutral != nil || c.spike != 0 }

// measure contains ∫ρ dx from the tip to s.
func (c *chart) measure(s dynamics.Span) ball.Ball {
	power := one.Sub(ball.Exact(c.spike))
	return charts.Power(s, power).Mul(c.Length).Div(power)
}

// size contains ∫ρ dx over a span.
func (c *chart) size(s dynamics.Span) ball.Ball {
	return c.measure(dynamics.Point(s.Hi)).Sub(c.measure(dynamics.Point(s.Lo)))
}

// newAtlas finds the special points of a map, and makes anchors of their orbits and of the preimages of those.
func newAtlas(ctx context.Context, s *dynamics.System) (a atlas, err error) {
	arcs, err := charts.Cut(ctx, s)
	if err != nil {
		return nil, err
	}
	all, err := arcs.Charts(ctx, s.Frame.X)
	if err != nil {
		return nil, err
	}
	var special []*charts.Chart
	for _, c := range all {
		if neutral.Is(c) {
			special = append(special, c)
		} else if critical.Is(c) {
			orbit, err := critical.Orbit(c)
			if err != nil {
				return nil, err
			}
			special = append(special, orbit...)
		}
	}
	if len(special) == 0 {
		return nil, proof.Fail("kind", "no end of a piece is proved to be a critical point, or a fixed point with T′ = 1")
	}
	for _, c := range special {
		arcs = arcs.PulledBack(c.Anchor)
	}
	if all, err = arcs.Charts(ctx, s.Frame.X); err != nil {
		return nil, err
	}
	for _, c := range all {
		a = append(a, &chart{Chart: c})
	}
	for _, c := range a {
		for _, p := range c.Passages {
			a[p.To.Index].entries = append(a[p.To.Index].entries, p)
		}
		if neutral.Is(c.Chart) {
			if c.neutral, err = neutral.At(ctx, c.Chart); err != nil {
				return nil, err
			}
			c.order, c.clock, c.damping = c.neutral.Order, c.neutral.Clock, c.neutral.Damping
		}
	}
	for i, spike := range a.chooseSpikes() {
		if a[i].neutral == nil && spike < 1 {
			a[i].spike = spike
		}
	}
	return a, a.requireEntries()
}

// requireEntries checks that only tips come near a marked tip, and that what enters at a neutral one stays for a finite time on
// average. The landing chart has the density s^(−spike) at most, and sends s to about s^Order.
func (a atlas) requireEntries() error {
	for _, c := range a {
		for _, p := range c.entries {
			from := a[p.From.Index]
			switch {
			case !p.Lands() && c.marked() && !(p.Hull.Lo > 0):
				return proof.Fail("charts", "it is not decided whether T, beside %s, reaches %s", from.Place, c.Place)
			case p.Lands() && c.neutral != nil && from != c && !from.integrable(from.Order.Ball().Mul(c.order)).Lo().Above(0):
				return c.infiniteMass(from)
			}
		}
	}
	return nil
}

// integrable contains the power q with ∫s^(−p)·ρ ds = s^q/q, which must be positive.
func (c *chart) integrable(p ball.Ball) ball.Ball { return one.Sub(ball.Exact(c.spike)).Sub(p) }

// infiniteMass words the refusal of a neutral point that is fed too well.
func (c *chart) infiniteMass(from *chart) error {
	if sign, decided := exact.Compare(c.CurveOrder, exact.Int(0)); !decided || sign < 0 || !from.IsRegular() || from.spike != 0 {
		return proof.Fail("neutral-point", "the neutral fixed point %s has the order α = %.4g, and the mass that gathers beside it is not proved to be finite",
			c.Place, c.order.Mid)
	}
	return proof.Fail("infinite-mass", "the neutral fixed point %s has the order α = %.4g ≥ 1, and T sends the points beside %s there "+
		"with a finite slope. The time that they stay has no finite mean, so no invariant density has finite mass unless it comes down to 0 "+
		"at those points. If orbits keep coming that way, as for the Farey map, then as a rule almost every one spends a share of its time "+
		"that tends to 1 beside neutral points, and has the Lyapunov exponent 0; but that is not proved of this map", c.Place, c.order.Mid, from.Place)
}

func (a atlas) hasNeutral() bool {
	return slices.ContainsFunc(a, func(c *chart) bool { return c.neutral != nil })
}
