package plane

import (
	"errors"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

const matrixTable = "matrix"

// Matrix is a sparse matrix on the indices of a cell set. Its entries are non-negative, and are
// strictly sorted by source and then target.
type Matrix struct {
	Source, Target []int32
	Probability    []float64
}

// Table returns the stored form of the matrix.
func (m *Matrix) Table() certificates.Table {
	return certificates.Table{
		Name:    matrixTable,
		Meaning: "the Ulam matrix of the iterate of F on the cell set",
		Columns: []certificates.Column{
			{Name: "source", Meaning: "index of a cell in the cell set", Int32: m.Source},
			{Name: "target", Meaning: "index of a cell that its image meets", Int32: m.Target},
			{Name: "probability", Meaning: "share of the source's area that goes to the target", Float64: m.Probability},
		},
	}
}

// LoadMatrix reads the result of the stage ulam, and checks that its indices are those of cells.
func LoadMatrix(in *stage.Input, cells *Cells) (*Matrix, error) {
	table, err := in.Table(certificates.Ulam, matrixTable)
	if err != nil {
		return nil, err
	}
	source, errSource := table.Ints("source")
	target, errTarget := table.Ints("target")
	probability, errProbability := table.Floats("probability")
	if err := errors.Join(errSource, errTarget, errProbability); err != nil {
		return nil, err
	}
	for k := range source {
		if min(source[k], target[k]) < 0 || int(max(source[k], target[k])) >= cells.Count() {
			return nil, errors.New("the stored matrix names a cell that is not in the cell set")
		}
	}
	return &Matrix{source, target, probability}, nil
}
