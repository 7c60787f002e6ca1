package growth

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/transfer"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// This file chooses the edges of the step function h. A step that L carries into a much wider cell would fill all of it, so the
// mesh follows each tall and narrow part of the residual until it is low or wide. No proof rests on it.

// bump is an interval over which h will have about this height.
type bump struct {
	dynamics.Span
	height float64
}

const (
	mostBumps = 1 << 16
	wideBump  = 0x1p-8
)

// bumpEdges returns sorted edges for h.
func (g guide) bumpEdges(ctx context.Context, leaves []leaf) []float64 {
	least, grain := max(g.level(leaves), g.tolerance)*g.size, 0x1p-3
	var bumps []bump
	for _, l := range leaves {
		next := bump{l.hull(), min(l.residual.Mag().Float()/g.rate, math.MaxFloat64)}
		if last := len(bumps) - 1; last >= 0 && bumps[last].Hi >= next.Lo && next.height < 2*bumps[last].height && bumps[last].height < 2*next.height {
			bumps[last].Hi = next.Hi
		} else if next.height > 4*least && g.size > 0 {
			bumps = append(bumps, next)
		}
	}
	if g.size == 0 { // h is then the whole function, and jumps along the orbits of the ends
		least, grain = 1e-14, 0x1p-10
		for _, term := range g.l {
			hull, core := term.ImageHull(), term.ImageCore()
			bumps = append(bumps, bump{dynamics.Span{Lo: hull.Lo, Hi: core.Lo}, 1}, bump{dynamics.Span{Lo: core.Hi, Hi: hull.Hi}, 1})
		}
	}
	return follow(ctx, g.l, bumps, grain, func(term transfer.Term, b bump) (height float64, counts bool) {
		height = b.height * weightsOn(term, b.Span).Mag().Float() / g.rate
		return height, height > least
	})
}

// aroundCriticalValues returns the ends of neighbourhoods of many sizes round each critical value, and of their images.
func aroundCriticalValues(ctx context.Context, l transfer.Operator) []float64 {
	var bumps []bump
	for _, term := range l {
		for _, end := range []dynamics.End{term.Lo, term.Hi} {
			for radius := 0x1p-48; !term.MaxW.Below(2) && radius < wideBump/2; radius *= 4 {
				value := dynamics.SpanOf(end.Image.Ball())
				bumps = append(bumps, bump{dynamics.Span{Lo: value.Lo - radius, Hi: value.Hi + radius}, 1})
			}
		}
	}
	return follow(ctx, l, bumps, 0x1p-3, func(_ transfer.Term, b bump) (height float64, counts bool) {
		return b.height * 0.875, b.height > 0x1p-12
	})
}

// follow returns the sorted ends of the bumps and of their images. Each image is rounded outward to a grid whose spacing is about
// the grain times its width, so that those that nearly agree are followed once.
func follow(ctx context.Context, l transfer.Operator, bumps []bump, grain float64, carry func(transfer.Term, bump) (height float64, counts bool)) []float64 {
	var edges []float64
	seen := map[dynamics.Span]float64{}
	for k := 0; k < len(bumps) && k < min(mostBumps, maxLinks/8/len(l)); k++ {
		b := bumps[k]
		if edges = append(edges, b.Lo, b.Hi); b.Width() > wideBump {
			continue
		}
		first, _ := slices.BinarySearchFunc(l, b.Lo, func(term transfer.Term, x float64) int { return int(math.Copysign(1, term.Hi.At.Hi-x)) })
		for _, term := range l[first:] {
			if term.Lo.At.Lo > b.Hi || work.Spend(ctx, term.InverseCost()+fibreParts*term.Weight.Cost()) != nil {
				break
			}
			if b.Lo < b.Hi && term.Hull().Misses(b.Span) {
				continue
			}
			image := outward(term.Image(b.Span), grain)
			if height, counts := carry(term, b); counts && height > 2*seen[image] {
				bumps, seen[image] = append(bumps, bump{image, height}), height
			}
		}
	}
	return dynamics.Unit.Cuts(edges)
}

func outward(s dynamics.Span, grain float64) dynamics.Span {
	if !(s.Width() > 0x1p-200) {
		return s
	}
	_, exponent := math.Frexp(s.Width() * grain)
	unit := math.Ldexp(1, exponent-1)
	return dynamics.Span{Lo: float64(math.Floor(s.Lo/unit) * unit), Hi: float64(math.Ceil(s.Hi/unit) * unit)}
}
