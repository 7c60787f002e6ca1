package tails

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/transfer"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// shifted is the equation of Lemma J8. Its lines are L((φ − c)·f̃) − g̃_1, and Lk̃ − k̃ + g̃_1.
type shifted struct {
	*varianceProver
	image, solution *piecewise.Function // g̃_1 and k̃
	cells           []int               // of f̃, which hold those of k̃
	tails           map[*dynamics.Piece]*tailSums
}

// tailSums is what a tail sums for the two lines.
type tailSums struct {
	terms             []term
	ofTerms           []taylor.Model // K for A·B·f̃
	density, solution taylor.Model   // K for f̃, and for k̃
}

// residual bounds the sum of the norms of the two lines.
func (v *varianceProver) residual(ctx context.Context, image, solution *piecewise.Function, goal float64) (ball.Upper, error) {
	e := shifted{varianceProver: v, image: image, solution: solution, tails: map[*dynamics.Piece]*tailSums{}}
	for _, cell := range solution.Mesh {
		i := piecewise.CellAfter(v.Density.Mesh, cell.Lo)
		if e.cells = append(e.cells, i); !v.Density.Mesh[i].Holds(cell) {
			return ball.Unbounded(), proof.Fail("variance-mesh", "the cell %v of an observable that holds the digit lies in no cell of the density", cell)
		}
	}
	for _, t := range v.Map.Tails {
		sum := func(g *piecewise.Function, a, b *formula.Expr) taylor.Model {
			return t.Sum(ctx, summandOf(g, a, b), sumTolerance(goal))[0]
		}
		all := &tailSums{terms: v.phi.on(t), density: sum(v.Density, one, one), solution: sum(solution, one, one)}
		for _, term := range all.terms {
			all.ofTerms = append(all.ofTerms, sum(v.Density, term.product[ofDistance], term.product[ofDigit]))
		}
		for _, p := range t.Outer.Pieces {
			e.tails[p] = all
		}
	}
	return transfer.Residual(ctx, v.Map.operator(), e, goal)
}

// Shape is that of transfer.Equation, as are the methods below.
func (e shifted) Shape() transfer.Shape {
	return transfer.Shape{Lines: 2, Mesh: e.solution.Mesh, Cost: 2*piecewise.ModelCost + work.ModelFactor*e.phi.parts[0].Formula.Cost()}
}

func (e shifted) Carried(p *dynamics.Piece, cell int, x taylor.Model, lines []taylor.Model) {
	centre := taylor.Constant(e.centre)
	t := e.tails[p]
	if t == nil {
		lines[0], lines[1] = modelOf(e.phi.byPiece[p], x).Sub(centre).Mul(e.Density.Compose(e.cells[cell], x)), e.solution.Compose(cell, x)
		return
	}
	lines[0], lines[1] = atPhase(t.density, x).Mul(centre).Neg(), atPhase(t.solution, x)
	for i, term := range t.terms {
		lines[0] = lines[0].Add(modelOf(term.c, x).Mul(atPhase(t.ofTerms[i], x)))
	}
}

func (e shifted) CarriedRange(p *dynamics.Piece, x dynamics.Span, lines []ball.Ball) {
	t := e.tails[p]
	if t == nil {
		lines[0], lines[1] = valuesOf(e.phi.byPiece[p], x).Sub(e.centre).Mul(e.Density.Values(x)), e.solution.Values(x)
		return
	}
	lines[0], lines[1] = onPhases(t.density, x).Mul(e.centre).Neg(), onPhases(t.solution, x)
	for i, term := range t.terms {
		lines[0] = lines[0].Add(valuesOf(term.c, x).Mul(onPhases(t.ofTerms[i], x)))
	}
}

func (e shifted) Rest(cell int, t dynamics.Span, lines []taylor.Model) {
	image := e.image.Model(cell, t)
	lines[0], lines[1] = image.Neg(), image.Sub(e.solution.Model(cell, t))
}

func (e shifted) RestRange(t dynamics.Span, lines []ball.Ball) (omitted ball.Upper) {
	image := e.image.Values(t)
	lines[0], lines[1] = image.Neg(), image.Sub(e.solution.Values(t))
	return ball.AtMost(0)
}
