package gaussian

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Lemma O3: an expansion is summed on each cell, from the cells that the Gaussian reaches.

// maxReach limits the cells that a Gaussian is followed for, on each side.
const maxReach = 1 << 14

// sum returns a function on the grid, and a bound on its L¹ distance from the function that is expanded.
func (e *expansion) sum(ctx context.Context) (f function, _ ball.Upper, err error) {
	terms, total := 0, ball.AtMost(0) // total ≥ Σ |a_(b,n)|·(h/σ)ⁿ/√n!
	ratio := ball.AtMost(0.5 / float64(e.cells)).Div(e.least)
	for _, coefficients := range e.coefficients {
		size := ball.AtMost(1)
		for n, a := range coefficients {
			total = total.Add(a.Mag().Mul(size))
			size = size.Mul(ratio).Div(ball.AtLeast(float64(n + 1)).Sqrt())
		}
		terms = max(terms, len(coefficients))
	}
	reach := e.reach(total)
	if reach > maxReach {
		return f, ball.Unbounded(), proof.Fail("gaussian-reach", "the noise reaches more than %d cells on each side", maxReach)
	}
	far := ball.Exact(float64(reach) + 0.5).Div(ball.Exact(float64(e.cells))).Div(e.sigma.Mid().Range())
	beyond := total.Mul(far.Sqr().Lo().Mul(ball.AtLeast(0.25)).Neg().Max(ball.AtMost(-700)).Exp())

	shapes, err := e.shapes(ctx, reach, terms)
	if err != nil {
		return f, ball.Unbounded(), err
	}
	for i := range e.cells {
		f.cells = append(f.cells, e.cell(i))
	}
	f.polynomials, err = proof.Each(ctx, e.cells, 4, func(i int) multi.Model { return e.onCell(ctx, i, reach, shapes) })
	return f, e.slack.Add(beyond), err
}

// shapes returns models of E_n(c_b, ·) on the cells from b − reach to b + reach. Those that coincide on the circle are added up.
func (e *expansion) shapes(ctx context.Context, reach, terms int) ([][]multi.Model, error) {
	shapes := make([][]multi.Model, min(2*reach+1, len(e.coefficients)))
	rate := e.sigma.Mid().PowInt(-1)
	ratio, height := rate.Ldexp(-e.depth-1), rate.Mul(e.Pi().Ldexp(1).Pow(e.Float(-0.5)))
	for k := range 2*reach + 1 {
		// With z = (t − c)/σ, E_n is (h/σ)ⁿ/n!·He_n(z) times the Gaussian, and He_(n+1) = z·He_n − n·He_(n−1).
		// The Gaussian is taken as a power, since Exp is sharp only for a model that varies little.
		z := multi.Line(e.Int(2*(k-reach)-1), e.Int(2*(k-reach)+1)).Mul(ratio)
		before, shape, sums := e.Int(0), z.Mul(z).Ldexp(-5).Neg().Exp().PowInt(16).Mul(height), &shapes[k%len(shapes)]
		for n := range terms {
			if n == len(*sums) {
				*sums = append(*sums, e.Int(0))
			}
			(*sums)[n] = (*sums)[n].Add(shape)
			before, shape = shape, z.Mul(shape).Sub(before.Mul(ratio)).Mul(ratio.Div(e.Int(n+1)))
			if err := work.Spend(ctx, 6*scalingCost(shape)); err != nil {
				return nil, err
			}
		}
	}
	return shapes, nil
}

// onCell is a model of the sum on cell i.
func (e *expansion) onCell(ctx context.Context, i, reach int, shapes [][]multi.Model) multi.Model {
	sum, dropped := e.Int(0), ball.AtMost(0)
	for k, shape := range shapes {
		for n, a := range e.coefficients[e.onCircle(i+reach-k)] {
			if size := a.Mag().Mul(shape[n].Mag()); e.negligible(size, len(shapes)) {
				dropped = dropped.Add(size)
			} else {
				sum = sum.Add(shape[n].Mul(a))
				_ = work.Spend(ctx, scalingCost(shape[n])) // Each notices
			}
		}
	}
	return sum.Widen(dropped)
}
