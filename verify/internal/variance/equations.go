package variance

import (
	"slices"
	"sort"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/transfer"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// The methods in this file are those of transfer.Equation.

// poisson has two residuals. The line r_0 = (φ − c)·f̃ − g̃_0 says how well g̃_0 stands for the centred observable times
// the density. The line r = Lh̃ − h̃ + g̃_0 says how well h̃ solves Poisson's equation.
type poisson struct {
	phi                       mean.Function
	centre                    ball.Ball
	density, source, solution *piecewise.Function // f̃, g̃_0 and h̃
}

func (e poisson) Shape() transfer.Shape {
	breaks, cost := slices.Clone(e.density.Mesh), 0
	for _, p := range e.phi {
		breaks, cost = append(breaks, p.Lo.At, p.Hi.At), max(cost, p.Formula.Cost())
	}
	return transfer.Shape{Lines: 2, Mesh: e.solution.Mesh, Breaks: breaks, Cost: 2*piecewise.ModelCost + work.ModelFactor*cost}
}

func (e poisson) Carried(_ *dynamics.Piece, cell int, x taylor.Model, lines []taylor.Model) {
	lines[0], lines[1] = taylor.Constant(ball.Exact(0)), e.solution.Compose(cell, x)
}

func (e poisson) CarriedRange(_ *dynamics.Piece, x dynamics.Span, lines []ball.Ball) {
	lines[0], lines[1] = ball.Exact(0), e.solution.Values(x)
}

func (e poisson) Rest(cell int, t dynamics.Span, lines []taylor.Model) {
	source := e.source.Model(cell, t)
	lines[0], lines[1] = taylor.Constant(ball.Undefined()), source.Sub(e.solution.Model(cell, t))
	p, i := e.meeting(t)[0], piecewise.CellAfter(e.density.Mesh, t.Lo)
	if core := p.Core(); core.Lo <= t.Lo && t.Hi <= min(core.Hi, e.density.Mesh[i].Hi) {
		centred := p.Formula.Taylor(taylor.Variable(t.Lo, t.Hi)).Sub(taylor.Constant(e.centre))
		lines[0] = centred.Mul(e.density.Model(i, t)).Sub(source)
	}
}

// RestRange leaves out the term φ·f̃ where φ has no enclosure.
func (e poisson) RestRange(t dynamics.Span, lines []ball.Ball) (omitted ball.Upper) {
	parts := e.meeting(t)
	values := parts[0].Enclose(parts[0].Formula, t, ball.Ball{})
	for _, p := range parts[1:] {
		values = ball.Hull(values, p.Enclose(p.Formula, t, ball.Ball{}))
	}
	source, density, absolute := e.source.Values(t), e.density.Values(t), ball.AtMost(0)
	if !values.IsFinite() {
		values = ball.Exact(0)
		for _, p := range parts {
			absolute = absolute.Add(p.AbsIntegral(p.Formula, t, ball.Ball{}))
		}
	}
	lines[0], lines[1] = values.Sub(e.centre).Mul(density).Sub(source), source.Sub(e.solution.Values(t))
	return absolute.Mul(density.Mag())
}

// meeting returns the consecutive parts of φ that may meet t, an interval of positive length. Their segments cover almost
// all of t: those before them end at or before its start, and the last is proved to reach its end.
func (e poisson) meeting(t dynamics.Span) mean.Function {
	first := sort.Search(len(e.phi)-1, func(i int) bool { return e.phi[i].Hi.At.Hi > t.Lo })
	last := first
	for last < len(e.phi)-1 && e.phi[last].Hi.At.Lo < t.Hi {
		last++
	}
	return e.phi[first : last+1]
}

// firstLine is poisson with 0 for the line r, for an operator that has no terms.
type firstLine struct{ poisson }

func (e firstLine) Rest(cell int, t dynamics.Span, lines []taylor.Model) {
	e.poisson.Rest(cell, t, lines)
	lines[1] = taylor.Model{}
}

func (e firstLine) RestRange(t dynamics.Span, lines []ball.Ball) (omitted ball.Upper) {
	omitted = e.poisson.RestRange(t, lines)
	lines[1] = ball.Exact(0)
	return omitted
}
