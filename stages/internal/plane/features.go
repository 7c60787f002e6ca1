package plane

import (
	"context"
	"fmt"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/stage"
	"github.com/ergocert/ergocert/stages/internal/transfer"
	"github.com/ergocert/ergocert/stages/internal/ulam1d"
)

// Claims names the claims of the stages cells, ulam and iterate.
func Claims() []string {
	return []string{claims.CellCount, claims.RowError, claims.RoundingError, claims.VerticalError, claims.WassersteinError}
}

// StepDensity finds the Ulam density on grid.density cells, and proves its distance from f a second time (Lemma D8).
func StepDensity(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	iterate, cells := max(in.Problem.Grid.Iterate, 1), in.Problem.Grid.Density
	if cells == 0 {
		return nil, nil
	}
	progress := in.Progress(fmt.Sprintf("Ulam density on %d cells", cells), 3)
	defer progress.Done()
	stored, err := LoadDensity(in)
	if err != nil {
		return nil, err
	}
	matrix, err := ulam1d.Assemble(ctx, transfer.OfDensities(in.Centre), iterate, grid.Grid(cells))
	if err != nil {
		return nil, err
	}
	progress.Add(1)
	masses, err := matrix.FixedPoint(ctx, stored.Masses(grid.Grid(cells)))
	if err != nil {
		return nil, err
	}
	progress.Add(1)
	out := stage.NewOutput(certificates.Table{
		Name:    density.StepTableName,
		Meaning: fmt.Sprintf("the Ulam density of T^%d on a grid of %d cells", iterate, cells),
		Columns: []certificates.Column{{Name: "mass", Meaning: "mass of the cell", Float64: masses}},
	})
	l1Error, twice := in.Draft.Second[claims.DensityError]
	if !twice {
		return out, nil
	}
	distance, err := stored.StepDistance(ctx, masses)
	out.Bound(claims.StepDensityError, interval.AddUp(distance, l1Error.Hi))
	return out, err
}

// Means withholds the claims of the stages of the plane that could not be had. The means on the cells need no further witness.
func Means(_ context.Context, in *stage.Input) (*stage.Output, error) {
	out := stage.NewOutput()
	for _, name := range Claims() {
		if _, proved := in.Found.Enclosures[name]; !proved && in.PlaneFailure != nil {
			out.Miss(name, in.PlaneFailure.Error())
		}
	}
	return out, nil
}
