package mixing

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/parallel"
	"github.com/ergocert/ergocert/stages/internal/transfer"
	"github.com/ergocert/ergocert/stages/internal/ulam1d"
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

// coarse is P̂, by rows.
type coarse struct {
	rows    [][]ulam1d.Entry
	entries int
	drift   float64 // η + γ
}

func newCoarse(ctx context.Context, system *dynamics.System, cells grid.Grid) (*coarse, error) {
	matrix, err := ulam1d.OneStep(ctx, transfer.OfDensities(system), cells)
	if err != nil {
		return nil, err
	}
	m := &coarse{rows: matrix.Rows()}
	longest := 0
	for _, row := range m.rows {
		longest = max(longest, len(row))
		m.entries += len(row)
	}
	eta := matrix.ColumnError()
	gamma := interval.MulUp(interval.AddUp(1, eta), interval.SumError(longest))
	underflow := interval.MulUp(float64(int(cells)*longest), math.SmallestNonzeroFloat64)
	m.drift = interval.AddUp(eta, interval.AddUp(gamma, underflow))
	return m, nil
}

// step sets next to P̂·v in each lane, and returns the computed L¹ distances of next from q.
func (m *coarse) step(next, v []block, q []float64) (distance block) {
	for i, row := range m.rows {
		var s0, s1, s2, s3, s4, s5, s6, s7 float64
		for _, e := range row {
			b := &v[e.Source]
			s0 += float64(e.Share * b[0])
			s1 += float64(e.Share * b[1])
			s2 += float64(e.Share * b[2])
			s3 += float64(e.Share * b[3])
			s4 += float64(e.Share * b[4])
			s5 += float64(e.Share * b[5])
			s6 += float64(e.Share * b[6])
			s7 += float64(e.Share * b[7])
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
			next[i] += float64(e.Share * v[e.Source])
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
	found, err := parallel.Collect(ctx, len(starts), chunk, func(lo, hi int) ([]float64, error) {
		v, next, worst := make([]block, len(m.rows)), make([]block, len(m.rows)), make([]float64, powers+1)
		defer advance(hi - lo)
		for ; lo < hi; lo += lanes {
			clear(v)
			for lane := range lanes {
				v[starts[min(lo+lane, hi-1)]][lane] = 1
			}
			for i := 1; i <= powers; i++ {
				distance := m.step(next, v, q)
				worst[i] = max(worst[i], slices.Max(distance[:]))
				v, next = next, v
			}
		}
		return worst, nil
	})
	worst := make([]float64, powers+1)
	for _, part := range found {
		for i, distance := range part {
			worst[i] = max(worst[i], distance)
		}
	}
	return worst, err
}

// provedNorms returns C_0, …, C_N, from every unit vector.
func (m *coarse) provedNorms(ctx context.Context, powers int, advance func(int)) ([]float64, error) {
	every := make([]int, len(m.rows))
	for i := range every {
		every[i] = i
	}
	distances, err := m.distances(ctx, every, powers, advance)
	return m.norms(distances), err
}

// norms turns computed distances into C_0, …, C_N. They are proved if the distances cover every cell.
func (m *coarse) norms(distances []float64) []float64 {
	c := make([]float64, len(distances))
	c[0] = 1
	summed := interval.DivUp(1, interval.SubDown(1, interval.SumError(len(m.rows))))
	growth := 1.0
	for i := 1; i < len(c); i++ {
		growth = interval.MulUp(growth, interval.AddUp(1, m.drift))
		c[i] = min(c[i-1], interval.AddUp(interval.MulUp(distances[i], summed), interval.SubUp(growth, 1)))
	}
	return c
}
