package plane

import (
	"errors"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

const measureTable = "measure"

// Measure is μ̃: it spreads a non-negative mass evenly over each cell.
type Measure struct {
	*Cells
	Mass []float64
}

// MassesOf returns the masses of the cells of one column, in the order of RowsOf.
func (m *Measure) MassesOf(column int) []float64 { return m.Mass[m.Start[column]:m.Start[column+1]] }

// ColumnMass contains the mass of one column.
func (m *Measure) ColumnMass(column int) interval.Interval {
	sum := interval.Point(0)
	for _, mass := range m.MassesOf(column) {
		sum = sum.Shift(mass)
	}
	return sum
}

// ColumnDensity contains the marginal density on one column.
func (m *Measure) ColumnDensity(column int) interval.Interval {
	return m.ColumnMass(column).Div(interval.Point(m.Columns.Width(column)))
}

// Table returns the stored form of the measure, with the masses from which its iteration started.
func (m *Measure) Table(start []float64) certificates.Table {
	return certificates.Table{
		Name:    measureTable,
		Meaning: "the stored measure, one row for each cell of the cell set",
		Columns: []certificates.Column{
			{Name: "start", Meaning: "mass of the cell before the iteration", Float64: start},
			{Name: "mass", Meaning: "mass of the cell after the iteration", Float64: m.Mass},
		},
	}
}

// LoadMeasure reads the result of the stage iterate.
func LoadMeasure(in *stage.Input) (*Measure, error) {
	cells, err := LoadCells(in)
	if err != nil {
		return nil, err
	}
	table, err := in.Table(certificates.Iterate, measureTable)
	if err != nil {
		return nil, err
	}
	mass, err := table.Floats("mass")
	if err != nil {
		return nil, err
	}
	if len(mass) != cells.Count() {
		return nil, errors.New("the stored measure does not have one mass for each cell")
	}
	return &Measure{cells, mass}, nil
}

// LoadDensity reads f̃ from the stage measure.
func LoadDensity(in *stage.Input) (*density.Density, error) {
	table, err := in.Table(certificates.Measure, density.TableName)
	if err != nil {
		return nil, err
	}
	return density.FromTable(table)
}
