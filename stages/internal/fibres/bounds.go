package fibres

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

const (
	slopeRadius = 0x1p-20 // the r of E2
	leastRim    = 0x1p-48
	leastSlope  = 0x1p-40
	usualMass   = 2 // the M of Lemma F4
	// The bounds are a witness, and one that holds only narrowly is slow to prove. So E1 and E3 are tried on an ellipse that is
	// wider by ellipseRoom, and the swing and the slope are raised.
	ellipseRoom, swingRoom, slopeRoom = 1.06, 2, 1.15
)

// heights are the semi-axes B of the ellipses that are tried.
var heights = func() (ladder []float64) {
	for b := 0.08; b < 4; b = float64(b * 1.1) {
		ladder = append(ladder, b)
	}
	return append(ladder, 4, 5, 6, 8, 12, 16, 32, 64, 256, 1024, 4096)
}()

// ellipse is the E of Lemma F1, given by its B.
type ellipse float64

func (e ellipse) major() float64 { return math.Sqrt(1 + float64(e*e)) }
func (e ellipse) rho() float64   { return float64(e) + e.major() }

// radius is that of the largest D_c, for c in y.
func (e ellipse) radius(y interval.Interval) float64 {
	return float64(e) * math.Sqrt(1-y.Scale(2).Shift(-1).Sqr().Lo) / 2
}

// room is the radius that Lemma F1 allows about every point of y ∩ [0,1].
func (e ellipse) room(y interval.Interval) float64 {
	s := min(orUnknown(y.Scale(2).Shift(-1).Mag()), 1)
	sigma := min(s, 1/e.major())
	return (float64(float64(e)*math.Sqrt(1-float64(sigma*sigma))) - (s - sigma)) / 2
}

// bounds are the numbers of E1 to E3 for one function, with what follows from them.
type bounds struct {
	rho, slope, swing, rim float64
	lambda                 float64
	rimError               float64 // the last term of Lemma F4
	goal                   float64 // for each term in the brackets of that lemma
}

// decay is the γ_n of Lemma F3.
func (b *bounds) decay(n int) float64 {
	steps := float64(approx.Log(b.rho)/-approx.Log(b.lambda)*float64(n)) + 1
	return (float64(steps*(float64(2*b.swing)/b.slope+1)) + 0.5/(1-b.lambda)) * approx.Pow(b.rho, -float64(n))
}

// coefficient is the α_n of Lemma F3.
func (b *bounds) coefficient(n int) float64 { return min(0.5/(float64(n)*(1-b.lambda)), b.decay(n)) }

// tail is the sum of the α_n from n = nodes on.
func (b *bounds) tail(nodes int) float64 {
	return b.decay(nodes) / max(1-(1+1/float64(nodes))/b.rho, 0)
}

// nodes returns how many nodes meet the goal, with a fraction that says how narrowly.
func (b *bounds) nodes() float64 {
	const farTooMany = 4 * maxNodes
	excess := func(n int) float64 { return 2 * usualMass * b.tail(n) / b.goal }
	n := 2 + sort.Search(farTooMany, func(i int) bool { return excess(2+i) <= 1 })
	if !(excess(n) <= 1) {
		return unknown
	}
	return float64(n) + max(approx.Log(excess(n))/approx.Log(b.rho), -0.99)
}

// surveyor finds the bounds of functions under one map.
type surveyor struct {
	Base
	fibreMaps []*program
	invariant map[ellipse]bool // by E3, as far as it has been tried
	spare     float64          // the part of 1 − λ by which E3 must hold at the points tried
}

func newSurveyor(base Base) *surveyor {
	s := &surveyor{Base: base, invariant: map[ellipse]bool{}, spare: 1.0 / 4}
	for _, p := range base.System.Pieces {
		g := newFibreMap(p.G)
		g.piece, s.fibreMaps = p, append(s.fibreMaps, g)
	}
	// An E3 that holds narrowly is slow to prove, but far better than none.
	if !(sample(s.overreach(ellipse(heights[0]*ellipseRoom))) < s.allowedReach()) {
		s.spare = 1.0 / 12
	}
	return s
}

// hasKink reports whether G is not analytic at some point of the fibre that is tried.
func (s *surveyor) hasKink() bool {
	regions := s.overreach(0x1p-6)
	return sample(regions) == unknown || slices.ContainsFunc(regions, func(r region) bool {
		x := interval.Point(r.x.Mid())
		return r.bound(x, interval.Point(0x1p-20))+r.bound(x, interval.Point(1-0x1p-20)) == unknown
	})
}

// survey returns the bounds of a function, or nil if none are found. Where a singular factor cancels, as in
// log(x + x·y), the floats next to a narrow rim may be too few to show it.
func (s *surveyor) survey(ctx context.Context, f Function) *bounds {
	const ampleRim = 0x1p-42
	rim := min(max(s.wanted(f)/(128*s.Variation*float64(len(f.Parts))), leastRim), 0x1p-32)
	b := s.surveyFrom(ctx, f, rim)
	if b == nil && rim < ampleRim {
		return s.surveyFrom(ctx, f, ampleRim)
	}
	return b
}

// wanted is the error to aim at. A loose accuracy is no reason to lose to the cells.
func (s *surveyor) wanted(f Function) float64 { return min(s.Accuracy, f.Rival/16) }

func (s *surveyor) surveyFrom(ctx context.Context, f Function, rim float64) *bounds {
	b := s.findSlope(ctx, f, rim)
	if b == nil {
		return nil
	}
	b.goal = max(s.wanted(f)/(4*max(b.slope, 2)), s.DensityError/4, leastGoal)
	swings := func(e ellipse) []region {
		return f.regions(b.rim, func(p *program, x, y interval.Interval) float64 { return p.swing(x, y, e.radius(y)) })
	}
	best, fewest := -1, unknown
	for i, height := range heights {
		wider := ellipse(height * ellipseRoom)
		b.rho, b.swing = ellipse(height).rho(), 2*swingRoom*sample(swings(wider))
		if b.swing == unknown || !(sample(s.overreach(wider)) < s.allowedReach()) || b.nodes() > fewest+2 {
			break
		}
		if b.nodes() < fewest {
			best, fewest = i, b.nodes()
		}
	}
	for retreat := 1; best >= 0; best, retreat = best-min(retreat, max(best, 1)), retreat+1 {
		wider := ellipse(heights[best] * ellipseRoom)
		if !s.keeps(ctx, wider) {
			continue
		}
		b.rho = ellipse(heights[best]).rho()
		enough := func(attained float64) float64 { return float64(2*attained) + float64(b.slope/8) }
		if b.swing = swingRoom * supremum(ctx, swings(wider), enough); b.swing < unknown {
			return b
		}
	}
	return nil
}

// findSlope finds Λ, and the rim that balances it where ∂φ/∂y is unbounded.
func (s *surveyor) findSlope(ctx context.Context, f Function, rim float64) (best *bounds) {
	cost := func(b *bounds) float64 { return float64(b.slope*s.DensityError/(1-b.lambda)) + b.rimError }
	for ; rim < 0x1p-16; rim *= 16 {
		slopes := f.regions(rim, func(p *program, x, y interval.Interval) float64 { return p.swing(x, y, slopeRadius) / slopeRadius })
		b := &bounds{rim: rim, lambda: max(s.System.Contraction, 0x1p-60)}
		b.lambda += float64(min(b.lambda, 1-b.lambda) / 32)
		b.slope = slopeRoom * supremum(ctx, slopes, func(attained float64) float64 { return float64(1.25*attained) + leastSlope })
		b.rimError = float64(2 * s.Variation * (f.overRim(rim) + float64(rim*b.slope*float64(len(f.Parts)))))
		if !(cost(b) < unknown) || best != nil && cost(b) > 0.9*cost(best) {
			break
		}
		best = b
	}
	return best
}

// keeps reports whether E3 holds, with room.
func (s *surveyor) keeps(ctx context.Context, e ellipse) bool {
	if _, tried := s.invariant[e]; !tried {
		limit := (1 + s.allowedReach()) / 2
		s.invariant[e] = supremum(ctx, s.overreach(e), func(attained float64) float64 {
			if attained < s.allowedReach() {
				return limit
			}
			return 0
		}) < unknown
	}
	return s.invariant[e]
}

func (s *surveyor) allowedReach() float64 { return 1 - float64((1-s.System.Contraction)*s.spare) }

// overreach is the swing of G on D_c, as a share of the room about G(x,c).
func (s *surveyor) overreach(e ellipse) []region {
	regions := make([]region, len(s.fibreMaps))
	for i, g := range s.fibreMaps {
		regions[i] = region{s.System.Pieces[i].Hull(), func(x, y interval.Interval) float64 {
			radius := e.radius(y)
			value, slope := g.run(x, y, radius)
			return min(value.swing, orUnknown(radius*(slope.centre.Mag()+float64(slope.swing/2)))) / e.room(value.centre)
		}}
	}
	return regions
}

// regions returns a bound over each inner part.
func (f Function) regions(rim float64, bound func(p *program, x, y interval.Interval) float64) (regions []region) {
	for _, part := range f.Parts {
		if inner := innerPart(part, rim); inner.Lo < inner.Hi && part.Formula.HasY() {
			p := newProgram(part.Formula)
			if f.Index == Contraction {
				p = newFibreMap(part.G)
			}
			regions = append(regions, region{inner, func(x, y interval.Interval) float64 { return bound(p, x, y) }})
		}
	}
	return regions
}

// innerPart may be empty.
func innerPart(s dynamics.Segment, rim float64) interval.Interval {
	core := s.Core()
	return interval.Interval{Lo: interval.AddUp(core.Lo, rim), Hi: interval.SubDown(core.Hi, rim)}
}

// overRim estimates the integral of ℓ over the rim.
func (f Function) overRim(rim float64) (sum float64) {
	for _, part := range f.Parts {
		hull, inner, slope := part.Hull(), innerPart(part, rim), part.Formula.DY()
		for _, x := range []interval.Interval{{Lo: hull.Lo, Hi: inner.Lo}, {Lo: inner.Hi, Hi: hull.Hi}} {
			var over func(y interval.Interval) float64
			over = func(y interval.Interval) float64 {
				size := part.AbsIntegral(slope, x, y)
				if size < unknown || y.Width() <= 1.0/64 {
					return float64(size * y.Width())
				}
				below, above := y.Halves()
				return over(below) + over(above)
			}
			sum += over(dynamics.Unit)
		}
	}
	return sum
}
