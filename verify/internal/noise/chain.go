package noise

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// This file sees one step of the map with noise on cells, for Lemma N3. The line is cut into cells of one width, a power of
// two: cell m is [m, m + 1]/cells. A function of T(x) has a value on each cell of one period of the fold.

const (
	maxTaps = 1 << 16
	chunk   = 1 << 12
)

// chain is that step: the hops are T, and the rest is the noise.
type chain struct {
	cells, period int   // of [0,1], and of the fold
	hops          []hop // every cell of [0,1] has at least one

	// Let T(x) lie in cell m, and count the cells from m + firstTap. The next point is spread evenly over cell j with the chance
	// even[j]. Beside that it lies in cell j or j + 1 with a chance between rough[0][j] and rough[1][j], the values for T(x)
	// at the two ends of its cell. The chance that is left is likewise at most between rest[0] and rest[1].
	firstTap int
	even     []float64
	rough    [2][]float64
	rest     [2]ball.Upper

	target stretch   // the cells of J
	shares []float64 // at most s(x), by the cell of T(x)
}

// stretch is so many cells from the first on, up to whole periods.
type stretch struct{ first, count int32 }

// hop is what one piece does with its part of a cell of [0,1].
type hop struct {
	from         int32
	outer, inner stretch // the image lies in the one, and covers the other
	share        float64 // a little less than the part of the cell that goes to any one inner cell
}

func (c *chain) cell(m int64) dynamics.Span {
	return dynamics.Span{Lo: float64(float64(m) / float64(c.cells)), Hi: float64(float64(m+1) / float64(c.cells))}
}

// covering returns cells that cover a span, whose ends are within the limit on sizes.
func (c *chain) covering(y dynamics.Span) (first, count int64) {
	first = int64(math.Floor(y.Lo * float64(c.cells)))
	return first, max(int64(math.Ceil(y.Hi*float64(c.cells)))-first, 1)
}

// periodic returns a stretch of those cells, or of one period of them.
func (c *chain) periodic(first, count int64) stretch {
	return stretch{int32(first & int64(c.period-1)), int32(min(count, int64(c.period)))}
}

// fold returns the cell of [0,1] onto which the fold takes cell m.
func (c *chain) fold(m int) int {
	if m &= c.period - 1; m >= c.cells {
		return c.period - 1 - m
	}
	return m
}

// weigh sets the chances of the noise.
func (c *chain) weigh(noise law) error {
	first, count := c.covering(noise.reach())
	if count > maxTaps {
		return proof.Fail("noise-taps", "the noise covers %d cells, past the limit of %d", count, maxTaps)
	}
	masses, floors := make([]float64, count), make([]float64, count)
	c.firstTap, c.even = int(c.periodic(first, count).first), make([]float64, count+1)
	for j := range masses {
		if masses[j], floors[j] = noise.below(c.cell(first + int64(j))); j > 0 {
			c.even[j] = min(floors[j-1], floors[j]) // from cell 0 to cell j, the noise lies in the cells j − 1 and j
		}
	}
	for end := range c.rough {
		c.rough[end], c.rest[end] = make([]float64, count), ball.AtMost(1)
		for j, mass := range masses {
			c.rough[end][j] = positive(ball.AtLeast(mass).Sub(ball.AtMost(c.even[j+end])))
			c.rest[end] = c.rest[end].Sub(ball.AtLeast(c.rough[end][j])).Sub(ball.AtLeast(c.even[j+end]))
		}
	}
	return nil
}

// share sets the shares: the least chance that is spread evenly over a cell of J, times the number of those cells.
func (c *chain) share(ctx context.Context) error {
	c.shares = make([]float64, c.period)
	first, count := int(c.target.first), int(c.target.count)
	return proof.Chunks(ctx, c.period, chunk, func(_, lo, hi int) error {
		if err := work.Spend(ctx, 2*(hi-lo)*(len(c.even)+count)); err != nil {
			return err
		}
		chances := make([]float64, count)
		for m := lo; m < hi; m++ {
			clear(chances)
			for j, chance := range c.even {
				if i := c.fold(m+c.firstTap+j) - first; 0 <= i && i < count {
					chances[i] = ball.AtLeast(chances[i]).Add(ball.AtLeast(chance)).Float()
				}
			}
			c.shares[m] = positive(ball.AtLeast(slices.Min(chances)).Mul(ball.AtLeast(float64(count))))
		}
		return nil
	})
}

// follow sets the hops.
func (c *chain) follow(ctx context.Context, system *dynamics.System) error {
	found := make([][]hop, proof.Count(c.cells, chunk))
	err := proof.Chunks(ctx, c.cells, chunk, func(index, lo, hi int) error {
		for i := lo; i < hi; i++ {
			x := c.cell(int64(i))
			for _, p := range system.Meeting(x) {
				if p.Hull().Misses(x) {
					continue
				}
				next := c.hop(p, i, x)
				if err := work.Spend(ctx, 6*p.T.Cost()+8*int(next.outer.count)); err != nil {
					return err
				}
				found[index] = append(found[index], next)
			}
		}
		return nil
	})
	c.hops = slices.Concat(found...)
	return err
}

func (c *chain) hop(p *dynamics.Piece, from int, x dynamics.Span) hop {
	h := hop{from: int32(from), outer: c.periodic(c.covering(p.Image(x)))}
	if x = x.Meet(p.Core()); h.outer.count > 2 && x.Lo < x.Hi {
		y := p.ImageInside(x)
		if first, count := c.covering(y); count > 2 {
			// The factor makes up for the rounding in pull, of fewer than 2²⁴ steps.
			h.inner, h.share = c.periodic(first+1, count-2), positive(p.InverseSlope(x).Lo().Mul(ball.AtLeast(1-0x1p-28)))
		}
	}
	return h
}

// pull takes the function of x that has these values by the cell of T(x). For each cell of [0,1] it returns a bound on that
// function, and how much less its mean there is at least. The second is proved if the values are at least 1.
func (c *chain) pull(values []float64) (tops, dips []float64) {
	tops, dips = slices.Repeat([]float64{math.Inf(-1)}, c.cells), make([]float64, c.cells)
	for _, h := range c.hops {
		top := tops[h.from]
		for m := int(h.outer.first); m < int(h.outer.first+h.outer.count); m++ {
			top = max(top, values[m&(c.period-1)])
		}
		tops[h.from] = top
	}
	for _, h := range c.hops {
		top, dip := tops[h.from], 0.0
		for m := int(h.inner.first); m < int(h.inner.first+h.inner.count); m++ {
			dip += top - values[m&(c.period-1)]
		}
		dips[h.from] += float64(h.share * dip)
	}
	return tops, dips
}

// unfold sets the values that the chances meet, from element m on if T(x) lies in cell m: for even a mean, and for rough the
// greater of two tops.
func (c *chain) unfold(forEven, forRough, means, tops []float64) {
	for z := range forEven {
		here := c.fold(z + c.firstTap)
		forEven[z], forRough[z] = means[here], max(tops[here], tops[c.fold(z+c.firstTap+1)])
	}
}
