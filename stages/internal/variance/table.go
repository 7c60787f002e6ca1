package variance

import (
	"fmt"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/stages/internal/density"
)

// table lays out the witnesses, one for each observable in order or nil, as docs/format.md says.
func table(witnesses []*witness) certificates.Table {
	rows, terms := 0, 1
	for _, w := range witnesses {
		for _, q := range w.functions() {
			rows += q.Cells()
			for _, polynomial := range q.Coefficients {
				terms = max(terms, len(polynomial))
			}
		}
	}
	columns := []certificates.Column{
		{Name: "observable", Meaning: "place of the observable in statistics.variance", Int32: make([]int32, rows)},
		{Name: "function", Meaning: "0 for h, and k + 1 for L^k g", Int32: make([]int32, rows)},
		{Name: "lo", Meaning: "left end of the cell", Float64: make([]float64, rows)},
		{Name: "hi", Meaning: "right end of the cell", Float64: make([]float64, rows)},
	}
	for j := range terms {
		columns = append(columns, certificates.Column{
			Name:    fmt.Sprintf("c%d", j),
			Meaning: fmt.Sprintf("coefficient of s^%d, where s = (2x - lo - hi)/(hi - lo)", j),
			Float64: make([]float64, rows),
		})
	}
	row := 0
	for observable, w := range witnesses {
		for function, q := range w.functions() {
			for i, polynomial := range q.Coefficients {
				columns[0].Int32[row], columns[1].Int32[row] = int32(observable), int32(function)
				columns[2].Float64[row], columns[3].Float64[row] = q.Edges[i], q.Edges[i+1]
				for j, c := range polynomial {
					columns[4+j].Float64[row] = c
				}
				row++
			}
		}
	}
	return certificates.Table{
		Name: "variance",
		Meaning: "piecewise polynomials that approximate h and the L^k g, where g is an observable less its mean, times the invariant density, " +
			"L is the transfer operator, and h is the solution of h - Lh = g with mean 0",
		Columns: columns,
	}
}

func (w *witness) functions() []*density.Density {
	if w == nil {
		return nil
	}
	return append([]*density.Density{w.solution}, w.chain...)
}
