package eigen

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func diagonal(values ...float64) *mat.Dense {
	return mat.DenseCopyOf(mat.NewDiagDense(len(values), values))
}

func TestTheCircleLiesInAGap(t *testing.T) {
	for _, c := range []struct {
		values              []float64
		count, attempt, few int
		above, below        float64
	}{
		{[]float64{0.1, 1, -0.5, 0.2}, 2, 0, 2, 0.2, 0.5},
		{[]float64{1, 0.5, -0.5, 0.49, 0.1}, 2, 0, 4, 0.1, 0.49},
		{[]float64{1, 0.5, -0.5, 0.49, 0.1}, 2, 1, 1, 0.5, 1},
		{[]float64{1, 0, 0}, 3, 0, 1, 0, 1e-9},
	} {
		s, err := Find(diagonal(c.values...))
		if err != nil {
			t.Fatal(err)
		}
		if few, radius := s.Split(c.count, c.attempt); few != c.few || !(c.above < radius && radius < c.below) {
			t.Errorf("%v: %d eigenvalues are outside the radius %g", c, few, radius)
		}
	}
}

func TestAJordanBlockIsOneEigenvalueWithIndependentVectors(t *testing.T) {
	m := diagonal(1, 0.5, 0.5, 0.1)
	m.Set(1, 2, 1)
	tables, err := Tables(m, 3, 0)
	if err != nil {
		t.Fatal(err)
	}
	re, _ := tables[0].Floats("re")
	dual, _ := tables[1].Floats("dual")
	if len(re) != 3 || re[1] != re[2] || mat.Norm(mat.NewVecDense(len(dual), dual), math.Inf(1)) > 2 {
		t.Errorf("the values are %v, and the dual vectors %v", re, dual)
	}
	if _, err := Tables(diagonal(1, math.NaN()), 1, 0); err == nil {
		t.Error("NaN has eigenvalues")
	}
}
