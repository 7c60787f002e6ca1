package spectra

import (
	"context"
	"errors"
	"fmt"
	"math"
)

// The limits of the verifier.
const mostFunctions, mostBits = 1024, 896

// region has the depth outer, and the inverse branches map it into that of the depth inner.
type region struct{ outer, inner float64 }

// plan is a space with the depth of its weight, and two regions. The near one makes the far columns of the matrix small, and the
// far one the far rows of the first columns. So the first counts the eigenvalues, and the second gives them their digits.
type plan struct {
	space
	weight    float64
	near, far region
	fine      float64 // how much the logarithm of the error falls with each degree
}

// need is the logarithms of the factors by which the far columns must be small, and the far rows.
type need struct{ crude, fine float64 }

// degrees returns how many meet a need.
func (p plan) degrees(n need) float64 {
	spread := math.Log(4 * float64(p.perDegree()) / math.Sqrt(-math.Expm1(2*(p.weight-p.near.outer)))) // of a column over the rows
	return max((n.crude+spread)/(p.weight-p.near.inner), n.fine/p.fine, 8)
}

// bits is the precision for so many degrees. The weights amplify the rounding of the samples.
func (p plan) bits(n need, degrees float64) float64 {
	return (float64(degrees*p.weight)+min(n.fine, float64(degrees*p.fine)))/math.Ln2 + 48
}

// cost grows with the work, and is infinite for no plan.
func (p plan) cost(n need) float64 {
	if !(p.fine > 0) {
		return math.Inf(1)
	}
	bits := p.bits(n, p.degrees(n))
	return p.degrees(n) * (1 + float64(bits/1024) + float64(max(bits-mostBits, 0)/32))
}

// planner looks for the cheapest plan.
type planner struct {
	class
	need
	deepest float64 // the limit on a depth
	traced  bool    // the branches were holomorphic on some region
}

// in returns the best plan in a space, among a ladder of regions.
func (p *planner) in(s space, branches []branch, steps int) (best plan) {
	var ladder []region
	reach := 0.0 // the eigenfunctions are holomorphic up to this depth
	for depth := max(1.0/64, 1.05*s.depth(0), 1.05*s.depth(1)); depth < p.deepest; depth *= 1.125 {
		inner := s.image(branches, depth, steps)
		if p.traced = p.traced || inner >= 0; !(inner < float64(1.25*depth)+0.5) {
			ladder = ladder[:max(len(ladder)-1, 0)] // the last is too near a singularity
			break
		}
		if ladder = append(ladder, region{depth, inner}); inner < depth {
			reach = depth
		}
	}
	for i, near := range ladder {
		near.inner += min(float64(near.outer/25), float64((near.outer-near.inner)/8))
		for _, far := range ladder[i:] {
			far.inner += float64(far.outer / 16)
			for _, share := range []float64{0.95, 0.8, 0.6, 0.35} {
				weight := near.inner + float64(share*(near.outer-near.inner))
				next := plan{s, weight, near, far, far.outer - weight - max(far.inner-reach, 0)}
				if near.inner < near.outer && next.cost(p.need) < best.cost(p.need) {
					best = next
				}
			}
		}
	}
	return best
}

// find moves the foci of the ellipses while that pays, and looks at only some of the branches until it has settled on them.
func (p *planner) find(ctx context.Context) (plan, error) {
	s := space{circle: p.circle, centre: 0.5, half: 0.5}
	if !p.circle {
		few := p.branches
		if n := len(few); n > 6 {
			few = []branch{few[0], few[1], few[n/3], few[2*n/3], few[n-2], few[n-1]}
		}
		least := math.Inf(1)
		try := func(left, right float64) bool { // moves the foci outward
			next := space{centre: s.centre + float64((right-left)/2), half: s.half + float64((right+left)/2)}
			if next.half < 0.2 || next.half > 4 || ctx.Err() != nil {
				return false
			}
			cost := p.in(next, few, 16).cost(p.need)
			if !(cost < 0.98*least) {
				return false
			}
			s, least = next, cost
			return true
		}
		if !try(0, 0) { // a branch may expand at one end
			_ = try(0, 0.5) || try(0.5, 0) || try(0.5, 0.5) || try(0, 1) || try(1, 0) || try(1, 1)
		}
		for step := 0.25; step > 0.04; {
			if !try(0, step) && !try(step, 0) && !try(0, -step) && !try(-step, 0) {
				step /= 2
			}
		}
	}
	best := p.in(s, p.branches, 96)
	switch size := float64(s.perDegree()) * best.degrees(need{crude: usualRoom}); {
	case best.fine > 0 && size > mostFunctions:
		return best, fmt.Errorf("T expands so weakly, or so unevenly, that its matrix on analytic functions would need %.0f rows, past the limit of %d", size, mostFunctions)
	case best.fine > 0:
		return best, ctx.Err()
	case p.traced:
		return best, errors.New("no ellipse round the interval, or strip round the circle, was found that the inverse branches map well inside itself; T expands too weakly or too unevenly, or has a complex singularity close by")
	}
	return best, errors.New("T is not analytic up to the ends of each branch, or has a complex singularity very close to one")
}
