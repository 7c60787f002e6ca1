package eigen

import (
	"context"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/sequence"
)

// block is neighbouring columns of X: the two of a conjugate pair, or those of one real eigenvalue, which may be multiple.
type block struct {
	first, last int
	pair        bool
}

// blocksOf returns blocks that tile the columns, given guesses at their eigenvalues.
func blocksOf(re, im []float64) (blocks []block) {
	for j := 0; j < len(re); j = blocks[len(blocks)-1].last + 1 {
		b := block{j, j, im[j] != 0 && j+1 < len(re)}
		if b.pair {
			b.last++
		}
		for !b.pair && b.last+1 < len(re) && re[b.last+1] == re[j] && im[b.last+1] == 0 {
			b.last++
		}
		blocks = append(blocks, b)
	}
	return blocks
}

func (b block) size() int { return b.last - b.first + 1 }

// entry is an exact entry of the block, taken from m. A pair has the form (a b; −b a), which is normal, with the eigenvalues a ± ib.
func (b block) entry(m sequence.Operator, i, j int) multi.Model {
	switch {
	case !b.pair || i == b.first:
		return m.Columns[j].Entry(i)
	case j == b.first:
		return b.entry(m, b.first, b.last).Neg()
	}
	return b.entry(m, b.first, b.first)
}

// columns holds those of the block, less a shift on the diagonal, after so many rows of zeros.
func (b block) columns(m sequence.Operator, shift multi.Model, zeros int) (columns []sequence.Vector) {
	p := m.Columns[0].Precision()
	for j := b.first; j <= b.last; j++ {
		entries := slices.Repeat([]multi.Model{p.Int(0)}, zeros)
		for i := b.first; i <= b.last; i++ {
			entries = append(entries, b.entry(m, i, j))
		}
		entries[zeros+j-b.first] = entries[zeros+j-b.first].Sub(shift)
		columns = append(columns, sequence.NewVector(p, entries, ball.Upper{}))
	}
	return columns
}

// blockPart holds the matrix that has only the blocks.
func blockPart(m sequence.Operator, blocks []block) (part sequence.Operator) {
	for _, b := range blocks {
		part.Columns = append(part.Columns, b.columns(m, m.Columns[0].Precision().Int(0), b.first)...)
	}
	return part
}

// centre returns exact numbers: the eigenvalue a + ib of a pair, and otherwise about the mean of the eigenvalues.
func (b block) centre(m sequence.Operator) (re, im multi.Model) {
	if b.pair {
		return b.entry(m, b.first, b.first), b.entry(m, b.first, b.last)
	}
	p := m.Columns[0].Precision()
	trace := p.Int(0)
	for j := b.first; j <= b.last; j++ {
		trace = trace.Add(b.entry(m, j, j))
	}
	return trace.Div(p.Int(b.size())).Mid(), p.Int(0)
}

// discs returns one for each column. Outside them, the inverse of z less the block has a Euclidean norm below 1/delta. For a
// multiple eigenvalue that follows from the powers of the block less its centre, of which the last is nearly 0 (Lemma E4).
func (b block) discs(ctx context.Context, m sequence.Operator, delta ball.Upper) []disc {
	re, im := b.centre(m)
	if b.pair {
		return []disc{{re, im, delta}, {re, im.Neg(), delta}}
	}
	root := func(size ball.Upper, order int) ball.Upper {
		return size.Pow(ball.Exact(1).Div(ball.Exact(float64(order))))
	}
	n, excess := b.size(), sequence.Operator{Columns: b.columns(m, re, 0)}
	radius, power := delta.Times(float64(2*n)), excess
	euclidean := func() ball.Upper { return power.Norm().Times(float64(n)) }
	for k := 1; k < n; k++ {
		radius = radius.Max(root(euclidean().Mul(delta).Times(float64(2*n)), k+1))
		var err error
		if power, err = power.Mul(ctx, excess); err != nil {
			return []disc{{re, im, ball.Unbounded()}}
		}
	}
	return slices.Repeat([]disc{{re, im, radius.Max(root(euclidean().Times(3), n))}}, n)
}
