package fibres

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/parallel"
	"github.com/ergocert/ergocert/stages/internal/taylor"
)

const (
	maxResolving = 1 << 12 // halvings, of one part
	maxHalvings  = 64      // of one tile of an integral
)

// resolve returns the edges of a tiling of x that is fine enough for samples of e to miss no narrow feature. It uses
// Taylor models of e on a few lines of constant y.
func resolve(e *formula.Expr, x interval.Interval, tolerance float64) []float64 {
	var lines []*formula.Expr
	for _, y := range []float64{0, 0.3125, 0.6875, 1} {
		lines = append(lines, e.AtY(exact.FromFloat(y)))
	}
	edges := []float64{x.Lo, x.Hi}
	for queue := []interval.Interval{x}; len(queue) > 0 && len(edges) < maxResolving; queue = queue[1:] {
		tile, width := queue[0], queue[0].Width()
		rough := slices.ContainsFunc(lines, func(line *formula.Expr) bool {
			model := line.Taylor(taylor.Variable(tile.Lo, tile.Hi))
			doubt := model.Rem + math.Abs(model.C[len(model.C)-1]) + math.Abs(model.C[len(model.C)-2])
			return !(doubt <= max(tolerance/width, 1e-8*model.Range().Mag()))
		})
		if rough && width > max(tolerance, leastRim) {
			left, right := dynamics.Halves(tile)
			edges, queue = append(edges, left.Hi), append(queue, left, right)
		}
	}
	slices.Sort(edges)
	return edges
}

// integral is an estimate of ∫ψ° dμ̂ over some tiles.
type integral struct {
	value interval.Interval
	doubt float64 // about the error of the quadrature, and of rounding
}

func (a integral) plus(b integral) integral { return integral{a.value.Add(b.value), a.doubt + b.doubt} }

// integrate estimates ∫ψ° dμ̂.
func (w *weights) integrate(ctx context.Context, f Function, b *bounds) (sum integral, err error) {
	const chunk = 64
	for _, part := range f.Parts {
		inner := innerPart(part, b.rim)
		if !(inner.Lo < inner.Hi && part.Formula.HasY()) {
			continue
		}
		tolerance := b.goal * b.slope / 64
		edges := resolve(part.Formula, inner, tolerance/64)
		for _, edge := range w.edges {
			if inner.Contains(edge) {
				edges = append(edges, edge)
			}
		}
		slices.Sort(edges)
		edges = slices.Compact(edges)
		sums, code := make([]integral, (len(edges)-1+chunk-1)/chunk), formula.NewProgram(part.Formula)
		err := parallel.Chunks(ctx, len(edges)-1, chunk, func(index, lo, hi int) error {
			q := quadrature{weights: w, frame: code.NewFrame(), tolerance: tolerance}
			for i := lo; i < hi; i++ {
				cell, isEdge := slices.BinarySearch(w.edges, edges[i])
				if q.cell, q.halvings = cell, maxHalvings; !isEdge {
					q.cell--
				}
				sums[index] = sums[index].plus(q.over(interval.Interval{Lo: edges[i], Hi: edges[i+1]}))
			}
			return nil
		})
		if err != nil {
			return sum, err
		}
		for _, next := range sums {
			sum = sum.plus(next)
		}
	}
	return sum, nil
}

// quadrature integrates over tiles of one cell.
type quadrature struct {
	*weights
	frame          *formula.Frame
	tolerance      float64
	cell, halvings int
}

func (q *quadrature) over(x interval.Interval) integral {
	lo, width := q.edges[q.cell], q.edges[q.cell+1]-q.edges[q.cell]
	var values collocation.Series
	for k, node := range localNodes {
		offset := float64(x.Width() * (node + 1) / 2)
		q.frame.SetXFloat(x.Lo + offset)
		s, middle := float64(2*(x.Lo-lo+offset))/width-1, q.frame.EvalFloat(0.5)[0]
		for j, y := range q.nodes {
			values[k] += float64(horner(q.polynomials[q.cell][j], s) * (q.frame.EvalFloat(y)[0] - middle))
		}
	}
	series := collocation.Interpolate(&values)
	doubt := float64(series.Misfit() * x.Width())
	if q.halvings > 0 && x.Width() > leastRim && doubt > q.tolerance*(x.Width()+1/float64(len(q.edges))) {
		q.halvings--
		left, right := dynamics.Halves(x)
		return q.over(left).plus(q.over(right))
	}
	return integral{interval.Point(series.Mean() * x.Width()), doubt + float64(q.rounding(x)*x.Width())}
}

// rounding estimates how far rounding, that of x included, widens an enclosure of Σ m_j·ψ(x,y_j) on a tile.
func (q *quadrature) rounding(x interval.Interval) (width float64) {
	q.frame.SetX(interval.Point(x.Mid()).Widen(0x1p-53 * x.Hi))
	for _, y := range []float64{0.1, 0.5, 0.9} {
		width = max(width, orUnknown(q.frame.Eval(interval.Point(y))[0].Width()))
	}
	return float64(width * q.height(q.cell))
}
