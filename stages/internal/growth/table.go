package growth

import (
	"slices"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/stages/internal/density"
)

// The names of the tables.
const (
	RatesTable     = "growth_rates"
	FunctionsTable = "growth"
)

// tables lays out the witnesses as docs/format.md says.
func tables(asked []string, witnesses map[string][]witness) []certificates.Table {
	var places, owners []int32
	var exponents, rates []float64
	var functions []*density.Density
	for place, claim := range asked {
		for _, w := range witnesses[claim] {
			owners = append(owners, slices.Repeat([]int32{int32(len(places))}, w.g.Cells())...)
			places, exponents, rates, functions = append(places, int32(place)), append(exponents, w.s), append(rates, w.rate), append(functions, w.g)
		}
	}
	if len(places) == 0 {
		return nil
	}
	return []certificates.Table{{
		Name: RatesTable, Meaning: "for each witness of a growth rate, its operator and about its leading eigenvalue",
		Columns: []certificates.Column{
			{Name: "claim", Meaning: "place of the claim among the growth rates that the problem asks for", Int32: places},
			{Name: "s", Meaning: "the number s in the weight of the operator", Float64: exponents},
			{Name: "rate", Meaning: "the eigenvalue", Float64: rates},
		},
	}, {
		Name: FunctionsTable, Meaning: "the leading eigenfunctions of those operators, approximated by a polynomial on each cell",
		Columns: slices.Insert(density.Columns(functions...), 0, certificates.Column{Name: "witness", Meaning: "row of " + RatesTable, Int32: owners}),
	}}
}
