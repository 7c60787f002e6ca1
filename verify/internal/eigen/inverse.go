package eigen

import (
	"context"
	"errors"
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/sequence"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Bounds on inverses. A few digits of them are enough, so they are found in floats (Lemmas E2 and E3).

// matrix holds floats by columns, which all have one length.
type matrix [][]float64

func newMatrix(rows, columns int) matrix {
	m := make(matrix, columns)
	for j := range m {
		m[j] = make([]float64, rows)
	}
	return m
}

func identity(n int) matrix {
	m := newMatrix(n, n)
	for j := range m {
		m[j][j] = 1
	}
	return m
}

// floats returns the first entries of the midpoints.
func floats(columns []sequence.Vector, rows int) matrix {
	m := newMatrix(rows, len(columns))
	for j, column := range columns {
		for i := range rows {
			m[j][i] = column.Float(i)
		}
	}
	return m
}

// apply returns about m·v.
func (m matrix) apply(v []float64) []float64 {
	sum := make([]float64, len(m[0]))
	for k, factor := range v {
		if factor != 0 {
			for i, entry := range m[k][:len(sum)] {
				sum[i] += float64(entry * factor)
			}
		}
	}
	return sum
}

// times returns about m·c.
func (m matrix) times(ctx context.Context, c matrix) (matrix, error) {
	_ = work.Spend(ctx, len(m)*len(m[0])*len(c)) // Each notices
	return proof.Each(ctx, len(c), 16, func(j int) []float64 { return m.apply(c[j]) })
}

// norm is at least the largest sum of sizes in a column.
func (m matrix) norm() ball.Upper { return m.weighted(func(int) float64 { return 1 }) }

// weighted is at least the largest Σ weight(i)·|m_ij|, for weights that are not negative.
func (m matrix) weighted(weight func(i int) float64) ball.Upper {
	most := 0.0
	for _, column := range m {
		sum := 0.0
		for i, entry := range column {
			sum += float64(weight(i) * math.Abs(entry))
		}
		most = max(most, sum)
	}
	return ball.AtMost(most).Div(proof.Gamma(len(m[0])).Complement()).Add(underflow)
}

// underflow covers all the underflows in a column of a product.
var underflow = ball.AtMost(0x1p-1000)

// rough is a square matrix of floats that stands for the first columns of an operator.
type rough struct {
	matrix
	errors []float64 // of each column, with its share of the rounding in a product
}

// newRough stands for the first columns of b, divided by scale > 0. They must be no longer than their number.
func newRough(b []sequence.Vector, scale float64) rough {
	r := rough{floats(b, len(b)), make([]float64, len(b))}
	for k, column := range r.matrix {
		for i := range column {
			column[i] /= scale
		}
		r.errors[k] = b[k].Norm().Mul(proof.Gamma(len(b) + 3)).Add(b[k].Radius()).Div(ball.AtLeast(scale)).Add(underflow).Float()
		if b[k].Len() > len(b) {
			r.errors[k] = math.Inf(1)
		}
	}
	return r
}

// product returns floats for r·c, and bounds their distance from the operator's product (Lemma E2).
func (r rough) product(ctx context.Context, c matrix) (_ matrix, distance ball.Upper, err error) {
	product, err := r.times(ctx, c)
	return product, c.weighted(func(k int) float64 { return r.errors[k] }).Add(underflow), err
}

var errUnresolved = errors.New("the matrix is too small, or the floats are too coarse, to bound the rest of the operator")

// outside bounds ‖(z − b)⁻¹‖ for every complex z with |z| ≥ radius > 0, by the geometric series (Lemma E3).
func outside(ctx context.Context, b sequence.Operator, radius float64) (ball.Upper, error) {
	scaled, power := newRough(b.Columns, radius), identity(len(b.Columns))
	sum, defect := ball.AtMost(1), b.Rest.Div(ball.AtLeast(radius))
	for range mostPowers {
		next, distance, err := scaled.product(ctx, power)
		if err != nil {
			return ball.Unbounded(), err
		}
		if defect = defect.Add(distance); !defect.Below(1) {
			return ball.Unbounded(), errUnresolved
		}
		if total := defect.Add(next.norm()); total.Below(1) && decayed(total, defect) {
			return sum.Div(total.Complement()).Div(ball.AtLeast(radius)), nil
		}
		power, sum = next, sum.Add(next.norm())
	}
	return ball.Unbounded(), errors.New("the powers of the rest of the operator are not seen to shrink, so an eigenvalue may be missing")
}

// atOne bounds ‖(I − b)⁻¹‖, by how nearly the guess that it also returns is that inverse (Lemma E3).
func atOne(ctx context.Context, b sequence.Operator) (_ ball.Upper, guess matrix, err error) {
	columns := make([]sequence.Vector, len(b.Columns))
	for k, column := range b.Columns {
		columns[k] = sequence.Unit(column.Precision(), k).Sub(column)
	}
	lack := newRough(columns, 1)
	guess = guessInverse(ctx, lack.matrix)
	product, distance, err := lack.product(ctx, guess)
	if err != nil {
		return ball.Unbounded(), nil, err
	}
	for k, column := range product {
		column[k] = ball.Exact(column[k]).Sub(ball.Exact(1)).Mag().Float()
	}
	defect := product.norm().Add(distance).Max(b.Rest)
	if !defect.Below(1) {
		return ball.Unbounded(), nil, errUnresolved
	}
	return guess.norm().Max(ball.AtMost(1)).Div(defect.Complement()), guess, nil
}
