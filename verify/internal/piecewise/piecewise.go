// Package piecewise holds functions that are a polynomial on each cell of a mesh, as the stored density is.
package piecewise

import (
	"iter"
	"math"
	"sort"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

const maxDegree = 12

// ModelCost is about the operations in one call of Model or Compose.
const ModelCost = (maxDegree + 2) * work.ModelProduct

var one, two = ball.Exact(1), ball.Exact(2)

// Rows is a function as a table holds it. The coefficient of sʲ on cell i is Coefficients[j][i].
type Rows struct {
	Lo, Hi       []float64
	Coefficients [][]float64
}

// Slice returns the rows from one index up to another, for a table that holds several functions.
func (r Rows) Slice(from, to int) Rows {
	part := Rows{Lo: r.Lo[from:to], Hi: r.Hi[from:to]}
	for _, column := range r.Coefficients {
		part.Coefficients = append(part.Coefficients, column[from:to])
	}
	return part
}

// Function is g: on Mesh[i] a polynomial in s, which runs over [−1,1] there.
type Function struct {
	Mesh           []dynamics.Span // tiles [0,1] in order
	Mass           ball.Ball       // contains ∫g
	Sup, Variation ball.Upper      // at least sup|g| and Var g

	polynomials [][]float64
}

// New checks the degree and the mesh.
func New(rows Rows) (*Function, error) {
	if degree := len(rows.Coefficients) - 1; degree > maxDegree {
		return nil, proof.Fail("degree", "a polynomial has the degree %d, past the limit of %d", degree, maxDegree)
	}
	mesh, err := proof.Tiling("mesh", rows.Lo, rows.Hi)
	if err != nil {
		return nil, err
	}
	g := &Function{Mesh: mesh, polynomials: make([][]float64, len(mesh))}
	masses := make([]ball.Ball, len(mesh))
	var before ball.Ball
	for i, cell := range mesh {
		var model taylor.Model
		var swing ball.Upper // Σ_(j≥1)|c_j|; each power of s varies by 2
		used := 1
		for j, column := range rows.Coefficients {
			if model.Mid[j] = column[i]; j > 0 && column[i] != 0 {
				swing, used = swing.Add(ball.AtMost(math.Abs(column[i]))), j+1
			}
		}
		g.polynomials[i] = model.Mid[:used]
		masses[i], g.Sup = model.Mean().Mul(cell.Length()), g.Sup.Max(model.Range().Mag())
		g.Variation = g.Variation.Add(g.at(i, one.Neg()).Sub(before).Mag()).Add(swing.Times(2))
		before = g.at(i, one)
	}
	g.Mass, g.Variation = ball.Sum(masses), g.Variation.Add(before.Mag())
	return g, nil
}

// at encloses the polynomial of cell i.
func (g *Function) at(i int, s ball.Ball) (sum ball.Ball) {
	for j := len(g.polynomials[i]) - 1; j >= 0; j-- {
		sum = sum.Mul(s).Add(ball.Exact(g.polynomials[i][j]))
	}
	return sum
}

// CellAfter returns the cell of a mesh that holds the points just right of x, or the last cell.
func CellAfter(mesh []dynamics.Span, x float64) int {
	return sort.Search(len(mesh)-1, func(i int) bool { return x < mesh[i].Hi })
}

// Parts yields each cell of a mesh that has an interval in common with x, and that interval.
func Parts(mesh []dynamics.Span, x dynamics.Span) iter.Seq2[int, dynamics.Span] {
	return func(yield func(int, dynamics.Span) bool) {
		for i := CellAfter(mesh, x.Lo); i < len(mesh) && mesh[i].Lo < x.Hi; i++ {
			if part := x.Meet(mesh[i]); part.Lo < part.Hi && !yield(i, part) {
				return
			}
		}
	}
}

// local encloses the coordinate s of the point x in cell i.
func (g *Function) local(i int, x float64) ball.Ball {
	return two.Mul(ball.Exact(x).Sub(ball.Exact(g.Mesh[i].Lo))).Div(g.Mesh[i].Length()).Sub(one)
}

// localModel is local for a model.
func (g *Function) localModel(i int, x taylor.Model) taylor.Model {
	return x.Sub(taylor.Constant(ball.Exact(g.Mesh[i].Lo))).Mul(taylor.Constant(two.Div(g.Mesh[i].Length()))).Sub(taylor.Constant(one))
}

// Compose is a model of the polynomial of cell i at x.
func (g *Function) Compose(i int, x taylor.Model) taylor.Model {
	return taylor.Polynomial(g.polynomials[i], g.localModel(i, x))
}

// Model is a model of g on a part x of cell i.
func (g *Function) Model(i int, x dynamics.Span) taylor.Model {
	return g.Compose(i, taylor.Variable(x.Lo, x.Hi))
}

// Values contains g almost everywhere on x, which lies in [0,1]. It is undefined if x is.
func (g *Function) Values(x dynamics.Span) ball.Ball {
	hull, first := ball.Exact(0).Mul(x.Length()), true
	for i, part := range Parts(g.Mesh, x) {
		if here := g.at(i, ball.Hull(g.local(i, part.Lo), g.local(i, part.Hi))); first {
			hull, first = here, false
		} else {
			hull = ball.Hull(hull, here)
		}
	}
	return hull
}

// Polynomial returns the coefficients on cell i. The slice is shared.
func (g *Function) Polynomial(i int) []float64 { return g.polynomials[i] }
