package digits

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/ergocert/ergocert/stages/internal/multi"
	"github.com/ergocert/ergocert/stages/internal/parallel"
)

// Functions are piecewise polynomials on one mesh, as a run stores them: on each cell, in powers of its coordinate.
type Functions struct {
	*System
	Cells  []Span
	series [][]multi.Series // by function and cell
	grain  float64          // the mass to which the table may round a coefficient
}

// Count returns the number of functions.
func (f *Functions) Count() int { return len(f.series) }

// Slice returns the functions from one number to before another.
func (f *Functions) Slice(from, to int) *Functions {
	part := *f
	part.series = f.series[from:to]
	return &part
}

// On returns the polynomial of a function on a cell.
func (f *Functions) On(function, cell int) multi.Series { return f.series[function][cell] }

// Locate returns the cell that holds x.
func (f *Functions) Locate(x multi.Real) int {
	return sort.Search(len(f.Cells)-1, func(i int) bool { return multi.Compare(&x, &f.Cells[i].Hi) < 0 })
}

// At returns the value of a function.
func (f *Functions) At(function int, x multi.Real) multi.Real {
	i := f.Locate(x)
	return f.series[function][i].Powers(f.Cells[i].Local(x))
}

// Sizes returns about the verifier's bounds on the supremum and on the variation of a function.
func (f *Functions) Sizes(function int) (sup, variation float64) {
	before := 0.0
	for _, series := range f.series[function] {
		swing := 0.0
		for j := 1; j < series.Len(); j++ {
			swing += series.At(j).Size()
		}
		sup = max(sup, series.At(0).Size()+swing)
		variation += float64(2*swing) + math.Abs(series.Powers(f.Float(-1)).Float()-before)
		before = series.Powers(f.Float(1)).Float()
	}
	return sup, variation + math.Abs(before)
}

// Line is the residual L·From − To + Plus, of the functions with these numbers, or None.
type Line struct{ From, To, Plus int }

// Residual estimates the sum of the L¹ norms of the lines, by samples between the points where they may jump. It also
// returns the number of those points.
func (f *Functions) Residual(ctx context.Context, lines ...Line) (total float64, cuts int, err error) {
	points := f.cuts()
	samples := samplesFor(len(points))
	sums := make([]float64, (len(points)+chunk-1)/chunk)
	err = parallel.Chunks(ctx, len(points)-1, chunk, func(index, lo, hi int) error {
		frames, values := f.frames(), make([]multi.Real, len(lines))
		for i := lo; i < hi; i++ {
			width := points[i+1].Sub(points[i])
			size := width.Float()
			if size <= f.grain {
				continue
			}
			for k := range samples {
				f.residualsAt(values, lines, points[i].Add(width.MulFloat(sample(i, k, samples))), frames, f.grain/size)
				for _, value := range values {
					sums[index] += float64(value.Size() * size / float64(samples))
				}
			}
		}
		return nil
	})
	for _, sum := range sums {
		total += sum
	}
	return total, len(points), err
}

func samplesFor(intervals int) int { return min(max(4096/intervals, 2), 12) }

// sample returns the place of a sample, as a share of its interval. It keeps to no pattern of nodes.
func sample(interval, k, samples int) float64 {
	_, jitter := math.Modf(float64(float64(interval*samples+k)*math.Phi) + 0.25)
	return (float64(k) + 0.05 + float64(0.9*jitter)) / float64(samples)
}

// Distance estimates the L¹ distance of a function from another, which is smooth on each cell.
func (f *Functions) Distance(function int, other func(x multi.Real) multi.Real) (total float64) {
	samples := samplesFor(len(f.Cells))
	for i := range f.Cells {
		for k := range samples {
			s := f.Float(float64(2*sample(i, k, samples)) - 1)
			total += float64(f.series[function][i].Powers(s).Sub(other(f.Cells[i].Point(s))).Size() * f.Cells[i].Width / float64(samples))
		}
	}
	return total
}

// cuts returns the edges of the mesh, with their images and those of the ends of the pieces, in order.
func (f *Functions) cuts() []multi.Real {
	points, frames := []multi.Real{f.Float(1)}, f.frames()
	for _, b := range f.branches {
		points = append(points, b.images[:]...)
	}
	for _, c := range f.Cells {
		points = append(points, c.Lo)
		if image := frames[f.branchAt(c.Lo)].At(c.Lo)[0]; !image.IsNaN() {
			points = append(points, image)
		}
	}
	slices.SortFunc(points, func(a, b multi.Real) int { return multi.Compare(&a, &b) })
	return points
}

func (f *Functions) residualsAt(values []multi.Real, lines []Line, t multi.Real, frames []*multi.Frame, tolerance float64) {
	clear(values)
	add := func(x, weight multi.Real, function func(Line) int) {
		cell := f.Locate(x)
		s := f.Cells[cell].Local(x)
		for i, line := range lines {
			if k := function(line); k != None {
				values[i] = values[i].Add(f.series[k][cell].Powers(s).Mul(weight))
			}
		}
	}
	add(t, f.Float(-1), func(l Line) int { return l.To })
	add(t, f.Float(1), func(l Line) int { return l.Plus })
	for i, b := range f.branches {
		if b.covers(&t) {
			if x, w, ok := b.preimage(f.Precision, frames[i], t, tolerance); ok {
				add(x, w, func(l Line) int { return l.From })
			}
		}
	}
}
