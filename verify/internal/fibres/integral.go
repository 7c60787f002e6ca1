package fibres

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// tile is an interval in one inner part and one cell.
type tile struct {
	*weights
	steps []formula.Step // of φ
	cost  int
	slope float64
	inner dynamics.Span
	cell  int
	x     dynamics.Span
}

// integrate contains ∫ψ° dμ̂, for a φ of which E2 has been proved. The tolerance sets the effort.
func (w *weights) integrate(ctx context.Context, phi mean.Function, b bounds, tolerance float64) (ball.Ball, error) {
	const chunk = 32
	var tiles []tile
	for _, p := range phi {
		if !p.Formula.HasY() {
			continue
		}
		steps, cost := p.Formula.Steps(), len(w.nodes)*(work.ModelFactor*p.Formula.Cost()/2+piecewise.ModelCost)
		for cell, x := range piecewise.Parts(w.mesh, b.inner(p)) {
			tiles = append(tiles, tile{w, steps, cost, b.slope, b.inner(p), cell, x})
		}
	}
	shares := make([]ball.Ball, len(tiles))
	err := proof.Chunks(ctx, len(tiles), chunk, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			shares[i] = tiles[i].refine(ctx, tiles[i].share(), newTileGuide(b.slope, tolerance, len(tiles)))
		}
		return nil
	})
	return ball.Sum(shares), err
}

// refine returns the share that is given, or the sum of those of the halves.
func (t tile) refine(ctx context.Context, whole ball.Ball, guide *tileGuide) ball.Ball {
	lower, higher, divisible := t.x.Halves()
	left, right := t, t
	left.x, right.x = lower, higher
	if work.Spend(ctx, 2*t.cost) != nil || !divisible || !guide.halve(t.x, whole) {
		return whole
	}
	first, second := left.share(), right.share()
	if guide.settled(t.x, whole, first.Add(second)) {
		return first.Add(second)
	}
	if guide.rightFirst(t.x, t.inner) {
		left, right, first, second = right, left, second, first
	}
	return left.refine(ctx, first, guide).Add(right.refine(ctx, second, guide))
}

// share contains the integral of Σ m_j·ψ(·,y_j) over the tile.
func (t tile) share() ball.Ball {
	phi := alongLines(t.steps, taylor.Variable(t.x.Lo, t.x.Hi))
	middle := phi.at(0.5)
	var sum taylor.Model
	var size ball.Ball
	for j, y := range t.nodes {
		m := t.functions[j].Model(t.cell, t.x)
		sum, size = sum.Add(m.Mul(phi.at(y).Sub(middle))), size.Add(ball.Exact(m.Range().Mag()))
	}
	bySize := upper(half.Mul(ball.Exact(t.slope)).Mul(size))
	if byModel := sum.Mean(); byModel.IsFinite() && byModel.Rad < bySize {
		return byModel.Mul(t.x.Length())
	}
	return ball.Exact(0).Widen(bySize).Mul(t.x.Length())
}
