package growth

import (
	"errors"
	"slices"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/stages/internal/density"
)

// The names of the tables.
const (
	ratesTable     = "growth_rates"
	functionsTable = "growth"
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
		Name: ratesTable, Meaning: "for each witness of a growth rate, its operator and about its leading eigenvalue",
		Columns: []certificates.Column{
			{Name: "claim", Meaning: "place of the claim among the growth rates that the problem asks for", Int32: places},
			{Name: "s", Meaning: "the number s in the weight of the operator", Float64: exponents},
			{Name: "rate", Meaning: "the eigenvalue", Float64: rates},
		},
	}, {
		Name: functionsTable, Meaning: "the leading eigenfunctions of those operators, approximated by a polynomial on each cell",
		Columns: slices.Insert(density.Columns(functions...), 0, certificates.Column{Name: "witness", Meaning: "row of " + ratesTable, Int32: owners}),
	}}
}

// Eigenfunctions reads the first witness of each claim of a verified run, unless that is 0.
func Eigenfunctions(run *certificates.Run, asked []string) (functions []publication.Eigenfunction, err error) {
	if last, _ := run.Certificate(certificates.Dimension); last.Files[certificates.Dimension.TablePath(ratesTable)] == "" {
		return nil, nil
	}
	rates, errRates := run.Table(certificates.Dimension, ratesTable)
	table, errTable := run.Table(certificates.Dimension, functionsTable)
	if err := errors.Join(errRates, errTable); err != nil {
		return nil, err
	}
	places, errPlaces := rates.Ints("claim")
	owners, errOwners := table.Ints("witness")
	all, errAll := publication.ReadPiecewise(table)
	if err := errors.Join(errPlaces, errOwners, errAll); err != nil {
		return nil, err
	}
	for i, place := range places {
		from, _ := slices.BinarySearch(owners, int32(i))
		to, _ := slices.BinarySearch(owners, int32(i+1))
		g := &publication.Piecewise{Lo: all.Lo[from:to], Hi: all.Hi[from:to]}
		for _, column := range all.Coefficients {
			g.Coefficients = append(g.Coefficients, column[from:to])
		}
		if slices.Index(places, place) == i && slices.Max(g.Coefficients[0]) > 0 {
			functions = append(functions, publication.Eigenfunction{Claim: asked[place], Piecewise: g})
		}
	}
	return functions, nil
}
