package variance

import (
	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/stages/internal/density"
)

// table lays out the witnesses, one for each observable in order or nil, as docs/format.md says.
func table(witnesses []witness) certificates.Table {
	var all []*density.Density
	var observables, functions []int32
	for observable, w := range witnesses {
		for function, q := range w {
			all = append(all, q)
			for range q.Cells() {
				observables, functions = append(observables, int32(observable)), append(functions, int32(function))
			}
		}
	}
	return certificates.Table{
		Name: "variance",
		Meaning: "piecewise polynomials that approximate h and the L^k g, where g is an observable less its mean, times the invariant density, " +
			"L is the transfer operator, and h is the solution of h - Lh = g with mean 0",
		Columns: append([]certificates.Column{
			{Name: "observable", Meaning: "place of the observable in statistics.variance", Int32: observables},
			{Name: "function", Meaning: "0 for h, and k + 1 for L^k g", Int32: functions},
		}, density.Columns(all...)...),
	}
}
