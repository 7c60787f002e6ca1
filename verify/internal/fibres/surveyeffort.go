package fibres

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/mean"
)

// This file looks for bounds Y1 to Y3 that bounds.go can prove, while a run is being made. They become a part of the witness,
// and are proved from there, so nothing here needs a proof.

const (
	leastRim   = 0x1p-48
	leastSlope = 0x1p-40
	leastGoal  = 2e-14
	usualMass  = 2 // the M of Lemma F4
	// A supremum may take so many halvings in all, and so many more for each region.
	surveyHalvings, regionHalvings = 1 << 17, 256
	sampledRegions                 = 16
)

// rhos are the sizes of the ellipses that are tried.
var rhos = func() (ladder []float64) {
	var heights []float64
	for b := 0.08; b < 4; b = float64(b * 1.1) {
		heights = append(heights, b)
	}
	for _, b := range append(heights, 4, 5, 6, 8, 12, 16, 32, 64, 256, 1024, 4096) {
		ladder = append(ladder, b+math.Sqrt(1+float64(b*b)))
	}
	return ladder
}()

// Surveyor finds the bounds of functions under one map.
type Surveyor struct {
	*core.Proved
	kept map[float64]bool // whether Y3 holds, for each ρ that has been tried
}

// Survey looks for bounds with which the mean of a claim can get about the wanted error.
func (s *Surveyor) Survey(ctx context.Context, claim string, wanted float64) draft.Survey {
	i := slices.IndexFunc(s.Means, func(m core.Mean) bool { return m.Claim == claim })
	if i < 0 || slices.ContainsFunc(s.Means[i].Phi, func(p dynamics.Part) bool { return p.ProveDefined(ctx, p.Formula) != nil }) {
		return draft.Survey{Obstacle: draft.RoughFunction}
	}
	phi, lambda := s.Means[i].Phi, s.System.Lambda
	// Where terms cancel, as in log(x + x·y) or y·(1 − cos x)/x², rounding may hide that next to a narrow rim.
	rim := min(max(wanted/(128*s.Marginal.Variation.Float()*float64(len(phi))), leastRim), 0x1p-32)
	for _, rim := range slices.Compact([]float64{rim, max(rim, 0x1p-42), 0x1p-30, 0x1p-22}) {
		b := s.findSlope(ctx, phi, rim)
		goal := max(wanted/(4*max(b.slope, 2)), s.Marginal.Error.Float()/4, leastGoal)
		if b.slope > 0 && s.findEllipse(ctx, phi, &b, goal) {
			return draft.Survey{
				Rho: b.rho, Slope: b.slope, Swing: b.swing, Rim: b.rim, Goal: goal, Nodes: b.nodes(goal, lambda),
				Coefficient: func(n int) float64 { return b.coefficient(n, lambda).Float() },
				Tail:        func(n int) float64 { return size(b.tail(n, lambda)) },
			}
		}
	}
	switch {
	case s.hasKink(ctx):
		return draft.Survey{Obstacle: draft.RoughFibre}
	case !s.keeps(ctx, rhos[0]):
		return draft.Survey{Obstacle: draft.NoEllipse}
	}
	return draft.Survey{Obstacle: draft.RoughFunction}
}

// findSlope finds Λ, and the rim that balances it where ∂φ/∂y is unbounded. The slope is 0 if there is none.
func (s *Surveyor) findSlope(ctx context.Context, phi mean.Function, rim float64) (best bounds) {
	perSlope := s.Marginal.Error.Div(s.System.Lambda.Complement())
	for least := math.Inf(1); rim < 0x1p-16; rim *= 16 {
		b := bounds{rim: rim}
		b.slope = supremum(ctx, b.slopes(ctx, phi), func(attained float64) float64 { return float64(1.4*attained) + leastSlope })
		cost := size(perSlope.Times(b.slope).Add(s.Marginal.Variation.Mul(b.overRim(ctx, phi).Add(ball.AtMost(rim).Times(b.slope))).Times(2)))
		if !(cost < 0.9*least) {
			break
		}
		best, least = b, cost
	}
	return best
}

// findEllipse sets the ρ that needs about the fewest nodes, and its swing.
func (s *Surveyor) findEllipse(ctx context.Context, phi mean.Function, b *bounds, goal float64) bool {
	enough := func(attained float64) float64 { return float64(4*attained) + float64(b.slope/4) }
	best, fewest := -1, math.Inf(1)
	for i, rho := range rhos {
		b.rho = rho
		b.swing = enough(sample(b.swings(ctx, phi)))
		nodes := b.nodes(goal, s.System.Lambda)
		if math.IsInf(b.swing, 1) || !s.seemsKept(ctx, rho) || nodes > fewest+2 {
			break
		}
		if nodes < fewest {
			best, fewest = i, nodes
		}
	}
	for retreat := 1; best >= 0; best, retreat = best-min(retreat, max(best, 1)), retreat+1 {
		if b.rho = rhos[best]; s.keeps(ctx, b.rho) {
			if b.swing = supremum(ctx, b.swings(ctx, phi), enough); !math.IsInf(b.swing, 1) {
				return true
			}
		}
	}
	return false
}

// nodes returns how many nodes meet the goal, with a fraction that says how narrowly.
func (b bounds) nodes(goal float64, lambda ball.Upper) float64 {
	const farTooMany = 4 * maxNodes
	excess := func(n int) float64 { return 2 * usualMass * size(b.tail(n, lambda)) / goal }
	n := 2 + sort.Search(farTooMany, func(i int) bool { return excess(2+i) <= 1 })
	if !(excess(n) <= 1) {
		return math.Inf(1)
	}
	return float64(n) + max(ball.Exact(max(excess(n), 0x1p-60)).Log().Mid/ball.Exact(b.rho).Log().Mid, -0.99)
}

// seemsKept reports whether Y3 holds at a few points with some room. One that holds narrowly is slow to prove, so that is
// accepted only if even the least ellipse does no better.
func (s *Surveyor) seemsKept(ctx context.Context, rho float64) bool {
	spare := func(rho float64) float64 {
		return (1 - sample(overreach(ctx, s.System, rho))) / s.System.Lambda.Complement().Float()
	}
	here := spare(rho)
	return here > 1.0/4 || here > 1.0/12 && !(spare(rhos[0]) > 1.0/4)
}

// keeps reports whether Y3 can be proved.
func (s *Surveyor) keeps(ctx context.Context, rho float64) bool {
	if s.kept == nil {
		s.kept = map[float64]bool{}
	}
	if _, tried := s.kept[rho]; !tried {
		s.kept[rho] = s.seemsKept(ctx, rho) && supremum(ctx, overreach(ctx, s.System, rho), func(float64) float64 { return 1 }) == 1
	}
	return s.kept[rho]
}

// hasKink reports whether G is not analytic at some point of the fibre that is tried.
func (s *Surveyor) hasKink(ctx context.Context) bool {
	regions := overreach(ctx, s.System, 1+0x1p-6)
	return math.IsInf(sample(regions), 1) || slices.ContainsFunc(regions, func(r region) bool {
		return math.IsInf(r.at(r.x.Mid(), 0x1p-20)+r.at(r.x.Mid(), 1-0x1p-20), 1)
	})
}

// size is a bound as a number, which is +Inf if it says nothing.
func size(bound ball.Upper) float64 { return bound.Or(unknown).Float() }

func (r region) at(x, y float64) float64 { return size(r.bound(dynamics.Point(x), dynamics.Point(y))) }

// sample returns the largest value at a few points, which crowd towards the ends of the fibre.
func sample(regions []region) (attained float64) {
	const across = 16
	for i := 0; i < len(regions); i += 1 + len(regions)/sampledRegions {
		r := regions[i]
		for _, share := range []float64{0x1p-46, 0.06, 0.23, 0.41, 0.59, 0.77, 0.94, 1 - 0x1p-46} {
			for k := 0.0; k <= across && !math.IsInf(attained, 1); k++ {
				attained = max(attained, r.at(r.x.Lo+float64(share*(r.x.Hi-r.x.Lo)), k*k*(3*across-float64(2*k))/(across*across*across)))
			}
		}
	}
	return attained
}

// supremum halves boxes as a proof does, until their bounds are below enough(the largest value met), and returns that. It is
// +Inf if a value reaches it, or the halvings run out.
func supremum(ctx context.Context, regions []region, enough func(attained float64) float64) float64 {
	attained, halvings := sample(regions), min(surveyHalvings+regionHalvings*len(regions), boxHalvings)
	for _, r := range regions {
		for stuck := r.below(ctx, enough(attained), &halvings); stuck != nil; stuck = r.below(ctx, enough(attained), &halvings) {
			value := r.at(stuck.X.Mid(), stuck.Y.Mid())
			if math.IsInf(value, 1) || !(enough(value) > enough(attained)) || halvings <= 0 {
				return math.Inf(1)
			}
			attained = value
		}
	}
	return enough(attained)
}
