// Package ulam is the third stage: the Ulam matrix of an iterate of F on the cell set, with a bound on
// the error of each row (Lemmas Q2 and Q3 in docs/mathematics/plane.md).
package ulam

import (
	"context"
	"fmt"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/plane"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// Run assembles the matrix and proves its error a second time.
func Run(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	cells, err := plane.LoadCells(in)
	if err != nil {
		return nil, err
	}
	marginal, err := plane.LoadDensity(in)
	if err != nil {
		return nil, err
	}
	iterate := max(in.Problem.Grid.Iterate, 1)
	progress := in.Progress(fmt.Sprintf("Ulam matrix on %d cells", cells.Count()), int(cells.Columns))
	defer progress.Done()
	matrix, rowErrors, err := assemble(ctx, in.System, cells, iterate, progress.Add)
	if err != nil {
		return nil, err
	}
	out := stage.NewOutput(matrix.Table(), certificates.Table{
		Name:    "rows",
		Meaning: "the error of the matrix, one row for each cell of the cell set",
		Columns: []certificates.Column{
			{Name: "error", Meaning: "bound on the L1 distance of the stored row from the exact one", Float64: rowErrors},
		},
	})
	out.Settings["iterate"] = int64(iterate)
	out.Bound(claims.RowError, weightedError(cells, marginal, rowErrors))
	return out, nil
}

// weightedError bounds the integral of the rows' errors against the starting measure.
func weightedError(cells *plane.Cells, marginal *density.Density, rowErrors []float64) float64 {
	total := 0.0
	for column := range int(cells.Columns) {
		errs, sum := rowErrors[cells.Start[column]:cells.Start[column+1]], 0.0
		for _, e := range errs {
			sum = interval.AddUp(sum, e)
		}
		x := cells.Columns.Cell(column)
		total = interval.AddUp(total, interval.MulUp(marginal.Mass(x.Lo, x.Hi).Mag(), interval.DivUp(sum, float64(len(errs)))))
	}
	return total
}
