package induced

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/stages/internal/density"
)

// TableName is that of the density, in the stage measure.
const TableName = "charts"

// polynomials returns a multiple of the function at hand, on each chart.
func (m *mesh) polynomials(times float64) (functions []*density.Density) {
	for _, cells := range m.cells {
		f := &density.Density{Edges: []float64{0}}
		for _, c := range cells {
			polynomial := c.f.Monomials(rounding / 4 * math.Abs(c.f[0]))
			floats.Scale(times, polynomial)
			f.Edges, f.Coefficients = append(f.Edges, c.hi), append(f.Coefficients, polynomial)
		}
		functions = append(functions, f)
	}
	return functions
}

func (m *mesh) table() certificates.Table {
	var index []int32
	var anchor, reach []float64
	for _, c := range m.all() {
		index, anchor, reach = append(index, int32(c.chart)), append(anchor, m.Charts[c.chart].Anchor), append(reach, m.Charts[c.chart].Reach)
	}
	return certificates.Table{
		Name: TableName, Meaning: "the invariant density of T at the point anchor + reach*x, approximated by a polynomial on each cell of x",
		Columns: slices.Concat([]certificates.Column{
			{Name: "chart", Meaning: "number of the chart", Int32: index},
			{Name: "anchor", Meaning: "the point at which the chart starts", Float64: anchor},
			{Name: "reach", Meaning: "length of the chart, negative if it runs to the left", Float64: reach},
		}, density.Columns(m.polynomials(1)...)),
	}
}

// Flattened lays the table of a verified run out on the unit interval, as the table measure/density is, for a figure. It leaves out
// the cells that are too near an anchor to be drawn.
func Flattened(table *certificates.Table) (*certificates.Table, error) {
	const nearest = 0x1p-44
	var failed error
	columns := make([][]float64, len(table.Columns)-1)
	for j := range columns {
		name := fmt.Sprintf("c%d", j-4)
		if j < 4 {
			name = []string{"anchor", "reach", "lo", "hi"}[j]
		}
		column, err := table.Floats(name)
		columns[j], failed = column, errors.Join(failed, err)
	}
	if failed != nil {
		return nil, failed
	}
	type row struct {
		hi           float64
		coefficients []float64
	}
	var rows []row
	for i, reach := range columns[1] {
		if columns[3][i] < nearest {
			continue
		}
		r, sign := row{hi: columns[0][i] + max(float64(reach*columns[2][i]), float64(reach*columns[3][i]))}, 1.0
		for _, column := range columns[4:] {
			r.coefficients, sign = append(r.coefficients, sign*column[i]), sign*math.Copysign(1, reach)
		}
		rows = append(rows, r)
	}
	slices.SortStableFunc(rows, func(a, b row) int { return cmp.Compare(a.hi, b.hi) })
	flat := &density.Density{Edges: []float64{0}}
	for _, r := range rows {
		if flat.Edges[len(flat.Edges)-1] < r.hi && r.hi <= 1 {
			flat.Edges, flat.Coefficients = append(flat.Edges, r.hi), append(flat.Coefficients, r.coefficients)
		}
	}
	flat.Edges[len(flat.Edges)-1] = 1
	return new(flat.Table()), nil
}
