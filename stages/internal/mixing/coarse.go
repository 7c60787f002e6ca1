package mixing

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/parallel"
)

// Lemma D3. P is the Ulam matrix of one step on k cells, and P̂ ≥ 0 is within η of it in each column.
// A product with P̂ errs by at most γ‖v‖. With v_(i,j) the computed iterates of the unit vectors,
//
//	C_i = min(1, C_(i−1), max_j ‖v_(i,j) − q‖ + (1 + η + γ)ⁱ − 1)
//
// bounds Pⁱ on vectors of sum 0, whatever the vector q.

// lanes is the number of vectors that are iterated together.
const lanes = 8

type block = [lanes]float64

type entry struct {
	source int32
	share  float64
}

// coarse is P̂, by rows.
type coarse struct {
	rows    [][]entry
	entries int
	drift   float64 // η + γ
}

func newCoarse(system *dynamics.System, cells grid.Grid) *coarse {
	m := &coarse{rows: make([][]entry, cells)}
	columnError := make([]float64, cells)
	for _, p := range system.Pieces {
		first, last := cells.Span(p.ImageHull())
		from := p.Preimage(interval.Point(cells.Edge(first)))
		for i := first; i <= last; i++ {
			to := p.Preimage(interval.Point(cells.Edge(i + 1)))
			left, right := from, to
			if !p.Increasing {
				left, right = to, from
			}
			firstSource, lastSource := cells.Span(interval.Hull(left, right))
			for j := firstSource; j <= lastSource; j++ {
				share := overlap(left, right, cells.Cell(j)).Div(interval.Point(cells.Width(j)))
				m.rows[i] = append(m.rows[i], entry{int32(j), max(share.Mid(), 0)})
				columnError[j] = interval.AddUp(columnError[j], share.Rad())
			}
			from = to
		}
	}
	longest := 0
	for _, row := range m.rows {
		longest = max(longest, len(row))
		m.entries += len(row)
	}
	eta := slices.Max(columnError)
	gamma := interval.MulUp(interval.AddUp(1, eta), sumError(longest))
	underflow := interval.MulUp(float64(int(cells)*longest), math.SmallestNonzeroFloat64)
	m.drift = interval.AddUp(eta, interval.AddUp(gamma, underflow))
	return m
}

// overlap contains the length of [left, right] ∩ cell.
func overlap(left, right, cell interval.Interval) interval.Interval {
	return interval.Interval{
		Lo: max(0, interval.SubDown(min(right.Lo, cell.Hi), max(left.Hi, cell.Lo))),
		Hi: max(0, interval.SubUp(min(right.Hi, cell.Hi), max(left.Lo, cell.Lo))),
	}
}

// sumError bounds the relative error of a sum of n non-negative terms, each rounded once.
func sumError(n int) float64 {
	nu := interval.MulUp(float64(n), 0x1p-53)
	return interval.DivUp(nu, interval.SubDown(1, nu))
}

// step sets next to P̂·v in each lane, and returns the computed L¹ distances of next from q.
func (m *coarse) step(next, v []block, q []float64) (distance block) {
	for i, row := range m.rows {
		var s0, s1, s2, s3, s4, s5, s6, s7 float64
		for _, e := range row {
			b := &v[e.source]
			s0 += float64(e.share * b[0])
			s1 += float64(e.share * b[1])
			s2 += float64(e.share * b[2])
			s3 += float64(e.share * b[3])
			s4 += float64(e.share * b[4])
			s5 += float64(e.share * b[5])
			s6 += float64(e.share * b[6])
			s7 += float64(e.share * b[7])
		}
		out, target := &next[i], q[i]
		out[0], out[1], out[2], out[3], out[4], out[5], out[6], out[7] = s0, s1, s2, s3, s4, s5, s6, s7
		distance[0] += math.Abs(s0 - target)
		distance[1] += math.Abs(s1 - target)
		distance[2] += math.Abs(s2 - target)
		distance[3] += math.Abs(s3 - target)
		distance[4] += math.Abs(s4 - target)
		distance[5] += math.Abs(s5 - target)
		distance[6] += math.Abs(s6 - target)
		distance[7] += math.Abs(s7 - target)
	}
	return distance
}

// apply returns P̂·v.
func (m *coarse) apply(v []float64) []float64 {
	next := make([]float64, len(v))
	for i, row := range m.rows {
		for _, e := range row {
			next[i] += float64(e.share * v[e.source])
		}
	}
	return next
}

// settled returns the uniform masses after the given number of steps.
func (m *coarse) settled(steps int) []float64 {
	v := slices.Repeat([]float64{1 / float64(len(m.rows))}, len(m.rows))
	for range steps {
		v = m.apply(v)
	}
	return v
}

// distances returns, for i from 0 to powers, the largest computed ‖v_(i,j) − q‖ over the given cells j.
func (m *coarse) distances(ctx context.Context, starts []int, powers int, advance func(int)) ([]float64, error) {
	const chunk = 4 * lanes
	q := m.settled(powers)
	found := make([][]float64, (len(starts)+chunk-1)/chunk)
	err := parallel.Chunks(ctx, len(starts), chunk, func(index, lo, hi int) error {
		v, next := make([]block, len(m.rows)), make([]block, len(m.rows))
		found[index] = make([]float64, powers+1)
		defer advance(hi - lo)
		for ; lo < hi; lo += lanes {
			clear(v)
			for lane := range lanes {
				v[starts[min(lo+lane, hi-1)]][lane] = 1
			}
			for i := 1; i <= powers; i++ {
				distance := m.step(next, v, q)
				found[index][i] = max(found[index][i], slices.Max(distance[:]))
				v, next = next, v
			}
		}
		return nil
	})
	worst := make([]float64, powers+1)
	for _, part := range found {
		for i, distance := range part {
			worst[i] = max(worst[i], distance)
		}
	}
	return worst, err
}

// norms turns computed distances into C_0, …, C_N. They are proved if the distances cover every cell.
func (m *coarse) norms(distances []float64) []float64 {
	c := make([]float64, len(distances))
	c[0] = 1
	summed := interval.DivUp(1, interval.SubDown(1, sumError(len(m.rows))))
	growth := 1.0
	for i := 1; i < len(c); i++ {
		growth = interval.MulUp(growth, interval.AddUp(1, m.drift))
		c[i] = min(c[i-1], interval.AddUp(interval.MulUp(distances[i], summed), interval.SubUp(growth, 1)))
	}
	return c
}
