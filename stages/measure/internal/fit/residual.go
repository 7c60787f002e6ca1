package fit

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/halving"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/parallel"
	"github.com/ergocert/ergocert/stages/internal/taylor"
	"github.com/ergocert/ergocert/stages/internal/transfer"
)

// Lemma D7. Lf̃(t) = Σ f̃(φ t)·ω(φ t) over the terms, with the inverse branch φ and the weight ω of each. The mesh
// is cut at enclosures of the images of mesh points and of ends of pieces. Between those, each φ stays in
// one cell, so Lf̃ − f̃ has a Taylor model p ± e, and its mean size is at most √(mean of p²) + e. On the
// enclosures themselves, and where no model is found, the ranges of the terms are summed.

// Residual is a bound on ‖Lf̃ − f̃‖.
type Residual struct {
	Total float64
	Fit   float64 // about the part of Total that a finer mesh would remove
}

func (r Residual) plus(other Residual) Residual {
	return Residual{interval.AddUp(r.Total, other.Total), r.Fit + other.Fit}
}

// residualBounder holds what the bound on each interval needs.
type residualBounder struct {
	*density.Density
	terms []*transfer.Sources
	// An interval S is not halved for a remainder below perLength·|S| + perInterval.
	perLength, perInterval float64
}

// BoundResidual bounds ‖Lf̃ − f̃‖, working hard enough that its own truncations are small beside goal.
func BoundResidual(ctx context.Context, op transfer.Operator, d *density.Density, goal float64) (Residual, error) {
	b := residualBounder{Density: d, terms: op.Sources(d.Edges)}
	cuts := slices.Clone(d.Edges)
	for _, term := range b.terms {
		for _, cut := range term.Cuts {
			cuts = append(cuts, cut.Lo, cut.Hi)
		}
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	b.perLength = max(goal/32, 5e-15)
	b.perInterval = b.perLength / float64(4*len(cuts))

	sums, err := parallel.Collect(ctx, cuts.Cells(), 64, func(lo, hi int) (sum Residual, _ error) {
		for i := lo; i < hi; i++ {
			for _, tile := range halving.Tiles(cuts.Cell(i), b.direct) {
				sum = sum.plus(tile)
			}
		}
		return sum, nil
	})
	var total Residual
	for _, sum := range sums {
		total = total.plus(sum)
	}
	return total, err
}

const (
	closeModel = 1e-9 // a remainder that rounding could explain
	// roughTolerance is about what the rounding of x costs an interval beside a singular point.
	roughTolerance = 0x1p-53
)

// direct bounds the integral of |Lf̃ − f̃| over s, an interval in one cell, without halving it.
func (b *residualBounder) direct(s interval.Interval) (best Residual, grade halving.Grade) {
	best.Total = math.Inf(1)
	if s.Width() > 0x1p-48*s.Hi {
		if model := b.model(s); model.IsFinite() {
			mean := model.MeanAbs()
			best, grade.Modelled = Residual{interval.MulUp(s.Width(), mean), float64(s.Width() * (mean - model.Rem))}, model.Rem < closeModel
		}
	}
	tolerance := float64(b.perLength*s.Width()) + b.perInterval
	if !grade.Modelled {
		tolerance += roughTolerance
		if total := interval.MulUp(s.Width(), b.ranges(s).Mag()); !(total >= best.Total) {
			best = Residual{Total: total}
		}
	}
	grade.Excess = best.Total - best.Fit
	grade.Settled = grade.Excess <= tolerance || s.Width() < 0x1p-46*s.Hi
	return best, grade
}

// model is a Taylor model of Lf̃ − f̃ on s, or undefined.
func (b *residualBounder) model(s interval.Interval) taylor.Model {
	sum := b.Model(b.Locate(s.Lo), taylor.Variable(s.Lo, s.Hi)).Neg()
	for _, term := range b.terms {
		if term.Misses(s) {
			continue
		}
		model := b.termModel(term, s)
		if !model.IsFinite() {
			return model
		}
		sum = sum.Add(model)
	}
	return sum
}

// termModel is a Taylor model of one term on s, or undefined. Where φ has no model, a narrow range will do.
func (b *residualBounder) termModel(term *transfer.Sources, s interval.Interval) taylor.Model {
	if cell, ok := term.Source(s); ok {
		if x, weight, ok := term.Model(s); ok {
			return b.Model(cell, x).Mul(weight)
		}
	}
	if values := b.termRange(term, s); values.Width() < closeModel {
		return taylor.Constant(values)
	}
	return taylor.Constant(interval.Undefined())
}

// ranges contains the values of Lf̃ − f̃ on s.
func (b *residualBounder) ranges(s interval.Interval) interval.Interval {
	sum := b.RangeIn(b.Locate(s.Lo), s).Neg()
	for _, term := range b.terms {
		if !term.Misses(s) {
			sum = sum.Add(b.termRange(term, s))
		}
	}
	return sum
}

// termRange contains the values of one term on s.
func (b *residualBounder) termRange(term *transfer.Sources, s interval.Interval) interval.Interval {
	x, weight := term.Range(s)
	return b.Range(x).Mul(weight)
}
