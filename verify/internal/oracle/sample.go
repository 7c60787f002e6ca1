package oracle

import (
	"math/rand/v2"
	"slices"
)

// Sample is a piecewise polynomial, which the tests evaluate in plain floats.
type Sample struct {
	Edges        []float64
	Coefficients [][]float64
}

// NewSample has mass 1, jumps, and uneven cells.
func NewSample(r *rand.Rand, cells, degree int) Sample {
	f := Sample{Edges: []float64{0, 1}, Coefficients: make([][]float64, degree+1)}
	for range cells - 1 {
		f.Edges = append(f.Edges, r.Float64())
	}
	slices.Sort(f.Edges)
	mass := 0.0
	for j := range f.Coefficients {
		for i := range cells {
			f.Coefficients[j] = append(f.Coefficients[j], r.NormFloat64()/float64(j+1))
			mass += float64(float64(1-j%2) * f.Coefficients[j][i] / float64(j+1) * (f.Edges[i+1] - f.Edges[i]))
		}
	}
	for i := range cells {
		f.Coefficients[0][i] += 1 - mass
	}
	return f
}

// At is about the value at x.
func (f Sample) At(x float64) (sum float64) {
	i, _ := slices.BinarySearch(f.Edges[1:len(f.Edges)-1], x)
	for _, column := range slices.Backward(f.Coefficients) {
		sum = sum*(2*x-f.Edges[i]-f.Edges[i+1])/(f.Edges[i+1]-f.Edges[i]) + column[i]
	}
	return sum
}

// Integral is the midpoint rule, good to about 10⁻³ for these functions.
func Integral(lo, hi float64, g func(float64) float64) (sum float64) {
	const n = 20000
	for i := range n {
		sum += g(lo+(hi-lo)*(float64(i)+0.5)/n) * (hi - lo) / n
	}
	return sum
}
