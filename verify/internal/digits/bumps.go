package digits

import (
	"context"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Lemma L4. Say that f *gives way* to f′ if f + Lh/μ ≤ f′ + h for some step function h ≥ 0. Then f ≥ 0 gives way to Lf/μ, with
// h = f. So a function that is tall and narrow may be pushed forward until it is low and wide.

// pusher is the operator L/μ.
type pusher struct {
	Numbers
	laps []lap
	mu   ball.Lower // μ itself
}

// trade says that some function gives way to factor times another, with an h whose integral is at most area.
type trade struct{ factor, area ball.Upper }

func (y trade) add(z trade) trade { return trade{y.factor.Add(z.factor), y.area.Add(z.area)} }

// bump is the function that has a height on a span, and is 0 elsewhere.
type bump struct {
	span
	height ball.Upper
}

// flatten shows that a bump gives way to a constant. It makes no effort to get that below enough.
func (c *pusher) flatten(ctx context.Context, first bump, enough float64) trade {
	best, guide := trade{factor: first.height}, flattening{Precision: c.Precision, enough: enough}
	var settled, area ball.Upper
	for moving := []bump{first}; guide.again(len(moving), best.factor, settled) && ctx.Err() == nil; {
		for _, b := range moving {
			area = area.Add(b.height.Mul(b.length().Mag()))
		}
		pushed, total := c.push(ctx, moving), settled
		moving = nil
		for _, b := range pushed {
			if total = total.Add(b.height); guide.settles(b) {
				settled = settled.Add(b.height)
			} else {
				moving = append(moving, b)
			}
		}
		if total.Beats(best.factor) {
			best = trade{total, area}
		}
	}
	return best
}

// push returns bumps whose sum is at least L/μ of the sum of the given ones. Those that overlap are joined.
func (c *pusher) push(ctx context.Context, bumps []bump) (joined []bump) {
	var images []bump
	for _, b := range bumps {
		x := b.inFloats()
		for _, l := range c.laps {
			if _, meets := l.Clip(x); !meets || atMost(b.hi, l.lo) || atMost(l.hi, b.lo) {
				continue
			}
			image := bump{height: b.height.Mul(l.Weights(x).Mag()).Div(c.mu)}
			if floatsResolve(b.span) {
				t := l.Image(x)
				image.span = c.outer(c.Float(t.Lo), c.Float(t.Hi))
			} else {
				image.span = c.image(ctx, l, b.span)
			}
			images = append(images, image)
		}
	}
	_ = work.Spend(ctx, pushCost(len(bumps), len(images), c.laps)) // the caller notices
	slices.SortStableFunc(images, func(a, b bump) int { return multi.Compare(a.lo, b.lo) })
	for _, b := range images {
		if last := len(joined) - 1; last >= 0 && multi.Compare(b.lo, joined[last].hi) < 0 {
			joined[last].hi = slices.MaxFunc([]multi.Model{joined[last].hi, b.hi}, multi.Compare)
			joined[last].height = joined[last].height.Add(b.height)
		} else {
			joined = append(joined, b)
		}
	}
	return joined
}

// gridCells is the number of equal cells on which 1 is compared with g. It is a power of 2, so their edges are exact.
const gridCells = 1 << 10

func gridCell(i int) dynamics.Span {
	return dynamics.Span{Lo: float64(i) / gridCells, Hi: float64(i+1) / gridCells}
}

// gridCellsMeeting returns the first and the last cell of the grid that may meet a span of [0,1].
func gridCellsMeeting(x dynamics.Span) (first, last int) {
	return min(int(x.Lo*gridCells), gridCells-1), min(int(x.Hi*gridCells), gridCells-1)
}

// move says that a piece takes a cell of the grid into some others, with a weight that is at most gain·μ.
type move struct {
	cell, first, last int
	gain              ball.Upper
}

// moves returns those of each piece. It proves that the weight is bounded.
func (c *pusher) moves(ctx context.Context) ([][]move, error) {
	all := make([][]move, len(c.laps))
	for k, l := range c.laps {
		for i, last := gridCellsMeeting(l.Hull()); i <= last; i++ {
			if gridCell(i).Misses(l.Hull()) {
				continue
			}
			m := move{cell: i, gain: l.Weights(gridCell(i)).Mag().Div(c.mu)}
			if !m.gain.IsFinite() {
				return nil, proof.Fail("precise-weight", "the weight is not proved to be bounded for x in %s", l.Place(gridCell(i)))
			}
			m.first, m.last = gridCellsMeeting(l.Image(gridCell(i)))
			all[k] = append(all[k], m)
		}
		if err := work.Spend(ctx, pushCost(0, len(all[k]), c.laps)); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// tradeConstant shows that 1 gives way to a multiple of g. It starts from v = 1, and again and again takes a multiple of g off
// v and pushes the rest forward. Throughout, 1 gives way to v and what has been taken. Once v ≤ ½, so does ½ to that alone.
func (c *pusher) tradeConstant(ctx context.Context, g *function) (trade, error) {
	moves, err := c.moves(ctx)
	if err != nil {
		return trade{}, err
	}
	lows, err := proof.Each(ctx, gridCells, chunk, func(i int) ball.Lower {
		low := ball.AtLeast(g.sup.Float())
		for values := range g.rangesOn(ctx, span{c.Float(gridCell(i).Lo), c.Float(gridCell(i).Hi)}) {
			low = low.Min(values.Range().Lo())
		}
		return low
	})
	if err != nil {
		return trade{}, err
	}
	v, taken := slices.Repeat([]ball.Upper{ball.AtMost(1)}, gridCells), trade{}
	for multiple := range multiplesOf(g) {
		multiple = max(multiple, 0) // so that it keeps the inequality between g and its lows
		var top ball.Upper
		for i, low := range lows {
			v[i] = v[i].Add(low.Neg().Point().Mul(ball.Exact(multiple)).Hi()).Max(ball.AtMost(0))
			top = top.Max(v[i])
		}
		if taken = taken.add(trade{ball.AtMost(multiple), top}); top.AtMost(0.5) {
			return taken.add(taken), nil
		}
		if v = pushOnGrid(moves, v); work.Spend(ctx, 20*gridCells*len(moves)) != nil {
			return trade{}, ctx.Err()
		}
	}
	return trade{}, proof.Fail("precise-eigenfunction", "the eigenfunction of many digits is not proved to be positive where the operator grows fastest")
}

// pushOnGrid returns a step function that is at least Lv/μ. A point has one preimage in a piece, so the moves of one piece
// do not add up.
func pushOnGrid(moves [][]move, v []ball.Upper) []ball.Upper {
	sum, term := make([]ball.Upper, gridCells), make([]ball.Upper, gridCells)
	for _, ofPiece := range moves {
		clear(term)
		for _, m := range ofPiece {
			height := v[m.cell].Mul(m.gain)
			for i := m.first; i <= m.last; i++ {
				term[i] = term[i].Max(height)
			}
		}
		for i := range sum {
			sum[i] = sum[i].Add(term[i])
		}
	}
	return sum
}
