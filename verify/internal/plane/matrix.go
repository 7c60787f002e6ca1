package plane

import (
	"context"
	"sort"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Lemma Q3. The exact entry P_ij is the share of cell i that Fᴺ sends into cell j, so a row sums to 1, and lower bounds
// suffice: if 0 ≤ l_j ≤ P_ij, the stored row P̃ is within Σ|P̃_j − l_j| + 1 − Σ l_j of the exact one. A cell j without a
// stored entry adds nothing to that, so l is kept for the stored entries only.

// Matrix is the stored matrix P̃ ≥ 0 on a cell set, strictly sorted by source and then target.
type Matrix struct {
	*Cells
	target      []int32
	probability []float64
	first       []int // the entries of row i are those from first[i] up to first[i+1]
}

// NewMatrix checks the order and the range of the stored entries.
func NewMatrix(u *Cells, source, target []int32, probability []float64) (*Matrix, error) {
	count := len(u.Row)
	m := &Matrix{u, target, probability, make([]int, count+1)}
	for k, i := range source {
		if i < 0 || int(i) >= count || target[k] < 0 || int(target[k]) >= count {
			return nil, proof.Fail("entry-index", "entry %d joins cells %d and %d, of %d", k, i, target[k], count)
		}
		if k > 0 && (i < source[k-1] || i == source[k-1] && target[k] <= target[k-1]) {
			return nil, proof.Fail("entry-order", "entry %d does not come after entry %d", k, k-1)
		}
		if !(0 <= probability[k] && probability[k] <= 2) {
			return nil, proof.Fail("entry-value", "entry %d has the probability %v", k, probability[k])
		}
		m.first[i+1]++
	}
	for i := range count {
		m.first[i+1] += m.first[i]
	}
	return m, nil
}

// entry returns the index of the stored entry from cell i to the cell (column, row), if there is one.
func (m *Matrix) entry(i, column, row int) (int, bool) {
	targets := m.target[m.first[i]:m.first[i+1]]
	k := sort.Search(len(targets), func(k int) bool {
		c := int(m.Column[targets[k]])
		return c > column || c == column && int(m.Row[targets[k]]) >= row
	})
	return m.first[i] + k, k < len(targets) && int(m.Column[targets[k]]) == column && int(m.Row[targets[k]]) == row
}

// ProveRows proves that each row i is within bounds[i] of the exact row of F^iterate. It returns a bound on
// the sum of the bounds weighted by the column measure; mass encloses the integral of f̃ over a span.
func (m *Matrix) ProveRows(ctx context.Context, s *dynamics.System, iterate int, bounds []float64, mass func(lo, hi float64) ball.Ball) (ball.Upper, error) {
	if len(bounds) != len(m.Row) {
		return ball.Unbounded(), proof.Fail("row-count", "there are %d bounds for %d rows", len(bounds), len(m.Row))
	}
	formulas := newOrbitPrograms(s)
	weighted := make([]ball.Ball, m.Columns)
	err := proof.Chunks(ctx, int(m.Columns), columnChunk, func(_, lo, hi int) error {
		w := &rowProver{Matrix: m, ctx: ctx, system: s, stepCost: iterate * stepCost(s), orbit: newOrbit(formulas, iterate)}
		for c := lo; c < hi; c++ {
			if err := w.proveColumn(c, bounds, columnWork+cellWork*(m.start[c+1]-m.start[c])); err != nil {
				return err
			}
			var sum ball.Ball
			for _, bound := range bounds[m.start[c]:m.start[c+1]] {
				sum = sum.Add(ball.Exact(bound))
			}
			weighted[c] = sum.Mul(m.share(c, mass))
		}
		return nil
	})
	return ball.Sum(weighted).Hi(), err
}

// rowProver finds the lower bounds l for the rows of one column at a time.
type rowProver struct {
	*Matrix
	ctx      context.Context
	stepCost int // about the operations in a step of work
	system   *dynamics.System
	orbit    *orbit
	column   dynamics.Span
	base     int         // the index of the column's first entry
	lower    []ball.Ball // by entry, from base on; each holds a number that is at most P_ij
	stray    []float64   // by cell of the column: about the share found to land where its row has no entry
	work     int
}

// stepCost returns about the operations that one step of F takes on a rectangle.
func stepCost(s *dynamics.System) (cost int) {
	for _, p := range s.Pieces {
		cost = max(cost, 100+p.G.Cost())
	}
	return cost
}

// take counts steps of work, and reports whether the column and the run may have them.
func (w *rowProver) take(steps int) bool {
	if w.work -= steps; work.Spend(w.ctx, steps*w.stepCost) != nil {
		w.work = -1
	}
	return w.work >= 0
}

// proveColumn refines the rows that are not yet proved, each pass leaving less of a rectangle unplaced.
func (w *rowProver) proveColumn(c int, bounds []float64, steps int) error {
	from, to := w.start[c], w.start[c+1]
	w.column, w.base, w.work = w.Columns.Cell(c), w.first[from], steps
	w.lower = append(w.lower[:0], make([]ball.Ball, w.first[to]-w.base)...)
	w.stray = make([]float64, to-from)
	strips := w.appendStrips(nil, nil, w.column)
	if w.work < 0 {
		return proof.Fail("row-work", "column %d is cut into more strips than its steps of work allow", c)
	}

	var open []patch
	for i := from; i < to; i++ {
		open = append(open, patch{cell: i, y: w.rowOf(i), tolerance: firstTolerance(bounds[i])})
	}
	for pass := 1; len(open) > 0; pass++ {
		for _, s := range strips {
			w.place(s, open)
		}
		unproved := open[:0]
		for _, p := range open {
			least, most := w.rowError(p.cell, w.stray[p.cell-from])
			if most.AtMost(bounds[p.cell]) {
				continue
			}
			if pass == maxPasses || w.work < 0 || !(least <= bounds[p.cell]) {
				return proof.Fail("row-error", "‖stored row − exact row‖₁ ≤ its stored bound is not proved for cell (%d, %d): the left side is about %.3g and %s, and the right is %.3g",
					c, w.Row[p.cell], least, proof.Size(most), bounds[p.cell])
			}
			clear(w.lower[w.first[p.cell]-w.base : w.first[p.cell+1]-w.base])
			w.stray[p.cell-from], p.tolerance = 0, nextTolerance(p.tolerance)
			unproved = append(unproved, p)
		}
		open = unproved
	}
	return nil
}

// rowError returns Lemma Q3's bound for row i, and an estimate from below that serves only to give up early.
// The exact row sums to 1, so the distance is 2·Σ max(P_j − P̃_j, 0) + Σ P̃_j − 1.
func (w *rowProver) rowError(i int, stray float64) (least float64, most ball.Upper) {
	total, least := ball.Exact(1), float64(2*stray)-1
	for k := w.first[i]; k < w.first[i+1]; k++ {
		l := ball.Exact(w.lower[k-w.base].Lo().Max(ball.AtLeast(0)).Float())
		total = total.Add(ball.Exact(w.probability[k]).Sub(l).Abs()).Sub(l)
		least += float64(2*max(l.Mid-w.probability[k], 0)) + w.probability[k]
	}
	return max(least, 0), total.Hi()
}
