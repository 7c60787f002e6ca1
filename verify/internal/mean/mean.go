// Package mean encloses means with respect to the physical measure μ, and from
// them the dimension. It follows docs/mathematics/dimension.md.
package mean

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// Measure is what the earlier stages have proved about μ.
type Measure struct {
	System   *dynamics.System
	Marginal Marginal
	Across   []Across
}

// Marginal is the stored density f̃, and what is proved about the true one, f.
type Marginal struct {
	Mesh      []dynamics.Span                              // tiles [0,1] in order
	Model     func(cell int, x dynamics.Span) taylor.Model // of f̃ on a part of one cell
	Mass      ball.Ball                                    // contains ∫f̃
	Sup       float64                                      // ≥ sup|f̃|
	Error     float64                                      // ε ≥ ‖f − f̃‖
	Variation float64                                      // ≥ Var f
	Blurred   bool                                         // for the effort: the constants of the formulas are ranges
}

// Across returns a ball that contains ∫(φ(x,y) − φ(x,½)) dμ, or says why it cannot. An extension provides it.
type Across func(ctx context.Context, phi Function, goal Goal) (ball.Ball, error)

// Goal is the claim that a mean is to prove. It may guide the effort, and nothing else.
type Goal struct {
	Claim string
	Width float64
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

func (m *Measure) onPieces(on func(*dynamics.Piece) *formula.Expr) (phi Function) {
	for _, p := range m.System.Pieces {
		phi = append(phi, dynamics.Part{Segment: &p.Segment, Formula: on(p)})
	}
	return phi
}

// Expansion returns log|T′|, with a part for each piece.
func (m *Measure) Expansion() Function {
	return m.onPieces(func(p *dynamics.Piece) *formula.Expr { return p.DT.LogAbs() })
}

// Contraction returns log|∂G/∂y|, with a part for each piece.
func (m *Measure) Contraction() Function {
	return m.onPieces(func(p *dynamics.Piece) *formula.Expr { return p.GY.LogAbs() })
}

// Average holds enclosures of the mean of φ(x,½), and of the mean of the rest.
type Average struct{ Along, Across ball.Ball }

// Total contains the mean of φ.
func (a Average) Total() ball.Ball { return a.Along.Add(a.Across) }

var failed = Average{ball.Undefined(), ball.Undefined()}

// Mean returns a ball that contains ∫φ dμ.
func (m *Measure) Mean(ctx context.Context, phi Function, goal Goal) (ball.Ball, error) {
	average, err := m.Average(ctx, phi, goal)
	return average.Total(), err
}

// Average encloses the two parts of ∫φ dμ. For the second it intersects the enclosures of all the ways that give one.
func (m *Measure) Average(ctx context.Context, phi Function, goal Goal) (Average, error) {
	along, err := m.Marginal.Mean(ctx, phi.AtHalf(), goal.Width)
	if err != nil {
		return failed, err
	}
	if !phi.HasY() {
		return Average{Along: along}, nil
	}
	across, err := ball.Undefined(), errors.New("the run has no witness for a function of y")
	for _, way := range m.Across {
		next, wayErr := way(ctx, phi, goal)
		if wayErr != nil || !next.IsFinite() {
			err = cmp.Or(wayErr, err)
		} else if across = Both(across, next); !across.IsFinite() {
			return failed, errors.New("two enclosures of the mean do not meet, so the verifier has a fault")
		}
	}
	if !across.IsFinite() {
		return failed, err
	}
	return Average{along, across}, nil
}

// Dimension returns a ball that contains 1 + χ_u/|χ_s|, by Lemma M4, and checks S4. The hypotheses S1 to S3 are the
// caller's to prove.
func (m *Measure) Dimension(ctx context.Context, unstable ball.Ball, stable Average, claimedWidth float64) (ball.Ball, error) {
	size := stable.Total().Neg()
	if !(unstable.Lo() > 0 && size.Lo() > 0) {
		return ball.Undefined(), errors.New("S4: the enclosures of the exponents do not show their signs")
	}
	ratio := unstable.Div(size)
	tau := ball.Exact(ratio.Mid)
	combined := m.onPieces(func(p *dynamics.Piece) *formula.Expr {
		return formula.Add(p.DT.LogAbs(), formula.Mul(formula.Constant(exact.FromFloat(tau.Mid)), p.GY.LogAbs()))
	})
	if excess, err := m.Marginal.Mean(ctx, combined.AtHalf(), claimedWidth); err == nil {
		ratio = Both(ratio, tau.Add(excess.Add(tau.Mul(stable.Across)).Div(size)))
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
	return ball.Between(max(a.Lo(), b.Lo()), min(a.Hi(), b.Hi()))
}
