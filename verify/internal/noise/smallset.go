package noise

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// This file is Lemma N3. The witness names an interval A. Wherever the noise can carry T(x) to all of A, the next point is
// with some chance s(x) uniform on A, and the chain has then forgotten its past: it has regenerated. The mean time until it
// does is at most V/γ, for any positive function V that falls by γ in each step, on average, if it is set to 0 at a
// regeneration. The effort proposes a step function V, and this file proves a γ.
//
// The line is cut into cells of one width, a power of two. Cell m is [m, m + 1]/cells, and those of [0,1] come first.

// The limits on the witness.
const (
	maxLevel = 22
	maxTaps  = 1 << 16
	maxSteps = 1 << 20
)

const chunk = 1 << 12

// chain is one step of the map with noise, seen on the cells.
type chain struct {
	cells, period int   // of [0,1], and of the fold
	hops          []hop // every cell of [0,1] has at least one

	// The noise lies in cell firstTap + j with a chance of at least taps[j], and rest bounds the chance that is left.
	firstTap int
	taps     []float64
	rest     ball.Upper

	first, length int       // the cells of A
	shares        []float64 // at most s(x), if T(x) lies in this cell or a whole number of periods from it
}

// hop says that one piece sends its part of a cell into so many cells from the first on, up to whole periods.
type hop struct{ from, first, count int32 }

// proveWait bounds the mean time to regenerate, from any point.
func proveWait(ctx context.Context, s *core.Stage, system *dynamics.System, noise law) (wait ball.Upper, err error) {
	c := &chain{cells: 1 << s.Setting("noise_level", maxLevel, 0)}
	if s.Err() != nil {
		return wait, s.Err()
	}
	c.period, c.first = c.cells*noise.period(), s.Setting("small_set_first", c.cells, 0)-1
	c.length = s.Setting("small_set_cells", c.cells-c.first, 0)
	steps := s.Setting("noise_steps", maxSteps, 0)
	if s.Err() != nil {
		return wait, s.Err()
	}
	if err := c.weigh(ctx, noise); err != nil {
		return wait, err
	}
	if err := c.follow(ctx, system); err != nil {
		return wait, err
	}
	target := system.Pieces[0].Place(c.cell(c.first).Join(c.cell(c.first + c.length - 1)))
	if !slices.ContainsFunc(c.worst(c.shares), func(share float64) bool { return share > 0 }) {
		return wait, proof.Fail("small-set", "from no point is one step proved to reach all of %s", target)
	}
	v, slowest := c.guessWaits(ctx, steps)
	if wait, err = c.wait(ctx, v); err == nil && !wait.IsFinite() {
		err = proof.Fail("noise-ergodicity", "orbits from %s are not proved to reach %s", system.Pieces[0].Place(slowest), target)
	}
	return wait, err
}

func (c *chain) cell(m int) dynamics.Span {
	return dynamics.Span{Lo: float64(float64(m) / float64(c.cells)), Hi: float64(float64(m+1) / float64(c.cells))}
}

// cellsOf returns cells that cover a span, whose ends are within the limit on sizes.
func (c *chain) cellsOf(y dynamics.Span) (first, count int64) {
	first = int64(math.Floor(y.Lo * float64(c.cells)))
	return first, max(int64(math.Ceil(y.Hi*float64(c.cells)))-first, 1)
}

// fold returns the cell of [0,1] onto which the fold takes cell m.
func (c *chain) fold(m int) int {
	if m &= c.period - 1; m >= c.cells {
		return c.period - 1 - m
	}
	return m
}

// weigh sets the taps and the shares.
func (c *chain) weigh(ctx context.Context, noise law) error {
	first, count := c.cellsOf(noise.reach())
	if count > maxTaps {
		return proof.Fail("noise-taps", "the noise covers %d cells, past the limit of %d", count, maxTaps)
	}
	c.firstTap, c.taps, c.rest = int(first), make([]float64, count), ball.AtMost(1)
	floors := make([]float64, count)
	for j := range c.taps {
		c.taps[j], floors[j] = noise.below(c.cell(c.firstTap + j))
		c.rest = c.rest.Sub(ball.AtLeast(c.taps[j]))
	}
	c.shares = make([]float64, c.period)
	return proof.Chunks(ctx, c.period, chunk, func(_, lo, hi int) error {
		if err := work.Spend(ctx, 2*(hi-lo)*(len(floors)+c.length)); err != nil {
			return err
		}
		evenly := make([]ball.Lower, c.length) // the chance that is spread evenly over each cell of A
		for m := lo; m < hi; m++ {
			clear(evenly)
			for j := 1; j < len(floors); j++ { // from cell m to cell m + d, the noise lies in the cells d − 1 and d
				if i := c.fold(m+c.firstTap+j) - c.first; 0 <= i && i < c.length {
					evenly[i] = evenly[i].Add(ball.AtLeast(min(floors[j-1], floors[j])))
				}
			}
			least := evenly[0]
			for _, chance := range evenly {
				least = least.Min(chance)
			}
			c.shares[m] = positive(least.Mul(ball.AtLeast(float64(c.length))))
		}
		return nil
	})
}

// follow sets the hops.
func (c *chain) follow(ctx context.Context, system *dynamics.System) error {
	found := make([][]hop, proof.Count(c.cells, chunk))
	err := proof.Chunks(ctx, c.cells, chunk, func(index, lo, hi int) error {
		for i := lo; i < hi; i++ {
			for _, p := range system.Meeting(c.cell(i)) {
				if p.Hull().Misses(c.cell(i)) {
					continue
				}
				first, count := c.cellsOf(p.Image(c.cell(i)))
				count = min(count, int64(c.period))
				if err := work.Spend(ctx, 2*p.T.Cost()+4*int(count)); err != nil {
					return err
				}
				found[index] = append(found[index], hop{int32(i), int32(first & int64(c.period-1)), int32(count)})
			}
		}
		return nil
	})
	c.hops = slices.Concat(found...)
	return err
}

// worst returns, for each cell of [0,1], the greatest value on the cells of its images.
func (c *chain) worst(values []float64) []float64 {
	greatest := make([]float64, c.cells)
	for _, to := range c.hops {
		most := greatest[to.from]
		for m := int(to.first); m < int(to.first+to.count); m++ {
			most = max(most, values[m&(c.period-1)])
		}
		greatest[to.from] = most
	}
	return greatest
}

// landings sets element m + j to a bound on v at the next point, if T(x) lies in cell m and the noise in the cell of tap j.
func (c *chain) landings(bounds, v []float64) {
	for z := range bounds {
		bounds[z] = max(v[c.fold(z+c.firstTap)], v[c.fold(z+c.firstTap+1)])
	}
}

// wait returns sup V/γ, for any values of V on the cells. It says nothing unless they are at least 1 and γ is positive.
func (c *chain) wait(ctx context.Context, v []float64) (ball.Upper, error) {
	highest, onTarget := ball.AtMost(slices.Max(v)), ball.Exact(0)
	if !(slices.Min(v) >= 1) {
		return ball.Unbounded(), nil
	}
	for _, value := range v[c.first : c.first+c.length] {
		onTarget = onTarget.Add(ball.Exact(value))
	}
	onTarget = onTarget.Div(ball.Exact(float64(c.length)))
	landings, next, rounding := make([]float64, c.period+len(c.taps)), make([]float64, c.period), proof.Gamma(len(c.taps)).Complement()
	c.landings(landings, v)
	err := proof.Chunks(ctx, c.period, chunk, func(_, lo, hi int) error {
		for m := lo; m < hi; m++ {
			sum := 0.0
			for j, chance := range c.taps {
				sum += float64(chance * landings[m+j])
			}
			mean := ball.AtMost(sum).Div(rounding).Add(c.rest.Mul(highest))
			next[m] = mean.Sub(ball.AtLeast(c.shares[m]).Mul(onTarget.Lo())).Float()
		}
		return work.Spend(ctx, (hi-lo)*(len(c.taps)+50))
	})
	fall := ball.AtLeast(v[0])
	for i, after := range c.worst(next) {
		fall = fall.Min(ball.AtLeast(v[i]).Sub(ball.AtMost(after)))
	}
	return highest.Div(fall), err
}
