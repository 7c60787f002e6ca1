package digits

import (
	"context"
	"sort"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// span is the closed interval between two exact numbers.
type span struct{ lo, hi multi.Model }

func (x span) length() multi.Model { return x.hi.Sub(x.lo) }

func (x span) line() multi.Model { return multi.Line(x.lo, x.hi) }

// inFloats contains x, whose ends may be balls.
func (x span) inFloats() dynamics.Span { return dynamics.Outer(x.lo.Range().Lo(), x.hi.Range().Hi()) }

// halves returns two spans that tile x, and whether both have a length.
func (x span) halves() (left, right span, ok bool) {
	middle := x.lo.Add(x.hi).Ldexp(-1).Mid()
	return span{x.lo, middle}, span{middle, x.hi}, multi.Compare(x.lo, middle) < 0 && multi.Compare(middle, x.hi) < 0
}

// cell is a cell of a mesh. Its coordinate is s = (x − middle)·rate.
type cell struct {
	span
	middle, rate multi.Model
}

func newCell(x span) cell { return cell{x, x.lo.Add(x.hi).Ldexp(-1), x.length().PowInt(-1).Ldexp(1)} }

func (c *cell) local(x multi.Model) multi.Model { return x.Sub(c.middle).Mul(c.rate) }

// mesh tiles [0,1] in order.
type mesh []cell

// after returns the cell that holds the points just right of x, or the last cell.
func (m mesh) after(x multi.Model) int {
	return sort.Search(len(m)-1, func(i int) bool { return multi.Compare(x, m[i].hi) < 0 })
}

// place is a model of a point, as the coordinate in a cell that holds it.
type place struct {
	cell  int
	s     multi.Model
	whole bool // s runs evenly over [−1,1]
}

// place returns the place of the line over x, whose coordinate is undefined unless x lies in one cell.
func (m mesh) place(x span) place {
	i := m.after(x.lo)
	from, to := multi.Compare(m[i].lo, x.lo), multi.Compare(x.hi, m[i].hi)
	switch {
	case from > 0 || to > 0:
		return place{}
	case from == 0 && to == 0:
		return place{cell: i, whole: true}
	}
	return place{cell: i, s: m[i].local(x.line())}
}

// function is a piecewise polynomial.
type function struct {
	mesh           mesh
	polynomials    []multi.Model // exact, in the coordinate of each cell
	mass           multi.Model   // holds the integral
	sup, variation ball.Upper    // at least the supremum of the size, and the variation with the jumps at 0 and 1
}

// at is a model of the function at a place. An error as small as slack is good enough, so it spends no work on a smaller one.
func (f *function) at(ctx context.Context, x place, slack float64) multi.Model {
	p := f.polynomials[x.cell]
	if x.whole {
		return p
	}
	value := p.Compose(x.s, min(slack, f.sup.Float()))
	_ = work.Spend(ctx, compositionCost(p, x.s, value)) // the next tile notices
	return value
}

// measure finds the mass and the sizes.
func (f *function) measure(ctx context.Context) error {
	type summary struct {
		mass           multi.Model
		sup, variation ball.Upper
	}
	summaries, zero := make([]summary, len(f.mesh)), f.mesh[0].lo
	err := proof.Chunks(ctx, len(f.mesh), chunk, func(_, lo, hi int) error {
		before := zero
		if lo > 0 {
			_, before = f.polynomials[lo-1].Ends()
		}
		for i := lo; i < hi; i++ {
			p := f.polynomials[i]
			left, right := p.Ends()
			variation := left.Sub(before).Mag().Add(p.Variation())
			if before = right; i == len(f.mesh)-1 {
				variation = variation.Add(right.Mag())
			}
			summaries[i] = summary{p.Mean().Mul(f.mesh[i].length()), p.Mag(), variation}
			if err := work.Spend(ctx, cellCost(p)); err != nil {
				return err
			}
		}
		return nil
	})
	f.mass = zero
	for _, s := range summaries {
		f.mass, f.sup, f.variation = f.mass.Add(s.mass), f.sup.Max(s.sup), f.variation.Add(s.variation)
	}
	return err
}
