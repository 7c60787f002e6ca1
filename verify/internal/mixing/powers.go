package mixing

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/transfer"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Lemma D3. The coarse matrix P is L on the masses of a grid's cells, and P̂ ≥ 0 is its copy in floats. If P̂ is within η of P
// in each column, and a product with it errs by at most γ‖v‖, then for any vector q
//
//	C_i = min(1, C_(i−1), max_j ‖v_(i,j) − q‖ + (1 + η + γ)ⁱ − 1)
//
// bounds Pⁱ on vectors of sum 0, where v_(i,j) is the computed i-th iterate of the j-th unit vector.

const (
	maxProducts = 1e11 // cells² × powers × pieces
	together    = 4    // vectors that are iterated in one pass
)

type vectors = [][together]float64

type entry struct {
	from  int
	share float64
}

// matrix is P̂, by rows.
type matrix [][]entry

// newMatrix returns P̂ and a bound on η + γ.
func newMatrix(overlaps [][]transfer.Overlap, grid proof.Grid) (matrix, ball.Upper) {
	m, errs := make(matrix, grid), make([]ball.Upper, grid)
	for i, row := range overlaps {
		for _, o := range row {
			share := o.Length.Div(grid.Cell(o.From).Length())
			m[i], errs[o.From] = append(m[i], entry{o.From, max(share.Mid, 0)}), errs[o.From].Add(share.Radius())
		}
	}
	eta, longest := ball.AtMost(0), 0
	for i, row := range m {
		eta, longest = eta.Max(errs[i]), max(longest, len(row))
	}
	gamma := ball.AtMost(1).Add(eta).Mul(proof.Gamma(longest))
	return m, gamma.Add(eta).Add(ball.AtMost(0x1p-1000)) // the last term covers underflow
}

// step sets next to P̂·v, and returns the largest computed distance of a new vector from q.
func (m matrix) step(next, v, q vectors) float64 {
	var da, db, dc, dd float64
	for i, row := range m {
		var a, b, c, d float64
		for _, e := range row {
			from := &v[e.from]
			a, b, c, d = a+float64(e.share*from[0]), b+float64(e.share*from[1]), c+float64(e.share*from[2]), d+float64(e.share*from[3])
		}
		to, target := &next[i], q[i][0]
		to[0], to[1], to[2], to[3] = a, b, c, d
		da, db, dc, dd = da+math.Abs(a-target), db+math.Abs(b-target), dc+math.Abs(c-target), dd+math.Abs(d-target)
	}
	return max(da, db, dc, dd)
}

// Norms returns C_0, …, C_powers for the coarse grid.
func Norms(ctx context.Context, s *dynamics.System, grid proof.Grid, powers int) ([]ball.Upper, error) {
	if products := float64(grid) * float64(grid) * float64(powers) * float64(len(s.Pieces)); products > maxProducts {
		return nil, proof.Fail("mixing-size", "cells² × powers × pieces = %.3g is past the limit of %.3g", products, maxProducts)
	}
	overlaps, err := transfer.Overlaps(ctx, s, grid.Mesh())
	if err != nil {
		return nil, err
	}
	return NormsOf(ctx, overlaps, grid, powers)
}

// NormsOf is Norms for any operator that is positive and keeps masses, given its overlaps on the grid.
func NormsOf(ctx context.Context, overlaps [][]transfer.Overlap, grid proof.Grid, powers int) ([]ball.Upper, error) {
	k := int(grid)
	m, drift := newMatrix(overlaps, grid)
	cost := k
	for _, row := range m {
		cost += len(row)
	}
	q, spare := slices.Repeat(vectors{{1 / float64(k)}}, k), make(vectors, k)
	for i := 0; i < powers && ctx.Err() == nil; i++ {
		m.step(spare, q, q)
		q, spare = spare, q
	}
	const chunk = 8 * together
	farthest := make([][]float64, proof.Count(k, chunk))
	err := proof.Chunks(ctx, k, chunk, func(index, lo, hi int) error {
		v, next := make(vectors, k), make(vectors, k)
		farthest[index] = make([]float64, powers+1)
		for j := lo; j < hi; j += together {
			clear(v)
			for lane := range together {
				v[min(j+lane, hi-1)][lane] = 1
			}
			for i := 1; i <= powers; i++ {
				if err := work.Spend(ctx, 2*cost); err != nil {
					return err
				}
				farthest[index][i] = max(farthest[index][i], m.step(next, v, q))
				v, next = next, v
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	norms, growth := []ball.Upper{ball.AtMost(1)}, ball.AtMost(0) // (1 + η + γ)ⁱ − 1
	for i := 1; i <= powers; i++ {
		distance := 0.0
		for _, part := range farthest {
			distance = max(distance, part[i])
		}
		growth = growth.Add(growth.Mul(drift)).Add(drift)
		norms = append(norms, norms[i-1].Min(ball.AtMost(distance).Div(proof.Gamma(k).Complement()).Add(growth)))
	}
	return norms, nil
}
