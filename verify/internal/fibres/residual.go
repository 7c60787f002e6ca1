package fibres

import (
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/transfer"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// equation is the transfer.Equation of the weights. Its line j − 1, for 0 < j < N, is the residual r_j: the change that
// one step of F makes to the Chebyshev moment j of each fibre. Each line is multiplied by its emphasis, so that it counts
// as much as it can cost.
type equation struct {
	*weights
	emphasis  []ball.Upper     // Z̄_j, by line
	fibreMaps [][]formula.Step // G, by piece
	cost      int
}

func newEquation(w *weights, s *dynamics.System, emphasis []ball.Upper) *equation {
	e := &equation{weights: w, emphasis: emphasis}
	for _, p := range s.Pieces {
		e.fibreMaps = append(e.fibreMaps, p.G.Steps())
		e.cost = max(e.cost, work.ModelFactor*p.G.Cost()/4)
	}
	e.cost = len(w.nodes) * (e.cost + piecewise.ModelCost + len(emphasis)*work.ModelProduct)
	return e
}

// Shape is that of transfer.Equation, as are the other exported methods.
func (e *equation) Shape() transfer.Shape {
	return transfer.Shape{Lines: len(e.emphasis), Mesh: e.mesh, Cost: e.cost}
}

func (e *equation) Carried(p *dynamics.Piece, cell int, x taylor.Model, lines []taylor.Model) {
	g := alongLines(e.fibreMaps[p.Index], x)
	e.models(lines, func(j int) (mass, place taylor.Model) { return e.functions[j].Compose(cell, x), g.at(e.nodes[j]) })
}

func (e *equation) Rest(cell int, t dynamics.Span, lines []taylor.Model) {
	e.models(lines, func(j int) (mass, place taylor.Model) {
		return e.functions[j].Model(cell, t).Neg(), taylor.Constant(ball.Exact(e.nodes[j]))
	})
}

func (e *equation) CarriedRange(p *dynamics.Piece, x dynamics.Span, lines []ball.Ball) {
	e.ranges(lines, func(j int) (mass, place ball.Ball) {
		return e.functions[j].Values(x), mean.Both(p.Enclose(p.G, x, ball.Exact(e.nodes[j])), dynamics.Unit.Ball()) // H4
	})
}

func (e *equation) RestRange(t dynamics.Span, lines []ball.Ball) (omitted ball.Upper) {
	e.ranges(lines, func(j int) (mass, place ball.Ball) { return e.functions[j].Values(t).Neg(), ball.Exact(e.nodes[j]) })
	return ball.AtMost(0)
}

// models sets each line to its emphasis times the moment Σ mass·Ch_j(place) of the atoms, whose places lie in [0,1].
func (e *equation) models(lines []taylor.Model, atom func(j int) (mass, place taylor.Model)) {
	clear(lines)
	for j := range e.nodes {
		mass, place := atom(j)
		addMoments(lines, mass, place)
	}
	for i, beta := range e.emphasis {
		lines[i] = lines[i].Mul(taylor.Constant(beta.Point()))
	}
}

// ranges is models for balls. It also uses |Ch_j| ≤ 1.
func (e *equation) ranges(lines []ball.Ball, atom func(j int) (mass, place ball.Ball)) {
	var size ball.Upper
	models := make([]taylor.Model, len(lines))
	e.models(models, func(j int) (_, _ taylor.Model) {
		mass, place := atom(j)
		size = size.Add(mass.Mag())
		return taylor.Constant(mass), taylor.Constant(place)
	})
	for i, beta := range e.emphasis {
		lines[i] = mean.Both(models[i].Range(), ball.Exact(0).Widen(size.Mul(beta)))
	}
}

// addMoments adds m·Ch_j(g) to sums[j − 1], for a g with values in [0,1]. On models the radii of Chebyshev's recurrence
// would grow exponentially. So it runs on the polynomials alone, and Lemma F5 adds up the errors e_k of its steps.
func addMoments(sums []taylor.Model, m, g taylor.Model) {
	s := g.Add(g).Sub(taylor.Constant(one))
	twice, before := s.Add(s), taylor.Model{Mid: m.Mid}
	now := s.Mul(before)
	disturbance, radius := ball.AtMost(0), ball.AtMost(m.Rad) // Σe_k, and e_0 + Σ(j − k + 1)·e_k
	for i := range sums {
		disturbance = disturbance.Add(ball.AtMost(now.Rad))
		radius = radius.Add(disturbance)
		sums[i] = sums[i].Add(taylor.Model{Mid: now.Mid, Rad: radius.Float()})
		now.Rad = 0
		before, now = now, twice.Mul(now).Sub(before)
	}
}
