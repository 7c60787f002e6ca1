// Package correlation estimates the correlation dimension of the attractor from one orbit, after
// Grassberger and Procaccia. It is a control for the proved dimension, and proves nothing.
package correlation

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
)

const (
	coarsest, finest = 9, 27 // the radii are 2^−k for k between these
	enoughPairs      = 1000  // a radius with fewer pairs is too noisy for the fit
)

// Result is an estimate, with the correlation sums that it was fitted to.
type Result struct {
	Dimension float64
	Table     certificates.Table
}

// Estimate counts the pairs of points of a seeded orbit within each radius, in the maximum distance,
// and fits a line to the logarithms. The system must have a G.
func Estimate(ctx context.Context, system *dynamics.System, points int) (*Result, error) {
	sample, err := orbit(ctx, system, points)
	if err != nil {
		return nil, err
	}
	counts, err := countPairs(ctx, sample)
	if err != nil {
		return nil, err
	}
	all := float64(points) * float64(points-1) / 2
	var radii, pairs, sums, levels, logSums []float64
	for i, count := range counts {
		radius, sum := math.Ldexp(1, -coarsest-i), float64(count)/all
		radii, pairs, sums = append(radii, radius), append(pairs, float64(count)), append(sums, sum)
		if count >= enoughPairs {
			levels, logSums = append(levels, float64(-coarsest-i)), append(logSums, approx.Log(sum)/math.Ln2)
		}
	}
	if len(levels) < 2 {
		return nil, fmt.Errorf("an orbit of %d points has too few close pairs to estimate the correlation dimension", points)
	}
	return &Result{Dimension: slope(levels, logSums), Table: certificates.Table{
		Name:    "correlation",
		Meaning: fmt.Sprintf("correlation sums of an orbit of %d points; an estimate, not part of the proof", points),
		Columns: []certificates.Column{
			{Name: "radius", Meaning: "radius, in the maximum distance", Float64: radii},
			{Name: "pairs", Meaning: "number of pairs of points within the radius", Float64: pairs},
			{Name: "sum", Meaning: "their share of all pairs", Float64: sums},
		},
	}}, nil
}

// slope is that of the least-squares line, for up to 32 consecutive whole numbers x, and values y below 128 in size.
//
// Gonum sums in an order, and fuses products, as suits the processor. So it is given only sums that are exact: each y is
// rounded to a multiple of n·2⁻³², n being their number. Then both means, all differences from them, and all sums of
// products of those are multiples of 2⁻³³ below 2¹⁸. What is left is three divisions, which round alike everywhere.
func slope(x, y []float64) float64 {
	grain, rounded := float64(len(y))*0x1p-32, make([]float64, len(y))
	for i, value := range y {
		rounded[i] = math.Round(value/grain) * grain
	}
	_, slope := stat.LinearRegression(x, rounded, nil, false)
	return slope
}
