// Package mean encloses means with respect to the physical measure μ, and from
// them the dimension. It follows docs/mathematics/dimension.md.
//
// A mean that cannot be enclosed is an undefined ball, which fits no claim.
package mean

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/system"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// Measure is what the earlier stages have proved about μ.
type Measure struct {
	System   *system.System
	Marginal Marginal
	Plane    *Plane // nil in a run without the stage iterate
}

// Marginal is the stored density f̃, and what is proved about the true one, f.
type Marginal struct {
	Mesh      []system.Span                              // tiles [0,1] in order
	Model     func(cell int, x system.Span) taylor.Model // of f̃ on a part of one cell
	Mass      ball.Ball                                  // contains ∫f̃
	Sup       float64                                    // ≥ sup|f̃|
	Error     float64                                    // ε ≥ ‖f − f̃‖
	Variation float64                                    // ≥ Var f
}

// Plane is the stored measure μ̃, which is even on each cell of a grid.
type Plane struct {
	Columns, Rows proof.Grid
	Column, Row   []int32 // of each cell, sorted by column
	Mass          []float64
	Error         float64 // V̄ ≥ V(μ − μ̃)
}

// function gives a formula for each piece.
type function []*formula.Expr

func (m *Measure) function(on func(*system.Piece) *formula.Expr) function {
	phi := make(function, len(m.System.Pieces))
	for i, p := range m.System.Pieces {
		phi[i] = on(p)
	}
	return phi
}

// Observable returns a ball that contains ∫φ dμ.
func (m *Measure) Observable(ctx context.Context, e *formula.Expr) ball.Ball {
	phi := m.function(func(*system.Piece) *formula.Expr { return e })
	return m.alongMiddle(ctx, phi).Add(m.acrossFibres(ctx, phi))
}

// Exponents holds enclosures of the Lyapunov exponents.
type Exponents struct {
	Unstable ball.Ball // contains χ_u
	Stable   ball.Ball // contains χ_s; undefined without a fibre

	expansion, contraction function  // log|T′| and log|∂G/∂y|
	stableAcross           ball.Ball // the part of χ_s that Lemma M2 encloses
}

// Exponents encloses the means of log|T′| and log|∂G/∂y|.
func (m *Measure) Exponents(ctx context.Context) Exponents {
	e := Exponents{Stable: ball.Undefined()}
	e.expansion = m.function(func(p *system.Piece) *formula.Expr { return p.DT.LogAbs() })
	e.Unstable = m.alongMiddle(ctx, e.expansion)
	if m.System.HasFibre() {
		e.contraction = m.function(func(p *system.Piece) *formula.Expr { return p.GY.LogAbs() })
		e.stableAcross = m.acrossFibres(ctx, e.contraction)
		e.Stable = m.alongMiddle(ctx, e.contraction).Add(e.stableAcross)
	}
	return e
}

// Dimension returns a ball that contains 1 + χ_u/|χ_s|, by Lemma M4. It is
// undefined unless S4 holds. The hypotheses S1 to S3 are the caller's to prove.
func (m *Measure) Dimension(ctx context.Context, e Exponents) ball.Ball {
	if !(e.Unstable.Lo() > 0 && e.Stable.Hi() < 0) {
		return ball.Undefined()
	}
	ratio := e.Unstable.Div(e.Stable.Neg())
	tau := ball.Exact(ratio.Mid)
	combined := m.function(func(p *system.Piece) *formula.Expr {
		return formula.Add(e.expansion[p.Index], formula.Mul(formula.Constant(exact.FromFloat(tau.Mid)), e.contraction[p.Index]))
	})
	excess := m.alongMiddle(ctx, combined).Add(tau.Mul(e.stableAcross))
	return ball.Exact(1).Add(both(ratio, tau.Add(excess.Div(e.Stable.Neg()))))
}

// both returns a ball that contains every number that lies in a and in b. An
// undefined ball says nothing.
func both(a, b ball.Ball) ball.Ball {
	switch {
	case !a.IsFinite():
		return b
	case !b.IsFinite():
		return a
	}
	return ball.Between(max(a.Lo(), b.Lo()), min(a.Hi(), b.Hi()))
}
