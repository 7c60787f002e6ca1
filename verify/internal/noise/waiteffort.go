package noise

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// This file guesses the V of Lemma N3. An auditor need not read it: the proof is right whatever it returns.

// leastGain is the least chance of having regenerated that rounding cannot explain.
const leastGain = 1e-11

// stalled is a fall in the mean chance of not having regenerated that is too small to wait for.
const stalled = 1e-10

// guessWaits proposes the sum of the bounds u_0, u_1, … on the chance of not having regenerated after so many steps. It falls by
// 1 − u_n in a step. The sum ends when longer ones gain little. The span is where that chance stays highest.
func (c *chain) guessWaits(ctx context.Context, steps int) (v []float64, slowest dynamics.Span) {
	s := newSurvival(c)
	v, before, left := make([]float64, c.period), math.Inf(1), math.Inf(1)
	for n, look := 1, 4; ; n++ {
		for m := range v {
			v[m] += s.u[m]
		}
		if s.step(); n == steps || work.Spend(ctx, s.cost) != nil {
			break
		}
		if n < look {
			continue
		}
		wait, mean := math.Inf(1), 0.0
		if gain := 1 - slices.Max(s.tops); gain > leastGain {
			sums, _ := c.pull(v)
			wait = slices.Max(sums) / gain
		}
		for _, chance := range s.tops {
			mean += chance / float64(c.cells)
		}
		if wait > 0.97*before || math.IsInf(wait, 1) && left-mean < stalled {
			break
		}
		before, left, look = wait, mean, n+n/4
	}
	return v, c.longestRun(s.tops, slices.Max(s.tops)-leastGain)
}

// survival holds u_n, and what pull says of it.
type survival struct {
	*chain
	u, tops, means []float64
	lo, hi         int // between which lie the cells that T reaches
	cost           int // of a step

	evenRuns          []run
	roughRuns         [2][]run
	forEven, forRough []float64
	gains             [3][]float64
}

// run is a stretch of taps with one chance, so that uniform noise costs as much as a few taps.
type run struct {
	from, to int
	chance   float64
}

func runsOf(chances []float64) (runs []run) {
	for j, chance := range chances {
		if last := len(runs) - 1; last >= 0 && runs[last].chance == chance && runs[last].to == j {
			runs[last].to++
		} else if chance > 0 {
			runs = append(runs, run{j, j + 1, chance})
		}
	}
	return runs
}

func newSurvival(c *chain) *survival {
	ones := func(n int) []float64 { return slices.Repeat([]float64{1}, n) }
	s := &survival{
		chain: c, u: ones(c.period), tops: ones(c.cells), means: ones(c.cells), lo: c.period,
		evenRuns: runsOf(c.even), roughRuns: [2][]run{runsOf(c.rough[0]), runsOf(c.rough[1])},
		forEven: ones(c.period + len(c.even)), forRough: ones(c.period + len(c.even)),
	}
	for _, h := range c.hops {
		s.lo, s.hi = min(s.lo, int(h.outer.first)), max(s.hi, int(h.outer.first+h.outer.count))
		s.cost += 8 + 3*int(h.outer.count)
	}
	if s.hi > c.period {
		s.lo, s.hi = 0, c.period
	}
	for i := range s.gains {
		s.gains[i] = ones(s.hi - s.lo)
	}
	s.cost += 10*c.period + (s.hi-s.lo)*(len(s.evenRuns)+len(s.roughRuns[0])+len(s.roughRuns[1]))
	return s
}

// step goes from u_n to u_(n+1).
func (s *survival) step() {
	highest, onTarget := slices.Max(s.tops), 0.0
	for _, mean := range s.means[s.target.first:][:s.target.count] {
		onTarget += mean / float64(s.target.count)
	}
	s.unfold(s.forEven, s.forRough, s.means, s.tops)
	even, rough := accumulate(s.forEven[s.lo:s.hi+len(s.even)], highest), accumulate(s.forRough[s.lo:s.hi+len(s.even)], highest)
	convolve(s.gains[0], s.roughRuns[0], rough)
	convolve(s.gains[1], s.roughRuns[1], rough)
	convolve(s.gains[2], s.evenRuns, even)
	for i, gain := range s.gains[2] {
		s.u[s.lo+i] = highest - gain - min(s.gains[0][i], s.gains[1][i]) - float64(s.shares[s.lo+i]*onTarget)
	}
	s.tops, s.means = s.pull(s.u)
	for i, dip := range s.means {
		s.means[i] = s.tops[i] - dip
	}
}

// accumulate replaces each value by the sum of highest − value over those before it. A small gain is not lost in such sums.
func accumulate(values []float64, highest float64) []float64 {
	sum := 0.0
	for z, value := range values {
		values[z], sum = sum, sum+(highest-value)
	}
	return values
}

// convolve sets each gain to the sum of the chances times the values from its place on, given the sums of those.
func convolve(gains []float64, runs []run, sums []float64) {
	const block = 1024 // fits in the cache
	clear(gains)
	for start := 0; start < len(gains); start += block {
		part := gains[start:min(start+block, len(gains))]
		for _, r := range runs {
			from, to := sums[start+r.from:][:len(part)], sums[start+r.to:][:len(part)]
			for m := range part {
				part[m] += float64(r.chance * (to[m] - from[m]))
			}
		}
	}
}

// longestRun returns the longest stretch of cells on which the values reach a level.
func (c *chain) longestRun(values []float64, level float64) (longest dynamics.Span) {
	start := 0
	for i, value := range values {
		if !(value >= level) {
			start = i + 1
		} else if here := c.cell(int64(start)).Join(c.cell(int64(i))); here.Width() > longest.Width() {
			longest = here
		}
	}
	return longest
}
