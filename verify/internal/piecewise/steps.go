package piecewise

import (
	"context"
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Integral contains the integral of g from lo to hi, in [0,1].
func (g *Function) Integral(lo, hi float64) (sum ball.Ball) {
	for i, part := range Parts(g.Mesh, dynamics.Span{Lo: lo, Hi: hi}) {
		sum = sum.Add(g.Model(i, part).Mean().Mul(part.Length()))
	}
	return sum
}

// StepDistance bounds ‖g − h‖, where h spreads the masses evenly over the cells of a grid (Lemma D8).
func (g *Function) StepDistance(ctx context.Context, masses []float64) (ball.Upper, error) {
	const chunk = 4096
	grid, sums := proof.Grid(len(masses)), make([]ball.Upper, proof.Count(len(masses), chunk))
	err := proof.Chunks(ctx, len(masses), chunk, func(index, lo, hi int) error {
		var leaves []ball.Upper
		for k := lo; k < hi; k++ {
			height := ball.Exact(masses[k]).Div(grid.Cell(k).Length())
			for i, part := range Parts(g.Mesh, grid.Cell(k)) {
				job := halving.Job[dynamics.Span, ball.Upper]{
					Bound:  func(x dynamics.Span) (_ ball.Upper, loose bool) { return g.distance(i, x, height) },
					Halves: dynamics.Span.Halves, Budget: halving.Budget{Depth: effort.StepDepth},
				}
				leaves = job.Cover(ctx, leaves[:0], part)
				sums[index] = sums[index].Add(ball.Total(leaves))
			}
		}
		return work.Spend(ctx, (hi-lo)*ModelCost/4)
	})
	return ball.Total(sums), err
}

// distance bounds |x|·(√(a² + b²/3) + sup|ρ|), where g − height = a + b·s + ρ on a part x of cell i.
// It is loose if ρ counts.
func (g *Function) distance(i int, x dynamics.Span, height ball.Ball) (_ ball.Upper, loose bool) {
	reach := x.Length().Div(g.Mesh[i].Length())
	centre := g.local(i, x.Lo).Add(reach)
	// Horner's rule on p(centre + t) = a + b·t + t²·(at most bend), for |t| ≤ reach and |centre + t| ≤ 1.
	var a, b ball.Ball
	bend := 0.0
	for j := len(g.polynomials[i]) - 1; j >= 0; j-- {
		bend += math.Abs(b.Mid) + b.Rad
		a, b = a.Mul(centre).Add(ball.Exact(g.polynomials[i][j])), b.Mul(centre).Add(a)
	}
	a, b = a.Sub(height), b.Mul(reach)
	linear := a.Mul(a).Add(b.Mul(b).Div(ball.Exact(3))).Hi().Sqrt()
	rest := ball.Ball{Mid: bend, Rad: bend * 0x1p-48}.Mul(reach).Mul(reach).Hi() // the sum has at most 26 roundings
	return linear.Add(rest).Mul(x.Length().Hi()), effort.Bent(rest, linear)
}
