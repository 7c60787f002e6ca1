package sequence

import (
	"context"
	"math/big"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Operator is a set of operators on ℓ¹: those whose first columns lie in Columns, and whose others have at most the norm Rest.
// Column k is the image of the unit vector k.
type Operator struct {
	Columns []Vector
	Rest    ball.Upper
}

// Norm is at least the norm of every member, which is that of its largest column.
func (a Operator) Norm() ball.Upper {
	norm := a.Rest
	for _, column := range a.Columns {
		norm = norm.Max(column.Norm())
	}
	return norm
}

// Apply holds a·v (Lemma E1).
func (a Operator) Apply(v Vector) Vector {
	var sums []big.Int
	var product big.Int
	radius := a.Norm().Mul(v.radius)
	for k := range v.units {
		if k >= len(a.Columns) {
			radius = radius.Add(a.Rest.Mul(v.sizeOf(k)))
			continue
		}
		column := a.Columns[k]
		if column.precision.Bits() != v.precision.Bits() {
			return v.Widen(ball.Unbounded())
		}
		if v.units[k].Sign() == 0 {
			continue
		}
		sums = append(sums, make([]big.Int, max(column.Len()-len(sums), 0))...)
		for i := range column.units {
			sums[i].Add(&sums[i], product.Mul(&column.units[i], &v.units[k]))
		}
		radius = radius.Add(column.radius.Mul(v.sizeOf(k)))
	}
	units := make([]big.Int, len(sums))
	for i := range sums {
		units[i].Rsh(&sums[i], uint(v.precision.Bits()))
	}
	return rounded(v.precision, units, radius)
}

// Mul holds a·b. Its error says that the work must stop.
func (a Operator) Mul(ctx context.Context, b Operator) (Operator, error) {
	product := Operator{make([]Vector, len(b.Columns)), a.Norm().Mul(b.Rest)}
	return product, proof.Chunks(ctx, len(b.Columns), 1, func(k, _, _ int) error {
		if err := work.Spend(ctx, a.cost(b.Columns[k])); err != nil {
			return err
		}
		product.Columns[k] = a.Apply(b.Columns[k])
		return nil
	})
}

// cost is about the operations in Apply.
func (a Operator) cost(v Vector) (entries int) {
	for _, column := range a.Columns[:min(v.Len(), len(a.Columns))] {
		entries += column.Len() + 4
	}
	words := v.precision.Bits()/64 + 1
	return entries * (20 + words*words/2)
}

// Sub holds a − b, for operators with equally many columns.
func (a Operator) Sub(b Operator) Operator {
	if len(a.Columns) != len(b.Columns) {
		return Operator{Rest: ball.Unbounded()}
	}
	difference := Operator{make([]Vector, len(a.Columns)), a.Rest.Add(b.Rest)}
	for k, column := range a.Columns {
		difference.Columns[k] = column.Sub(b.Columns[k])
	}
	return difference
}
