// Package fine studies the Ulam matrix of an iterate of the paper's map: its entries at twice the usual precision, how
// far apart its powers keep two columns, and the variation of a column. The proofs are in docs/mathematics/fine-matrix.md.
package fine

import (
	"context"
	"errors"
	"math"

	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/parallel"
)

const chunk = 4096

// branch holds the preimage of each edge under one branch of Tⁿ, as a cell and a share of that cell, from 0 to 1.
type branch struct {
	cell  []int32
	share []float64
}

// Matrix is P̂: the entry from cell j to cell i is the share of j that lies between the preimages of the edges of i.
type Matrix struct {
	cells      int
	branches   []branch
	placeError float64 // in cells
}

// Assemble returns the matrix of T^iterate on 2^level cells.
func (m *Map) Assemble(ctx context.Context, iterate, level int) (*Matrix, error) {
	cells := 1 << level
	matrix := &Matrix{cells, make([]branch, 1<<iterate), interval.AddUp(0x1p-53, interval.MulUp(float64(iterate*cells), stepError))}
	for b := range matrix.branches {
		matrix.branches[b] = branch{make([]int32, cells+1), make([]float64, cells+1)}
	}
	return matrix, parallel.Chunks(ctx, cells+1, chunk, func(_, lo, hi int) error {
		points := make([]pair, len(matrix.branches))
		for edge := lo; edge < hi; edge++ {
			points[0] = pair{hi: float64(edge)}.scaled(-level)
			for found := 1; found < len(points); found *= 2 {
				for b := range found {
					points[b], points[found+b] = m.preimages(points[b])
				}
			}
			for b, x := range points {
				if !(0 <= x.hi && x.hi <= 1) {
					return errors.New("a preimage of an edge of the fine grid cannot be proved")
				}
				matrix.branches[b].cell[edge], matrix.branches[b].share[edge] = locate(x.scaled(level), cells)
			}
		}
		return nil
	})
}

// locate splits a number in [0, cells], to within 2⁻⁵³.
func locate(x pair, cells int) (cell int32, share float64) {
	whole := math.Floor(x.hi)
	if whole == x.hi && x.lo < 0 || whole == float64(cells) {
		whole--
	}
	return int32(whole), (x.hi - whole) + x.lo
}

// EntryError bounds the error of every entry (Lemma C2).
func (m *Matrix) EntryError() float64 {
	return interval.MulUp(float64(2*len(m.branches)), m.placeError)
}

// between returns the preimage of cell i: from a share of the first cell to a share of the last.
func (b branch) between(i int) (first, last int32, from, to float64) {
	first, last, from, to = b.cell[i], b.cell[i+1], b.share[i], b.share[i+1]
	if first > last || first == last && from > to {
		return last, first, to, from
	}
	return first, last, from, to
}

// apply sets next to P̂·v.
func (m *Matrix) apply(ctx context.Context, next, v []float64) error {
	return parallel.Chunks(ctx, m.cells, chunk, func(_, lo, hi int) error {
		clear(next[lo:hi])
		for _, b := range m.branches {
			for i := lo; i < hi; i++ {
				j, last, from, to := b.between(i)
				for ; j < last; j, from = j+1, 0 {
					next[i] += float64((1 - from) * v[j])
				}
				next[i] += float64((to - from) * v[last])
			}
		}
		return nil
	})
}

// applyTransposed sets next to P̂ᵀ·v.
func (m *Matrix) applyTransposed(next, v []float64) {
	clear(next)
	for _, b := range m.branches {
		for i, value := range v {
			j, last, from, to := b.between(i)
			for ; j < last; j, from = j+1, 0 {
				next[j] += float64((1 - from) * value)
			}
			next[last] += float64((to - from) * value)
		}
	}
}

// drift bounds ‖P·v − the computed P̂·v‖/‖v‖ (Lemma C2).
func (m *Matrix) drift() float64 {
	columnError := interval.MulUp(float64(m.cells), m.EntryError())
	rounding := interval.MulUp(float64(3*len(m.branches)+2), 0x1p-52)
	return interval.AddUp(columnError, interval.MulUp(rounding, interval.AddUp(1, columnError)))
}
