package digits

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"
	"sort"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/multi"
)

// Nothing here needs a proof: it proposes the tiles of Lemma L5, and says how long to push in Lemma L4.

// muBelow is a number a little below λ.
func muBelow(lambda multi.Model) float64 { return lambda.Near(0) * (1 - 0x1p-16) }

type eigenGuide struct {
	*residualGuide
}

func newEigenGuide(ctx context.Context, c *pusher, g *function, goal float64) (*eigenGuide, error) {
	var branches []*branch
	for _, l := range c.laps {
		branches = append(branches, l.branch)
	}
	r, err := c.newResidualProver(branches, []line{{from: g, to: g}})
	if err != nil {
		return nil, err
	}
	// A sliver at a jump costs a power of its length, so the windows come as near to the edges as rounding lets them.
	tiles := (&residualGuide{residualProver: r}).tiles()
	guide, err := newResidualGuide(ctx, r, 128*tiles*g.sup.Float()*0x1p8*finest(c.Precision))
	guide.unit = max(goal/(16*tiles), 2*guide.unit)
	for _, l := range c.laps {
		for _, image := range l.images {
			margin := c.Float(max(guide.inset/16, 4*image.Rad()))
			guide.cuts = append(guide.cuts, image.Sub(margin).Mid(), image.Add(margin).Mid())
		}
	}
	slices.SortFunc(guide.cuts, multi.Compare)
	return &eigenGuide{guide}, err
}

// slack is the error that a model on a tile may have. A sliver may cost far more than its length.
func (g *eigenGuide) slack(length multi.Model) float64 {
	if length.Near(0) < 0x1p10*g.inset {
		return g.unit
	}
	return g.residualGuide.slack(length)
}

// halves reports whether to halve a tile, on which the residual has this model and this height. The doubt is the part of the
// radius that halving might remove.
func (g *eigenGuide) halves(sum multi.Model, height ball.Upper, doubt float64, length multi.Model) bool {
	if 2*sum.Terms() > multi.MaxTerms {
		doubt = height.Float()
	}
	return !g.drops(length) && g.loose(doubt*length.Near(0), length)
}

// chunk shares out the tiles, of which there may be few.
func (g *eigenGuide) chunk(tiles int) int { return min(tiles/256+1, chunk) }

// cutsIn returns the cuts inside a cell, in order, without those that would leave a tile too short for a model.
func (g *eigenGuide) cutsIn(x span) (cuts []multi.Model) {
	first := sort.Search(len(g.cuts), func(i int) bool { return multi.Compare(x.lo, g.cuts[i]) < 0 })
	for _, cut := range g.cuts[first:] {
		if x.hi.Sub(cut).Near(0) < g.inset/64 {
			break
		}
		if cut.Sub(x.lo).Near(0) >= g.inset/64 {
			x.lo, cuts = cut, append(cuts, cut)
		}
	}
	return cuts
}

// outside guesses a point of a piece whose image lies a little below t if side is −1, or a little above if it is 1. It is
// undefined if there seems to be none.
func (g *eigenGuide) outside(branch int, t multi.Model, side int) multi.Model {
	windows := g.windows[branch]
	k := sort.Search(len(windows), func(k int) bool { return multi.Compare(t, windows[k].t.lo) < 0 }) - 1
	if side > 0 {
		k = sort.Search(len(windows), func(k int) bool { return multi.Compare(t, windows[k].t.hi) <= 0 })
	}
	if k < 0 || k == len(windows) {
		return multi.Model{}
	}
	w := windows[k]
	near, far, gap := w.to, w.from, w.t.hi.Sub(t).Near(0) // far lies on the wanted side
	if side > 0 {
		near, far, gap = w.from, w.to, t.Sub(w.t.lo).Near(0)
	}
	across, x := far.Sub(near).Near(0), far
	if share := 1.25 * max(gap, 0) / w.t.length().Near(0); share < 1 {
		x = near.Add(g.Float(share * across))
	}
	return x.Add(g.Float(math.Copysign(g.inset/2, across))).Mid()
}

// beyond guesses an exact number just past one side of a ball.
func beyond(a multi.Model, side float64) multi.Model {
	if a.Rad() == 0 {
		return a
	}
	return a.Mid().Add(a.Precision().Float(side * max(2*a.Rad(), 0x1p-900))).Mid()
}

// clearOf returns x, or if that does not lie well to one side of an end, a point that does.
func clearOf(end, x multi.Model, side float64) multi.Model {
	clear := beyond(end.Widen(ball.AtMost(finest(end.Precision()))), side)
	if float64(multi.Compare(x, clear))*side > 0 {
		return x
	}
	return clear
}

func byRadius(a, b multi.Model) int { return cmp.Compare(a.Rad(), b.Rad()) }

// floatsResolve reports whether a span is so long that floats follow its image well.
func floatsResolve(x span) bool { return x.length().Near(0) > 0x1p-40 }

// flattening steers the pushing of one bump.
type flattening struct {
	*multi.Precision
	enough      float64
	steps, idle int // in all, and since the bound last fell
	best        float64
}

// settles reports whether a bump is too wide to gain from more steps, or too low to count.
func (f *flattening) settles(b bump) bool {
	return b.length().Near(0) > 1.0/8 || b.height.AtMost(f.enough/16)
}

// again reports whether one more step may lower the best bound so far.
func (f *flattening) again(moving int, best, settled ball.Upper) bool {
	if f.steps, f.idle = f.steps+1, f.idle+1; best.Float() != f.best {
		f.best, f.idle = best.Float(), 0
	}
	return 0 < moving && moving <= 256 && f.steps < 64*f.Bits() && f.idle < 32 && f.best > max(f.enough, 1.25*settled.Float())
}

// multiplesOf yields the multiples of g that are taken off in turn. They grow, since g may be small where it counts.
func multiplesOf(g *function) iter.Seq[float64] {
	return func(yield func(float64) bool) {
		for step, multiple := 0, 2/g.sup.Float(); step < 512 && yield(multiple); step++ {
			multiple *= 1.0625
		}
	}
}

func pushCost(bumps, images int, laps []lap) int {
	return 20*bumps*len(laps) + images*(2000+laps[0].InverseCost())
}
