package fibres

import (
	"context"
	"math"

	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/halving"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

const (
	maxBoxes       = 1 << 17 // that are halved, over all regions
	boxesToRegion  = 256     // more for each region
	sampledRegions = 16
)

// region is a function on x × [0,1], which bounds itself on boxes.
type region struct {
	x     interval.Interval
	bound func(x, y interval.Interval) float64
}

// sample returns the largest value at a few points.
func sample(regions []region) (attained float64) {
	const across = 16
	for i := 0; i < len(regions); i += 1 + len(regions)/sampledRegions {
		r := regions[i]
		for _, share := range []float64{0x1p-46, 0.06, 0.23, 0.41, 0.59, 0.77, 0.94, 1 - 0x1p-46} {
			x := interval.Point(r.x.Along(share))
			for k := range across + 1 {
				y := float64((1 + approx.Cos(math.Pi*float64(k)/across)) / 2)
				if attained = max(attained, r.bound(x, interval.Point(y))); attained == unknown {
					return unknown
				}
			}
		}
	}
	return attained
}

// supremum halves boxes until their bounds are within enough(the largest value met), and returns that. The result is
// unknown if a value reaches it, or the work runs out.
func supremum(ctx context.Context, regions []region, enough func(attained float64) float64) float64 {
	attained, budget := sample(regions), maxBoxes+boxesToRegion*len(regions)
	for _, r := range regions {
		hopeful := func() bool { return attained < enough(attained) && ctx.Err() == nil }
		within := func(b dynamics.Box) bool { return hopeful() && r.bound(b.X, b.Y) <= enough(attained) }
		halves := func(b dynamics.Box) (first, second dynamics.Box, ok bool) {
			x, y := interval.Point(b.X.Mid()), interval.Point(b.Y.Mid())
			attained = max(attained, r.bound(x, y))
			side, inY := b.Y, true
			if r.bound(x, b.Y) < r.bound(b.X, y) {
				side, inY = b.X, false
			}
			first, second = b.Split(inY)
			return first, second, hopeful() && side.Width() >= max(0x1p-51*side.Hi, 0x1p-60)
		}
		for _, bounded := range halving.Leaves(dynamics.Box{X: r.x, Y: dynamics.Unit}, &budget, within, halves) {
			if !bounded {
				return unknown
			}
		}
	}
	return enough(attained)
}
