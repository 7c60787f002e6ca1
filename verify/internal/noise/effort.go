package noise

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// This file holds the guesses and tolerances of the extension. An auditor need not read it: each proof is right whatever it
// returns.

// leastGain is the least chance of having regenerated that rounding cannot explain.
const leastGain = 1e-11

// stalled is a fall in the mean chance of not having regenerated that is too small to wait for.
const stalled = 1e-10

// guessWaits proposes the V of Lemma N3: the sum of the chances u_0, u_1, … of not having regenerated after so many steps, each
// in the worst case within the cells. It falls by 1 − u_n in a step. The sum ends when longer ones gain little. The span is
// where that chance stays highest.
func (c *chain) guessWaits(ctx context.Context, steps int) (v []float64, slowest dynamics.Span) {
	u, v := slices.Repeat([]float64{1}, c.cells), make([]float64, c.cells)
	survive, before, left := c.survival(), math.Inf(1), math.Inf(1)
	cost := c.period * (8 + len(c.runs()))
	for _, to := range c.hops {
		cost += 4 + 2*int(to.count)
	}
	for n, look := 1, 4; ; n++ {
		for i := range v {
			v[i] += u[i]
		}
		if u = survive(u); n == steps || work.Spend(ctx, cost) != nil {
			break
		}
		if n < look {
			continue
		}
		wait, mean := math.Inf(1), 0.0
		if gain := 1 - slices.Max(u); gain > leastGain {
			wait = slices.Max(v) / gain
		}
		for _, chance := range u {
			mean += chance / float64(c.cells)
		}
		if wait > 0.97*before || math.IsInf(wait, 1) && left-mean < stalled {
			break
		}
		before, left, look = wait, mean, n+n/4
	}
	return v, c.longestRun(u, slices.Max(u)-leastGain)
}

// run is a stretch of taps with one chance, so that uniform noise costs as much as three taps.
type run struct {
	from, to int
	chance   float64
}

func (c *chain) runs() (runs []run) {
	for j, chance := range c.taps {
		if last := len(runs) - 1; last >= 0 && runs[last].chance == chance {
			runs[last].to++
		} else {
			runs = append(runs, run{j, j + 1, chance})
		}
	}
	return runs
}

// survival returns the step from u_n to u_(n+1). Its sums are of sup u − u, so that a small gain is not lost in them.
func (c *chain) survival() func(u []float64) []float64 {
	landings, sums, next, runs := make([]float64, c.period+len(c.taps)), make([]float64, c.period+len(c.taps)+1), make([]float64, c.period), c.runs()
	return func(u []float64) []float64 {
		highest, onTarget := slices.Max(u), 0.0
		for _, value := range u[c.first : c.first+c.length] {
			onTarget += value / float64(c.length)
		}
		c.landings(landings, u)
		for z, value := range landings {
			sums[z+1] = sums[z] + (highest - value)
		}
		for m, share := range c.shares {
			next[m] = highest - float64(share*onTarget)
		}
		for _, r := range runs {
			from, to := sums[r.from:][:len(next)], sums[r.to:][:len(next)]
			for m := range next {
				next[m] -= float64(r.chance * (to[m] - from[m]))
			}
		}
		return c.worst(next)
	}
}

// longestRun returns the longest stretch of cells on which the values reach a level.
func (c *chain) longestRun(values []float64, level float64) (longest dynamics.Span) {
	start := 0
	for i, value := range values {
		if !(value >= level) {
			start = i + 1
		} else if here := c.cell(start).Join(c.cell(i)); here.Width() > longest.Width() {
			longest = here
		}
	}
	return longest
}

// tiling steers the tiles of Lemma N4. An error of the curves reaches the residual multiplied by 2/width.
type tiling struct {
	tolerance, floor float64
	jitter           float64 // what the rounding of x does to a curve
	halving.Budget
}

const tileHalvings = 2048

func newTiling(goal, width float64, cells int) tiling {
	return tiling{tolerance: goal * width / 128, floor: 0.25 / float64(cells)}
}

// within returns the guide for one window, given a tile that is constant on all of it.
func (t tiling) within(w window, whole tile) tiling {
	t.jitter, t.Halvings = 0x1p-50*w.x.Hi*whole.rest.Rad/max(w.x.Width(), 0x1p-50), new(tileHalvings)
	return t
}

// loose reports whether a tile is worth improving: its error counts, and rounding does not explain it. The tolerance rises as
// the halvings are spent, so that one place cannot take them all.
func (t tiling) loose(of tile) bool {
	width, rounding := of.y.Width(), 0x1p-48*max(-of.y.Lo, of.y.Hi, 0x1p-10)
	allowed := float64(t.tolerance*(width+t.floor)) + float64(t.jitter*width) + float64(rounding*math.Abs(of.rest.Mid[1]))
	return !(width < 4*rounding || width*of.rest.Rad <= math.Ldexp(allowed, max(tileHalvings-*t.Halvings-256, 0)/32))
}

// compare keeps a tile whose model its halves do not improve, since that is rounding too.
func (tiling) compare(_ dynamics.Span, whole, first, second tile) halving.Choice {
	if whole.rest.Rad < 0x1p-16*math.Abs(whole.rest.Mid[1]) && first.rest.Rad+second.rest.Rad > 1.4*whole.rest.Rad {
		return halving.KeepWhole
	}
	return halving.GoOn
}

// withMiddles adds the middle of each cell to the breaks, since a model of Gaussian noise loses terms on a whole one.
func withMiddles(breaks, mesh []dynamics.Span) []dynamics.Span {
	breaks = slices.Clip(breaks)
	for _, cell := range mesh {
		breaks = append(breaks, dynamics.Point(cell.Mid()))
	}
	return breaks
}

// sharper reports whether a model is better than another.
func sharper(m, than taylor.Model) bool { return m.IsFinite() && !(than.Rad <= m.Rad) }

// appendBreaks adds the spans of t on which an end of the window stays in one tile, with a margin for rounding.
func (e term) appendBreaks(breaks []dynamics.Span) []dynamics.Span {
	for _, shift := range []ball.Ball{e.from, e.to} {
		margin := float64(0x1p-51*(1+math.Abs(shift.Mid))) + shift.Rad
		for i := range e.curve {
			t := dynamics.Span{Lo: e.curve[i].y.Lo - shift.Mid + margin, Hi: e.curve[i].y.Hi - shift.Mid - margin}
			if e.mirrored {
				t = dynamics.Span{Lo: -t.Hi, Hi: -t.Lo}
			}
			if t.Width() > 4*margin && !t.Misses(dynamics.Unit) {
				breaks = append(breaks, t)
			}
		}
	}
	return breaks
}

// driftIsLoose reports whether the bound on |T − T_0| over a span is well above that at its middle, and counts.
func driftIsLoose(x dynamics.Span, bound, atMiddle ball.Upper) bool {
	return !(bound.Float() <= float64(1.125*atMiddle.Float())+0x1p-45) && x.Width() > 0x1p-36
}

func driftBudget() halving.Budget { return halving.Budget{Halvings: new(64)} }
