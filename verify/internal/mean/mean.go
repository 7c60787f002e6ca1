// Package mean encloses means with respect to the physical measure μ, and from
// them the dimension. It follows docs/mathematics/dimension.md.
package mean

import (
	"context"
	"errors"
	"slices"

	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// Marginal is the stored density f̃, and what is proved about the true one, f.
type Marginal struct {
	Mesh      []dynamics.Span                              // tiles [0,1] in order
	Model     func(cell int, x dynamics.Span) taylor.Model // of f̃ on a part of one cell
	Mass      ball.Ball                                    // contains ∫f̃
	Sup       ball.Upper                                   // ≥ sup|f̃|
	Error     ball.Upper                                   // ε ≥ ‖f − f̃‖
	Variation ball.Upper                                   // ≥ Var f
	Blurred   bool                                         // for the effort: the constants of the formulas are ranges
}

// Enclosure is a ball that contains a mean, with the sources of its radius.
type Enclosure struct {
	ball.Ball
	Budget draft.Budget
}

// Within is Both for enclosures. It keeps the budget of the narrower.
func (e Enclosure) Within(other Enclosure) Enclosure {
	if !e.IsFinite() || other.Rad < e.Rad {
		e.Budget = other.Budget
	}
	return Enclosure{Both(e.Ball, other.Ball), e.Budget}
}

// Function is given by parts whose segments tile [0,1] in order.
type Function []dynamics.Part

// HasY reports whether some formula contains y.
func (phi Function) HasY() bool {
	return slices.ContainsFunc(phi, func(p dynamics.Part) bool { return p.Formula.HasY() })
}

// Map returns the function that has the image of each formula.
func (phi Function) Map(image func(*formula.Expr) *formula.Expr) Function {
	phi = slices.Clone(phi)
	for i := range phi {
		phi[i].Formula = image(phi[i].Formula)
	}
	return phi
}

// AtHalf returns φ(x,½).
func (phi Function) AtHalf() Function {
	return phi.Map(func(e *formula.Expr) *formula.Expr { return e.AtY(exact.Half) })
}

// Limits bounds the values of φ.
func (phi Function) Limits() (limits formula.Limits) {
	for i, p := range phi {
		if here := p.Formula.Limits(p.Hull().Ball(), dynamics.Unit.Ball()); i == 0 {
			limits = here
		} else {
			limits = limits.Hull(here)
		}
	}
	return limits
}

func onPieces(s *dynamics.System, on func(*dynamics.Piece) *formula.Expr) (phi Function) {
	for _, p := range s.Pieces {
		phi = append(phi, dynamics.Part{Segment: &p.Segment, Formula: on(p)})
	}
	return phi
}

// Expansion returns log|T′|, with a part for each piece.
func Expansion(s *dynamics.System) Function {
	return onPieces(s, func(p *dynamics.Piece) *formula.Expr { return p.DT.LogAbs() })
}

// Contraction returns log|∂G/∂y|, with a part for each piece.
func Contraction(s *dynamics.System) Function {
	return onPieces(s, func(p *dynamics.Piece) *formula.Expr { return p.GY.LogAbs() })
}

// Dimension returns a ball that contains 1 + χ_u/|χ_s|, and checks that χ_u > 0 > χ_s (S4 of Theorem M3). The hypotheses S1 to
// S3 are the caller's to prove. The stable exponent comes in two parts: the mean of its function at y = ½, and that of the rest.
//
// For τ near the quotient, the singularities of log|T′| + τ·log|∂G/∂y| partly cancel, so its mean gives a second and
// sharper enclosure (Lemma M4).
func (f *Marginal) Dimension(ctx context.Context, s *dynamics.System, unstable, along, across ball.Ball, aim float64) (ball.Ball, error) {
	size := along.Add(across).Neg()
	if !unstable.Lo().Above(0) || !size.Lo().Above(0) {
		return ball.Undefined(), errors.New("S4: the enclosures of the Lyapunov exponents are too wide to show their signs")
	}
	ratio := unstable.Div(size)
	tau := ball.Exact(ratio.Mid)
	combined := onPieces(s, func(p *dynamics.Piece) *formula.Expr {
		return formula.Add(p.DT.LogAbs(), formula.Mul(formula.Constant(exact.FromFloat(tau.Mid)), p.GY.LogAbs()))
	})
	if excess, err := f.Mean(ctx, combined.AtHalf(), aim); err == nil {
		ratio = Both(ratio, tau.Add(excess.Add(tau.Mul(across)).Div(size)))
	}
	return ball.Exact(1).Add(ratio), nil
}

// Both returns a ball that contains every number that lies in a and in b. An undefined ball says nothing.
func Both(a, b ball.Ball) ball.Ball {
	switch {
	case !a.IsFinite():
		return b
	case !b.IsFinite():
		return a
	}
	return ball.Between(a.Lo().Max(b.Lo()), a.Hi().Min(b.Hi()))
}
