package iterate

import (
	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/plane"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// startingMasses shares the mass of each column equally among its cells. The masses are those of the
// Ulam density if the run has one, and otherwise those of f̃.
func startingMasses(in *stage.Input, cells *plane.Cells, marginal *density.Density) ([]float64, error) {
	if in.Problem.Grid.Density == 0 {
		return cells.Share(marginal.Masses(cells.Columns)), nil
	}
	table, err := in.Table(certificates.Measure, density.StepTableName)
	if err != nil {
		return nil, err
	}
	masses, err := table.Floats("mass")
	if err != nil {
		return nil, err
	}
	return cells.Share(regrid(masses, cells.Columns)), nil
}

// regrid approximates the masses on another grid of the step function that has the given masses.
func regrid(masses []float64, to grid.Grid) []float64 {
	from, result := grid.Grid(len(masses)), make([]float64, to)
	for i, mass := range masses {
		for k, part := range grid.Parts(to, from.Cell(i)) {
			result[k] += float64(mass * (part.Width() / from.Width(i)))
		}
	}
	return result
}
