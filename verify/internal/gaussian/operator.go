// Package gaussian is the extension for Gaussian noise. It finds the image of a stored function under the operator
// P, the map followed by the noise, and from that gives many digits, sharp ranges and the response. It follows
// docs/mathematics/gaussian.md.
//
// The image of g is ∫K(Tx, ·)·g(x) dx, where K(y, ·) is the Gaussian round y, folded into [0,1]. K is so smooth that a few
// derivatives at the middle of a cell describe it for every y nearby. So all that counts of T is a few moments in each cell,
// and T is never inverted or differentiated. A Gaussian reaches only some twenty cells, so the cost is linear in the cells.
package gaussian

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/digits"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// maxCells limits the grid on which an image is found.
const maxCells = 1 << 17

// Operator is P. With ranges it stands for the operator of every value in them, and each bound holds for all of those.
type Operator struct {
	system  *dynamics.System
	sigma   exact.Number
	least   ball.Lower // ≤ σ
	mirrors int        // the length of the circle on which the noise wraps: 1, or 2 if it is reflected
}

// New returns the operator of a map, given by its pieces, and of Gaussian noise.
func New(laps *dynamics.System, noise *problem.Noise) *Operator {
	o := &Operator{system: laps, sigma: noise.Sigma, least: noise.Sigma.Ball().Lo(), mirrors: 1}
	if noise.Boundary == problem.Reflect {
		o.mirrors = 2
	}
	return o
}

// norm bounds ‖∂ⁿK(y, ·)/∂yⁿ‖ by √n!/σⁿ (Lemma O1).
func (o *Operator) norm(n int) ball.Upper {
	bound := ball.AtMost(1)
	for k := 1; k <= n; k++ {
		bound = bound.Mul(ball.AtMost(float64(k)).Sqrt()).Div(o.least)
	}
	return bound
}

// sup bounds |∂ⁿK/∂yⁿ| (Lemma O1).
func (o *Operator) sup(n int) ball.Upper {
	return o.norm(n).Add(o.norm(n + 1).Times(float64(o.mirrors)).Times(0.5))
}

// term is the function ∫ ∂ᵈK(Tx, ·)/∂yᵈ · w(x)·g(x) dx, where d is the order. For d = 0 it is P(wg).
type term struct {
	order  int
	weight func(*dynamics.Piece) *formula.Expr // nil for 1
	of     function
	atoms  []atom // further masses that are carried by ∂ᵈK/∂yᵈ
}

// atom is a mass that T has taken to a point.
type atom struct{ image, mass ball.Ball }

// newExpansion returns the expansion of 0. The goal, for the errors of all that is done with it, sets the effort.
func (o *Operator) newExpansion(ctx context.Context, n digits.Numbers, goal float64) (*expansion, error) {
	sigma := n.Of(ctx, o.sigma)
	depth := depthFor(sigma)
	if !(sigma.Sign() > 0 && 1<<depth <= maxCells) {
		return nil, proof.Fail("gaussian-size", "the noise is so small that it needs more than %d cells", maxCells)
	}
	bounded := *o
	bounded.least = sigma.Mig() // the expansion is for the midpoint of σ, which this bounds too
	return &expansion{Operator: &bounded, grid: grid{n, 1 << depth, depth}, sigma: sigma, goal: goal, coefficients: make([][]multi.Model, o.mirrors<<depth)}, nil
}

// sum returns a function, and a bound on its L¹ distance from the sum of the terms (Lemmas O2 and O3).
func (o *Operator) sum(ctx context.Context, n digits.Numbers, terms []term, goal float64) (function, ball.Upper, error) {
	e, err := o.newExpansion(ctx, n, goal)
	for i := 0; i < len(terms) && err == nil; i++ {
		err = e.add(ctx, terms[i])
	}
	if err != nil {
		return function{}, ball.Unbounded(), err
	}
	return e.sum(ctx)
}

// residual bounds the norm of the sum of the terms, less a function.
func (o *Operator) residual(ctx context.Context, n digits.Numbers, terms []term, to function, goal float64) (ball.Upper, error) {
	sum, slack, err := o.sum(ctx, n, terms, goal)
	if err != nil {
		return slack, err
	}
	distance, err := sum.distance(ctx, to)
	return distance.Add(slack), err
}

// Image is a function q that is near Pg.
type Image struct {
	Breaks []dynamics.Span                    // q is a polynomial between them
	Model  func(t dynamics.Span) taylor.Model // of q, almost everywhere on a span of [0,1]
	Error  ball.Upper                         // ≥ ‖Pg − q‖
	Cost   int                                // about the operations in one call of Model
}

// Image returns the image of a stored function. The goal, for its error, sets the effort.
func (o *Operator) Image(ctx context.Context, g *piecewise.Function, goal float64) (*Image, error) {
	n, goal := o.forFloats(goal, g)
	sum, slack, err := o.sum(ctx, n, []term{{of: ofFloats(n, g)}}, goal)
	if err != nil {
		return nil, err
	}
	image, cells := &Image{Error: slack, Cost: 2 * piecewise.ModelCost}, float64(len(sum.cells))
	mesh, polynomials := make([]dynamics.Span, len(sum.cells)), make([][]float64, len(sum.cells))
	for i, p := range sum.polynomials {
		mesh[i], polynomials[i] = sum.cells[i].inFloats(), rounded(p, goal)
		image.Breaks = append(image.Breaks, dynamics.Point(mesh[i].Lo))
		image.Error = image.Error.Add(p.Sub(n.Float(polynomials[i]...)).Mag().Times(1 / cells))
	}
	image.Model = func(t dynamics.Span) taylor.Model {
		var models []taylor.Model
		for i, x := range piecewise.Parts(mesh, t) {
			local := taylor.Variable(x.Lo*2*cells, x.Hi*2*cells).Sub(taylor.Constant(ball.Exact(float64(2*i + 1)))) // cells is 2ᵏ
			models = append(models, taylor.Polynomial(polynomials[i], local))
		}
		return joined(models)
	}
	return image, nil
}

// joined holds a function that has these models on the parts of a span.
func joined(parts []taylor.Model) taylor.Model {
	whole := taylor.Constant(ball.Undefined())
	for i, part := range parts {
		if i > 0 {
			part = taylor.Constant(ball.Hull(whole.Range(), part.Range()))
		}
		whole = part
	}
	return whole
}
