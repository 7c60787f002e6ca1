// Package density is the stored density of docs/mathematics/density.md: a piecewise polynomial f̃ on an
// adaptive mesh, with bounds on its values, its masses and its distance from a step function (Lemma D8).
package density

import (
	"fmt"
	"math"
	"slices"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/taylor"
)

// The names of the tables of the stage measure that hold f̃ and the Ulam density.
const (
	TableName     = "density"
	StepTableName = "step_density"
)

// Density is f̃. On cell i it is Σ Coefficients[i][j]·sʲ, where s runs over [−1,1] as x runs from
// Edges[i] to Edges[i+1].
type Density struct {
	grid.Edges
	Coefficients [][]float64
}

// Table returns the density as docs/format.md lays it out.
func (d *Density) Table() certificates.Table {
	return certificates.Table{Name: TableName, Meaning: "the invariant density of T, approximated by a polynomial on each cell", Columns: Columns(d)}
}

// Columns lays out piecewise polynomials one after another, with a row for each cell.
func Columns(functions ...*Density) []certificates.Column {
	var lo, hi []float64
	var rows [][]float64
	for _, d := range functions {
		lo, hi, rows = append(lo, d.Edges[:d.Cells()]...), append(hi, d.Edges[1:]...), append(rows, d.Coefficients...)
	}
	columns := []certificates.Column{{Name: "lo", Meaning: "left end of the cell", Float64: lo}, {Name: "hi", Meaning: "right end of the cell", Float64: hi}}
	for i, polynomial := range rows {
		for j, c := range polynomial {
			if j+2 == len(columns) {
				columns = append(columns, certificates.Column{
					Name:    fmt.Sprintf("c%d", j),
					Meaning: fmt.Sprintf("coefficient of s^%d, where s = (2x - lo - hi)/(hi - lo)", j),
					Float64: make([]float64, len(rows)),
				})
			}
			columns[j+2].Float64[i] = c
		}
	}
	return columns
}

// FromTable reads a density that Table wrote.
func FromTable(table *certificates.Table) (*Density, error) {
	lo, err := table.Floats("lo")
	if err != nil {
		return nil, err
	}
	d := &Density{Edges: append(lo[:len(lo):len(lo)], 1), Coefficients: make([][]float64, len(lo))}
	for j := range len(table.Columns) - 2 {
		column, err := table.Floats(fmt.Sprintf("c%d", j))
		if err != nil {
			return nil, err
		}
		for i, c := range column {
			d.Coefficients[i] = append(d.Coefficients[i], c)
		}
	}
	for i, polynomial := range d.Coefficients {
		d.Coefficients[i] = trimmed(polynomial)
	}
	return d, nil
}

// trimmed drops the highest coefficients while they are 0.
func trimmed(polynomial []float64) []float64 {
	for len(polynomial) > 1 && polynomial[len(polynomial)-1] == 0 {
		polynomial = polynomial[:len(polynomial)-1]
	}
	return polynomial
}

// Value approximates the polynomial of cell i at the coordinate s. It is for searches only.
func (d *Density) Value(i int, s float64) (sum float64) {
	for _, c := range slices.Backward(d.Coefficients[i]) {
		sum = float64(sum*s) + c
	}
	return sum
}

// At approximates f̃(x).
func (d *Density) At(x float64) float64 {
	i := d.Locate(x)
	return d.Value(i, d.Local(i, x))
}

// Scale multiplies f̃ by a factor, in floats.
func (d *Density) Scale(factor float64) *Density {
	for _, polynomial := range d.Coefficients {
		for j := range polynomial {
			polynomial[j] *= factor
		}
	}
	return d
}

// rate contains ds/dx on cell i.
func (d *Density) rate(i int) interval.Interval {
	return interval.Point(2).Div(d.Cell(i).Length())
}

// local contains the coordinates s of the points of x in cell i.
func (d *Density) local(i int, x interval.Interval) interval.Interval {
	s := x.Shift(-d.Edges[i]).Mul(d.rate(i)).Shift(-1)
	return interval.Interval{Lo: min(max(s.Lo, -1), 1), Hi: max(min(s.Hi, 1), -1)}
}

// Model is a Taylor model of cell i's polynomial at x.
func (d *Density) Model(i int, x taylor.Model) taylor.Model {
	if len(d.Coefficients[i]) == 1 {
		return taylor.Constant(interval.Point(d.Coefficients[i][0]))
	}
	s := x.Shift(interval.Point(-d.Edges[i])).Scale(d.rate(i)).Shift(interval.Point(-1))
	return taylor.Polynomial(d.Coefficients[i], s)
}

// Range contains the values of f̃ on x ∩ [0,1], on both sides of any edge there.
func (d *Density) Range(x interval.Interval) interval.Interval {
	i := d.Locate(interval.Down(x.Lo))
	values := d.RangeIn(i, x)
	for i++; i < d.Cells() && d.Edges[i] <= x.Hi; i++ {
		values = interval.Hull(values, d.RangeIn(i, x))
	}
	return values
}

// RangeIn contains the values of f̃ on x ∩ cell i.
func (d *Density) RangeIn(i int, x interval.Interval) interval.Interval {
	return horner(d.Coefficients[i], d.local(i, x))
}

func horner(polynomial []float64, s interval.Interval) interval.Interval {
	sum := interval.Point(polynomial[len(polynomial)-1])
	for j := len(polynomial) - 2; j >= 0; j-- {
		sum = sum.Mul(s).Shift(polynomial[j])
	}
	return sum
}

// magnitudes bounds Σ_(j≥1)|c_j|.
func magnitudes(polynomial []float64) float64 {
	sum := 0.0
	for _, c := range polynomial[1:] {
		sum = interval.AddUp(sum, math.Abs(c))
	}
	return sum
}

// Sup bounds |f̃|.
func (d *Density) Sup() float64 {
	sup := 0.0
	for _, polynomial := range d.Coefficients {
		sup = max(sup, interval.AddUp(math.Abs(polynomial[0]), magnitudes(polynomial)))
	}
	return sup
}

// Variation bounds Var f̃, the jumps at 0 and 1 included. On [−1,1] each power of s varies by 2.
func (d *Density) Variation() float64 {
	total, before := 0.0, interval.Point(0)
	for _, polynomial := range d.Coefficients {
		jump := horner(polynomial, interval.Point(-1)).Sub(before).Mag()
		total = interval.AddUp(total, interval.AddUp(jump, interval.MulUp(2, magnitudes(polynomial))))
		before = horner(polynomial, interval.Point(1))
	}
	return interval.AddUp(total, before.Mag())
}
