package digits

import (
	"sort"

	"github.com/ergocert/ergocert/stages/internal/multi"
)

// Functions are piecewise polynomials on one mesh, as a run stores them: on each cell, in powers of its coordinate.
type Functions struct {
	*System
	Cells  []Span
	series [][]multi.Series // by function and cell
	grain  float64          // the mass to which the table may round a coefficient
}

// Locate returns the cell that holds x.
func (f *Functions) Locate(x multi.Real) int {
	return sort.Search(len(f.Cells)-1, func(i int) bool { return multi.Compare(&x, &f.Cells[i].Hi) < 0 })
}

// At returns the value of a function.
func (f *Functions) At(function int, x multi.Real) multi.Real {
	i := f.Locate(x)
	return f.series[function][i].Powers(f.Cells[i].Local(x))
}

// NewFunction returns one function, with a series for each cell. The table may round a coefficient by the mass grain.
func NewFunction(p *multi.Precision, cells []Span, series []multi.Series, grain float64) *Functions {
	return &Functions{&System{Precision: p}, cells, [][]multi.Series{series}, grain}
}
