package variance

import (
	"slices"

	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

const maxRows = 1 << 20

// witness holds h̃ and the chain g̃_0, g̃_1, …, which is not empty, on one mesh.
type witness struct {
	solution *piecewise.Function
	chain    []*piecewise.Function
}

// readRows returns the rows of each function, by observable: at least two functions, and at most 1 + max(lags, 1) if its
// variance is claimed, and otherwise none.
func readRows(s *core.Stage, claimed []bool, lags int) ([][]piecewise.Rows, error) {
	if !s.Offers("variance") {
		return nil, proof.Fail("variance-witness", "the problem asks for variances, which need the table variance and format 2")
	}
	table := s.Table("variance", maxRows)
	observable, function, rows := core.Column(s, table.Ints, "observable"), core.Column(s, table.Ints, "function"), s.Polynomials(table, 2)
	if s.Err() != nil {
		return nil, s.Err()
	}
	all, from := make([][]piecewise.Rows, len(claimed)), 0
	for i := range all {
		if !claimed[i] {
			continue
		}
		for j := range 1 + max(lags, 1) {
			to := from
			for to < len(function) && int(observable[to]) == i && int(function[to]) == j {
				to++
			}
			if to == from {
				break
			}
			all[i], from = append(all[i], rows.Slice(from, to)), to
		}
		if len(all[i]) < 2 {
			return nil, proof.Fail("variance-functions", "the table variance lacks the function %d of the observable %d at row %d", len(all[i]), i, from)
		}
	}
	if from < len(function) {
		return nil, proof.Fail("variance-order", "row %d of the table variance is out of order, or belongs to nothing that the problem asks for", from)
	}
	return all, nil
}

func newWitness(rows []piecewise.Rows) (witness, error) {
	functions := make([]*piecewise.Function, len(rows))
	for i := range rows {
		var err error
		if functions[i], err = piecewise.New(rows[i]); err != nil {
			return witness{}, err
		}
		if !slices.Equal(functions[i].Mesh, functions[0].Mesh) {
			return witness{}, proof.Fail("variance-mesh", "the function %d of an observable is not on the mesh of its function 0", i)
		}
	}
	return witness{functions[0], functions[1:]}, nil
}

// zero returns the function 0 on the mesh of some rows.
func zero(on piecewise.Rows) piecewise.Rows {
	on.Coefficients = [][]float64{make([]float64, len(on.Lo))}
	return on
}
