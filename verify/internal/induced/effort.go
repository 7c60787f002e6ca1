package induced

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/charts"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// The effort of the amplifier: the spikes, the inverse of the matrix, and the weights of the variation.

const (
	lowestSpike = -2
	// spare is the share by which a spike is overstated after a fold or a cusp, so that W tends to 0 there as a power.
	spare = 1.0 / 32
)

// chooseSpikes carries the power of the density from tip to tip. It keeps one below 0 only on the way to a neutral point
// of an order near 1 or more, where it matters that little arrives.
func (a atlas) chooseSpikes() []float64 {
	spikes := make([]float64, len(a))
	for i, c := range a {
		end := c
		for range a {
			if end.Next != nil {
				end = a[end.Next.Index]
			}
		}
		reached := slices.ContainsFunc(c.entries, func(p *charts.Passage) bool { return !p.Lands() && p.Hull.Lo <= 0 })
		if c.neutral == nil && end.order.Mid > 0.875 && !reached {
			spikes[i] = lowestSpike
		}
	}
	for range a {
		for i, c := range a {
			if c.Next == nil || a[c.Next.Index].neutral != nil {
				continue
			}
			spike := spikes[i]
			if !c.IsRegular() {
				spike = 1 - float64((1-spike)/(c.Order.Ball().Mid+c.Order.Ball().Rad)*(1-spare))
			}
			spikes[c.Next.Index] = max(spikes[c.Next.Index], spike)
		}
	}
	return spikes
}

// guessInverse inverts the transpose in place, by Gauss-Jordan elimination. Its rows are then the columns of the inverse.
func guessInverse(ctx context.Context, q [][]entry) ([][]float64, error) {
	n := len(q)
	rows, pivots := make([][]float64, n), make([]int, n)
	for j, column := range q {
		rows[j] = make([]float64, n)
		for _, e := range column {
			rows[j][e.row] += e.value.Mid
		}
	}
	for k := range rows {
		pivots[k] = k
		for i := k; i < n; i++ {
			if math.Abs(rows[i][k]) > math.Abs(rows[pivots[k]][k]) {
				pivots[k] = i
			}
		}
		rows[k], rows[pivots[k]] = rows[pivots[k]], rows[k]
		pivot, scale := rows[k], 1/rows[k][k]
		pivot[k] = 1
		for j := range pivot {
			pivot[j] *= scale
		}
		for i, row := range rows {
			if factor := row[k]; i != k && math.Abs(factor) > 0x1p-200 {
				row[k] = 0
				for j, p := range pivot[:len(row)] {
					row[j] -= float64(factor * p)
				}
			}
		}
		if err := work.Spend(ctx, n*n/2); err != nil {
			return nil, err
		}
	}
	for _, row := range rows {
		for k, other := range slices.Backward(pivots) {
			row[k], row[other] = row[other], row[k]
		}
	}
	return rows, nil
}

// needs returns the slack that would pay for the cost of each cell.
func (m *mesh) needs(cost []ball.Upper) []float64 {
	needs := make([]float64, len(cost))
	for j, c := range m.cells[:len(cost)] {
		if !c.lingers() {
			needs[j] = cost[j].Float() / charts.Power(c.span, c.damping.Add(c.order)).Lo().Float()
		}
	}
	return needs
}

// proposeSteps yields weights of the variation whose slack pays for these costs, with rims of several sizes and several least rates.
func (m *mesh) proposeSteps(ctx context.Context, cost []ball.Upper) iter.Seq2[[]float64, []int] {
	needs, mean, count := m.needs(cost), 0.0, 0.0
	for j, c := range m.cells {
		if c.neutral == nil {
			mean, count = mean+needs[j], count+1
		}
	}
	floors := []float64{mean / count}
	if m.hasNeutral() {
		floors = append(floors, slices.Max(needs)/4)
	}
	return func(yield func([]float64, []int) bool) {
		for _, floor := range floors {
			for j := range needs {
				needs[j] = max(needs[j], floor)
			}
			for _, rims := range m.chooseRims() {
				for _, rate := range []float64{0, 1.0 / 16, 1.0 / 8, 1.0 / 4} {
					step := m.solveSteps(ctx, needs, rims, rate)
					if step == nil {
						break
					}
					if !yield(step, rims) {
						return
					}
				}
			}
		}
	}
}

// chooseRims gives ever smaller shares of its cells to each chart at whose tip W jumps or is steep.
func (m *mesh) chooseRims() (all [][]int) {
	for share := 1; share <= 256; share *= 2 {
		rims := make([]int, len(m.atlas))
		for i, c := range m.atlas {
			if c.IsRegular() && c.Next != nil && c.spike == m.atlas[c.Next.Index].spike && c.CurveOrder.Ball().Mid >= 0 {
				rims[i] = 1
			} else {
				rims[i] = max(len(m.of(c))/share, 1)
			}
			if c.neutral != nil {
				rims[i] = 0
			}
		}
		all = append(all, rims)
	}
	return slices.CompactFunc(all, slices.Equal)
}

// solveSteps iterates from below. It returns nil if the steps keep growing.
func (m *mesh) solveSteps(ctx context.Context, needs []float64, rims []int, rate float64) []float64 {
	step := slices.Clone(needs)
	for range 1000 {
		growth := 1.0
		for _, ch := range m.atlas {
			cells, swing := m.of(ch), 0.0
			for _, c := range cells[:rims[ch.Index]] {
				for _, l := range c.links {
					swing += float64(l.swing.Float() * step[l.to])
				}
			}
			for i, c := range slices.Backward(cells) {
				j, carried, least := m.first[ch.Index]+i, 0.0, 0.0
				for _, l := range c.links {
					if carried = max(carried, float64(l.gain.Float()*step[l.to])); ch.neutral != nil && m.cells[l.to].chart == ch {
						least = max(least, step[l.to])
					}
				}
				if i < rims[ch.Index] {
					carried += swing
				}
				next := max(carried+needs[j], carried/(1-rate), least)
				growth, step[j] = max(growth, next/step[j]), next
			}
		}
		if work.Spend(ctx, 30*len(step)) != nil || !(step[0] < 0x1p60 && growth < 0x1p60) {
			break
		}
		if growth < 1+0x1p-14 {
			return m.monotone(step)
		}
	}
	return nil
}

// monotone lets no step grow away from a neutral tip, which the last sweep may have left undone.
func (m *mesh) monotone(step []float64) []float64 {
	for j := len(step) - 2; j >= 0; j-- {
		for _, l := range m.cells[j].links {
			if m.cells[j].neutral != nil && m.cells[l.to].chart == m.cells[j].chart {
				step[j] = max(step[j], step[l.to])
			}
		}
	}
	return step
}

func chooseWindow(rate ball.Lower) int { return int(min(math.Ceil(8/rate.Float()), 1<<24)) }

// chooseWait returns the steps after which what is left of the variation costs as much as the residual of one more.
func (a *amplifier) chooseWait(start, residual ball.Upper) (wait int) {
	left := a.cost.Float() * start.Float() * a.rate.Float() / float64(a.window)
	for ; wait < 1<<20 && left > residual.Float()/4; wait++ {
		left /= 1 + a.rate.Float()
	}
	return wait
}

// beats prefers the amplifier with the smaller factor, and of two that fail the one that comes nearer.
func (a *amplifier) beats(other *amplifier) bool {
	if !a.gain.Below(1) || !other.gain.Below(1) {
		return a.gain.Beats(other.gain) || !other.gain.IsFinite()
	}
	return a.factor() < other.factor()
}

// factor is about in proportion to the error of the density. What enters a neutral chart counts by its height.
func (a *amplifier) factor() float64 {
	height := 1.0
	for _, c := range a.atlas {
		if c.neutral == nil && c.Next != nil && a.atlas[c.Next.Index].neutral != nil {
			height = max(height, a.height(c, 0, a.source, ball.AtMost(1)).Float())
		}
	}
	return height / (a.rate.Float() * (1 - a.gain.Float()))
}
