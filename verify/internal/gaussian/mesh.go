package gaussian

import (
	"context"
	"sort"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/digits"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// span is the closed interval between two exact numbers. It is empty unless lo < hi.
type span struct{ lo, hi multi.Model }

func (x span) empty() bool { return multi.Compare(x.lo, x.hi) >= 0 }

func (x span) length() multi.Model { return x.hi.Sub(x.lo) }

func (x span) middle() multi.Model { return x.lo.Add(x.hi).Ldexp(-1) }

func (x span) halves() (left, right span, ok bool) {
	cut := x.middle().Mid()
	left, right = span{x.lo, cut}, span{cut, x.hi}
	return left, right, !left.empty() && !right.empty()
}

func (x span) meet(other span) span {
	if multi.Compare(x.lo, other.lo) < 0 {
		x.lo = other.lo
	}
	if multi.Compare(x.hi, other.hi) > 0 {
		x.hi = other.hi
	}
	return x
}

// inFloats contains x.
func (x span) inFloats() dynamics.Span {
	return dynamics.Outer(ball.FromRat(x.lo.Coefficient(0)).Lo(), ball.FromRat(x.hi.Coefficient(0)).Hi())
}

// grid has the cells [i/N, (i + 1)/N], with N = 2^depth, for all integers i.
type grid struct {
	digits.Numbers
	cells, depth int
}

func (g grid) cell(i int) span { return span{g.Int(i).Ldexp(-g.depth), g.Int(i + 1).Ldexp(-g.depth)} }

// local is the coordinate that runs over [−1,1] on cell i.
func (g grid) local(i int, x multi.Model) multi.Model {
	return x.Ldexp(g.depth + 1).Sub(g.Int(2*i + 1))
}

// function has a polynomial for each cell, in a coordinate that runs over [−1,1] there. The cells tile [0,1] in order.
type function struct {
	cells       []span
	polynomials []multi.Model
}

func ofFloats(n digits.Numbers, g *piecewise.Function) (f function) {
	for i, cell := range g.Mesh {
		f.cells, f.polynomials = append(f.cells, span{n.Float(cell.Lo), n.Float(cell.Hi)}), append(f.polynomials, n.Float(g.Polynomial(i)...))
	}
	return f
}

// meeting returns the range [from, to) of the cells that have an interval in common with x.
func (f function) meeting(x span) (from, to int) {
	from = sort.Search(len(f.cells), func(i int) bool { return multi.Compare(f.cells[i].hi, x.lo) > 0 })
	return from, sort.Search(len(f.cells), func(i int) bool { return multi.Compare(f.cells[i].lo, x.hi) >= 0 })
}

// on is a model of the function on a part of cell i. It is undefined if an end of that cell is not exact.
func (f function) on(i int, x span) multi.Model {
	cell, p := f.cells[i], f.polynomials[i]
	switch {
	case cell.lo.Rad()+cell.hi.Rad() != 0:
		return multi.Model{}
	case multi.Compare(x.lo, cell.lo) == 0 && multi.Compare(x.hi, cell.hi) == 0:
		return p
	}
	return p.Compose(multi.Line(x.lo, x.hi).Sub(cell.middle()).Ldexp(1).Div(cell.length()), 0).Widen(p.Radius())
}

// distance bounds ‖f − g‖.
func (f function) distance(ctx context.Context, g function) (ball.Upper, error) {
	norms, err := proof.Each(ctx, len(f.cells), 16, func(i int) (norm ball.Upper) {
		for j, to := g.meeting(f.cells[i]); j < to; j++ {
			x := f.cells[i].meet(g.cells[j])
			difference := f.on(i, x).Sub(g.on(j, x))
			if norm = norm.Add(difference.MeanAbs().Mul(x.length().Mag())); work.Spend(ctx, tileCost(difference, difference)) != nil {
				break // Each notices
			}
		}
		return norm
	})
	return ball.Total(norms), err
}

// extent has a span that contains a segment, and one inside its closure, for every value of the parameters.
type extent struct{ hull, core span }

func extentOf(ctx context.Context, n digits.Numbers, s *dynamics.Segment) extent {
	around := func(end dynamics.End) span {
		at := n.End(ctx, end)
		if at.Rad() == 0 {
			return span{at, at}
		}
		margin := n.Float(max(at.Rad(), n.Epsilon())) // exact, since it is not tiny
		return span{at.Mid().Sub(margin), at.Mid().Add(margin)}
	}
	lo, hi := around(s.Lo), around(s.Hi)
	return extent{span{lo.lo, hi.hi}, span{lo.hi, hi.lo}}
}

// rims returns spans that cover the hull less the core.
func (e extent) rims() []span {
	if e.core.empty() {
		return []span{e.hull}
	}
	return []span{{e.hull.lo, e.core.lo}, {e.core.hi, e.hull.hi}}
}
