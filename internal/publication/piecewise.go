package publication

import (
	"errors"
	"slices"
	"strconv"

	"github.com/ergocert/ergocert/certificates"
)

// Piecewise is a function on [0,1], laid out as the table measure/density: on [Lo[i], Hi[i]] the coefficient of sʲ is
// Coefficients[j][i], for s in [−1,1].
type Piecewise struct {
	Lo, Hi       []float64
	Coefficients [][]float64
}

// ReadPiecewise reads the columns lo, hi and c0 to cD of a table.
func ReadPiecewise(table *certificates.Table) (*Piecewise, error) {
	lo, errLo := table.Floats("lo")
	hi, errHi := table.Floats("hi")
	f := &Piecewise{Lo: lo, Hi: hi}
	for j := 0; ; j++ {
		column, err := table.Floats("c" + strconv.Itoa(j))
		if err != nil { // j is past the degree
			return f, errors.Join(errLo, errHi)
		}
		f.Coefficients = append(f.Coefficients, column)
	}
}

// At returns the value at a point of [0,1].
func (f *Piecewise) At(x float64) float64 {
	i, _ := slices.BinarySearch(f.Hi[:len(f.Hi)-1], x)
	return f.Within(i, (x-f.Lo[i])/(f.Hi[i]-f.Lo[i]))
}

// Within returns the value at a share of the way through a cell.
func (f *Piecewise) Within(cell int, share float64) (value float64) {
	for _, c := range slices.Backward(f.Coefficients) {
		value = float64(value*(float64(2*share)-1)) + c[cell]
	}
	return value
}
