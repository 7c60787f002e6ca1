package noise

import (
	"cmp"
	"context"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// This file is Lemma N3. The witness names an interval J. Wherever the noise can carry T(x) to all of J, the next point is
// with some chance s(x) uniform on J, and the chain has then forgotten its past: it has regenerated. The mean time until it
// does is at most V/γ, for any positive function V that falls by γ in each step, on average, if it is set to 0 at a
// regeneration. The effort proposes a V that depends only on the cell of T(x), and this file proves a γ.

// The limits on the witness.
const (
	maxLevel = 22
	maxSteps = 1 << 20
)

// proveWait bounds the mean time to regenerate, from any point.
func proveWait(ctx context.Context, s *core.Stage, system *dynamics.System, noise law) (wait ball.Upper, err error) {
	level := s.Setting("noise_level", maxLevel, 0)
	if s.Err() != nil {
		return wait, s.Err()
	}
	first := s.Setting("small_set_first", 1<<level, 0) - 1
	count, steps := s.Setting("small_set_cells", 1<<level-first, 0), s.Setting("noise_steps", maxSteps, 0)
	if s.Err() != nil {
		return wait, s.Err()
	}
	c, err := newChain(ctx, system, noise, level, stretch{int32(first), int32(count)})
	if err != nil {
		return wait, err
	}
	place := system.Pieces[0].Place
	target := place(c.cell(int64(first)).Join(c.cell(int64(first + count - 1))))
	if best, _ := c.pull(c.shares); !(slices.Max(best) > 0) {
		return wait, proof.Fail("small-set", "from no point is one step proved to reach all of %s", target)
	}
	v, slowest := c.guessWaits(ctx, steps)
	if wait, err = c.wait(ctx, v); err == nil && !wait.IsFinite() {
		err = proof.Fail("noise-ergodicity", "orbits from %s are not proved to reach %s", place(slowest), target)
	}
	return wait, err
}

func newChain(ctx context.Context, system *dynamics.System, noise law, level int, target stretch) (*chain, error) {
	c := &chain{cells: 1 << level, period: noise.period() << level, target: target}
	if err := c.weigh(noise); err != nil {
		return nil, err
	}
	return c, cmp.Or(c.share(ctx), c.follow(ctx, system))
}

// wait returns sup V/γ, for the V that has any values by the cell of T(x). It says nothing unless they are at least 1 and γ is
// positive.
func (c *chain) wait(ctx context.Context, v []float64) (ball.Upper, error) {
	if !(slices.Min(v) >= 1) {
		return ball.Unbounded(), nil
	}
	rises, highest, err := c.rises(ctx, v)
	worst, _ := c.pull(rises)
	return highest.Div(ball.AtMost(slices.Max(worst)).Neg()), err
}

// rises is Lemma N3, for values that are at least 1. It bounds QV − V, by the cell of T(x), and sup V.
func (c *chain) rises(ctx context.Context, v []float64) ([]float64, ball.Upper, error) {
	tops, means := c.pull(v)
	for i, dip := range means {
		means[i] = ball.AtMost(tops[i]).Sub(ball.AtLeast(dip)).Float()
	}
	highest, onTarget := ball.AtMost(slices.Max(tops)), ball.Exact(0)
	for _, mean := range means[c.target.first:][:c.target.count] {
		onTarget = onTarget.Add(ball.Exact(mean).Div(ball.Exact(float64(c.target.count))))
	}
	forEven, forRough := make([]float64, c.period+len(c.even)), make([]float64, c.period+len(c.even))
	c.unfold(forEven, forRough, means, tops)
	rises, rounding := make([]float64, c.period), proof.Gamma(len(c.even)).Complement()
	sum := func(chances, values []float64) ball.Upper {
		total := 0.0
		for j, chance := range chances {
			total += float64(chance * values[j])
		}
		return ball.AtMost(total).Div(rounding)
	}
	err := proof.Chunks(ctx, c.period, chunk, func(_, lo, hi int) error {
		for m := lo; m < hi; m++ {
			var rough ball.Upper
			for end := range c.rough {
				rough = rough.Max(sum(c.rough[end], forRough[m:]).Add(c.rest[end].Mul(highest)))
			}
			next := sum(c.even, forEven[m:]).Add(rough).Sub(ball.AtLeast(c.shares[m]).Mul(onTarget.Lo()))
			rises[m] = next.Sub(ball.AtLeast(v[m])).Float()
		}
		return work.Spend(ctx, (hi-lo)*(3*len(c.even)+150))
	})
	return rises, highest, err
}
