package fibres

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// integrand is the rule applied to ψ, Σ m_i·ψ(·,y_i), on the common part of one inner part and one cell.
type integrand struct {
	*weights
	steps []formula.Step // of φ
	cost  int
	slope float64
	inner dynamics.Span
	cell  int
}

// integrate contains the integral of ψ° by the rule, for a φ of which Y2 has been proved. The tolerance sets the effort.
func (w *weights) integrate(ctx context.Context, phi mean.Function, b bounds, tolerance float64) (ball.Ball, error) {
	const chunk = 32
	var all []integrand
	for _, p := range phi {
		if !p.Formula.HasY() {
			continue
		}
		steps, cost := p.Formula.Steps(), len(w.nodes)*(work.ModelFactor*p.Formula.Cost()/2+piecewise.ModelCost)
		for cell := range piecewise.Parts(w.mesh, b.inner(p)) {
			all = append(all, integrand{w, steps, cost, b.slope, b.inner(p), cell})
		}
	}
	guide := newShareGuide(b.slope, tolerance, len(all))
	shares, err := proof.Each(ctx, len(all), chunk, func(i int) ball.Ball { return all[i].integral(ctx, guide) })
	return ball.Sum(shares), err
}

func (f integrand) integral(ctx context.Context, guide shareGuide) ball.Ball {
	job := halving.Job[dynamics.Span, ball.Ball]{
		Bound: func(x dynamics.Span) (_ ball.Ball, loose bool) {
			_ = work.Spend(ctx, f.cost) // the driver notices
			share := f.share(x)
			return share, guide.loose(x, share)
		},
		Halves: func(x dynamics.Span) (first, second dynamics.Span, ok bool) {
			if first, second, ok = x.Halves(); rightFirst(x, f.inner) {
				return second, first, ok
			}
			return first, second, ok
		},
		Compare: guide.compare, Budget: halving.Budget{Halvings: new(cellHalvings)},
	}
	return ball.Sum(job.Cover(ctx, nil, f.inner.Meet(f.mesh[f.cell])))
}

// share contains the integral over x.
func (f integrand) share(x dynamics.Span) ball.Ball {
	phi := alongLines(f.steps, taylor.Variable(x.Lo, x.Hi))
	middle := phi.at(0.5)
	var sum taylor.Model
	var size ball.Upper
	for j, y := range f.nodes {
		m := f.functions[j].Model(f.cell, x)
		sum, size = sum.Add(m.Mul(phi.at(y).Sub(middle))), size.Add(m.Range().Mag())
	}
	bySize := size.Times(f.slope).Times(0.5)
	if byModel := sum.Mean(); byModel.Radius().Beats(bySize.Or(unknown)) {
		return byModel.Mul(x.Length())
	}
	return ball.Exact(0).Widen(bySize).Mul(x.Length())
}
