package mean

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/halving"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/parallel"
	"github.com/ergocert/ergocert/stages/internal/taylor"
)

const longestTile = 1.0 / 64 // keeps the ranges of φ close to the truth

// tile is what is known of φ on x ∩ segment.
type tile struct {
	dynamics.Segment
	x           interval.Interval
	values      interval.Interval // contains the values of φ; not finite at a singularity
	integral    interval.Interval // contains ∫φf̃
	absIntegral float64           // at least ∫|φ|; set when values is not finite
	modelled    bool              // by a model whose remainder rounding could explain
}

// tiler tiles the part of one piece that lies in one cell of the mesh.
type tiler struct {
	*Marginal
	dynamics.Segment
	cell int
	x    interval.Interval
	unit float64 // the size of φ in which the tolerances are taken
}

// unitOf is 1, unless φ varies by much more.
func unitOf(p dynamics.Segment) float64 {
	at := func(share float64) float64 { return p.Formula.Float(p.Core().Lo+float64(share*p.Core().Width()), 0) }
	a, b, c := at(0.13), at(0.47), at(0.71)
	if unit := (max(a, b, c) - min(a, b, c)) / 16; unit > 1 && unit <= math.MaxFloat64 {
		return unit
	}
	return 1
}

// tile covers every segment with tiles.
func (m *Marginal) tile(ctx context.Context, phi Function) ([]tile, error) {
	var parts []tiler
	var atEnds []tile
	for _, p := range phi {
		part := tiler{Marginal: m, Segment: p, unit: unitOf(p)}
		for part.cell, part.x = range grid.Parts(m.density.Edges, p.Core()) {
			parts = append(parts, part)
		}
		for _, at := range []interval.Interval{p.Lo.At, p.Hi.At} {
			if at.Lo < at.Hi {
				atEnds = append(atEnds, part.byMagnitude(at))
			}
		}
	}
	found := make([][]tile, len(parts))
	err := parallel.Each(ctx, len(parts), 32, func(i int) { found[i] = halving.Tiles(parts[i].x, parts[i].graded) })
	return slices.Concat(append(found, atEnds)...), err
}

// graded makes one tile of x, and says whether its integral is sharp enough.
func (t *tiler) graded(x interval.Interval) (tile, halving.Grade) {
	result, length := t.direct(x), x.Width()
	tolerance := float64(t.l1Error / 50 * (length + 1e-4))
	if !result.modelled { // beside a singular point, the rounding of x costs each tile about this
		tolerance += 0x1p-48
	}
	short, excess := length <= longestTile, result.integral.Width()
	return result, halving.Grade{
		Excess: excess, Modelled: short && result.modelled, Settled: short && excess <= tolerance*t.unit || length < max(0x1p-50*x.Hi, 0x1p-120),
	}
}

// direct makes one tile of x, which lies in the cell and in the core of the segment.
func (t *tiler) direct(x interval.Interval) tile {
	variable, plain := taylor.Variable(x.Lo, x.Hi), t.Formula.Interval(x, dynamics.Unit)
	model := t.Formula.Taylor(variable)
	values := model.Range()
	if plain.IsFinite() {
		values, _ = interval.Intersect(values, plain)
	}
	modelled := model.IsFinite() && model.Rem < 1e-9*t.unit
	if !modelled { // where terms cancel beside an end, rounding spoils all but the germ
		if byGerm := t.Sharpen(t.Formula, x, dynamics.Unit); plain.Width() > float64(1e3*byGerm.Width()) {
			modelled = 16*x.Width() <= min(x.Lo-t.Lo.At.Hi, t.Hi.At.Lo-x.Hi)
			if !(model.IsFinite() && model.Rem < byGerm.Rad()) {
				model, values = taylor.Constant(byGerm), byGerm
			}
		}
	}
	if model.IsFinite() && model.Rem < 1e-3*(1+values.Mag()) {
		integral := model.Mul(t.density.Model(t.cell, variable)).Mean().Mul(x.Length())
		return tile{Segment: t.Segment, x: x, values: values, integral: integral, modelled: modelled}
	}
	result := t.byMagnitude(x)
	if result.values.IsFinite() {
		result.integral = result.values.Mul(t.density.RangeIn(t.cell, x)).Mul(x.Length())
	}
	return result
}

// byMagnitude makes a tile from |∫φf̃| ≤ sup|f̃|·∫|φ|, which holds however little of x lies in the segment.
func (t *tiler) byMagnitude(x interval.Interval) tile {
	size := t.AbsIntegral(t.Formula, x, dynamics.Unit)
	reach := interval.MulUp(t.supStored, size)
	return tile{Segment: t.Segment, x: x, values: t.Enclose(t.Formula, x, dynamics.Unit), integral: interval.Interval{Lo: -reach, Hi: reach}, absIntegral: size}
}
