package density

import (
	"context"
	"math"

	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/parallel"
	"github.com/ergocert/ergocert/stages/internal/taylor"
)

// Mass contains the integral of f̃ from lo to hi, for 0 ≤ lo < hi ≤ 1.
func (d *Density) Mass(lo, hi float64) interval.Interval {
	var parts []interval.Interval
	for i, x := range grid.Parts(d.Edges, interval.Interval{Lo: lo, Hi: hi}) {
		mean := wholeMean(d.Coefficients[i])
		if x != d.Cell(i) {
			mean = d.Model(i, taylor.Variable(x.Lo, x.Hi)).Mean()
		}
		parts = append(parts, mean.Mul(x.Length()))
	}
	return interval.Sum(parts)
}

// wholeMean contains the mean of a polynomial over [−1,1].
func wholeMean(polynomial []float64) interval.Interval {
	sum := interval.Point(0)
	for j := (len(polynomial) - 1) &^ 1; j >= 0; j -= 2 {
		sum = sum.Add(interval.Point(polynomial[j]).Div(interval.Point(float64(j + 1))))
	}
	return sum
}

// Masses approximates the mass of f̃ on each cell of a grid, cut off below at 0. It is for searches only.
func (d *Density) Masses(cells grid.Grid) []float64 {
	masses := make([]float64, cells)
	for i := range d.Cells() {
		for k, x := range grid.Parts(cells, d.Cell(i)) {
			masses[k] = max(masses[k]+(d.primitive(i, x.Hi)-d.primitive(i, x.Lo)), 0)
		}
	}
	return masses
}

// primitive approximates the integral of f̃ from the centre of cell i to x.
func (d *Density) primitive(i int, x float64) float64 {
	half := float64((d.Edges[i+1] - d.Edges[i]) / 2)
	s, sum := (x-d.Edges[i])/half-1, 0.0
	for j := len(d.Coefficients[i]) - 1; j >= 0; j-- {
		sum = float64((sum + d.Coefficients[i][j]/float64(j+1)) * s)
	}
	return float64(sum * half)
}

// StepDistance bounds ‖f̃ − h‖, where h spreads each of the masses evenly over its cell of the grid of
// that size (Lemma D8).
func (d *Density) StepDistance(ctx context.Context, masses []float64) (float64, error) {
	const chunk = 4096
	cells := grid.Grid(len(masses))
	sums, err := parallel.Collect(ctx, len(masses), chunk, func(lo, hi int) (interval.Interval, error) {
		sum := 0.0
		for i, shared := range grid.Parts(d.Edges, interval.Interval{Lo: cells.Edge(lo), Hi: cells.Edge(hi)}) {
			shape := d.shape(i)
			for k, x := range grid.Parts(cells, shared) {
				height := interval.Point(masses[k]).Div(interval.Point(cells.Width(k)))
				sum = interval.AddUp(sum, shape.distance(x, height, stepDepth))
			}
		}
		return interval.Point(sum), nil
	})
	return interval.Sum(sums).Hi, err
}

// stepDepth limits the halvings of an interval on which f̃ is far from linear.
const stepDepth = 8

// shape is one cell's polynomial, prepared for expansions to first order.
type shape struct {
	polynomial []float64
	left       float64
	scale      interval.Interval // ds/dx
	curvature  float64           // at least ½·sup|p″| on [−1,1]
	rounding   float64           // at least the error in floats of (p − p(0))/s and of p′ on [−1,1] (Lemma D8)
}

func (d *Density) shape(i int) shape {
	result := shape{polynomial: d.Coefficients[i], left: d.Edges[i], scale: d.rate(i)}
	for j, c := range result.polynomial {
		result.curvature = interval.AddUp(result.curvature, interval.MulUp(float64(j*(j-1)/2), math.Abs(c)))
		result.rounding = interval.AddUp(result.rounding, interval.MulUp(float64(j), math.Abs(c)))
	}
	if result.rounding > 0 {
		result.rounding = interval.AddUp(interval.MulUp(result.rounding, interval.SumError(2*len(result.polynomial))), 0x1p-1000)
	}
	return result
}

// at encloses p and p′ on the part of a narrow interval that lies in [−1,1].
func (p shape) at(s interval.Interval) (value, slope interval.Interval) {
	m := min(max(s.Lo, -1), 1)
	var rest, derivative float64 // (p − p(0))/s and p′, at m
	for j := len(p.polynomial) - 1; j > 0; j-- {
		rest = float64(rest*m) + p.polynomial[j]
		derivative = float64(derivative*m) + rest
	}
	// On [−1,1], the slope of either is at most sup|p″|.
	doubt := interval.AddUp(p.rounding, interval.MulUp(2*p.curvature, s.Width()))
	return interval.Point(rest).Widen(doubt).Mul(s).Shift(p.polynomial[0]), interval.Point(derivative).Widen(doubt)
}

// distance bounds the integral of |f̃ − height| over x, which lies in the cell: it is at most
// |x|·(√(a² + b²/3) + sup|ρ|), with f̃ − height = a + b·s + ρ about the centre of x.
func (p shape) distance(x, height interval.Interval, depth int) float64 {
	half := x.Length().Scale(0.5)
	centre := interval.Point(x.Lo).Shift(-p.left).Add(half).Mul(p.scale).Shift(-1)
	value, slope := p.at(centre)
	reach := half.Mul(p.scale).Hi
	a, b := value.Sub(height).Mag(), interval.MulUp(slope.Mag(), reach)
	linear := interval.SqrtUp(interval.AddUp(interval.MulUp(a, a), interval.DivUp(interval.MulUp(b, b), 3)))
	rest := interval.MulUp(p.curvature, interval.MulUp(reach, reach))
	if left, right := x.Halves(); depth > 0 && rest > 0.02*linear && rest > 1e-15 && x.Lo < left.Hi && left.Hi < x.Hi {
		return interval.AddUp(p.distance(left, height, depth-1), p.distance(right, height, depth-1))
	}
	return interval.MulUp(x.Width(), interval.AddUp(linear, rest))
}
