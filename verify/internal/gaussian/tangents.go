package gaussian

import (
	"context"
	"errors"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

// A tangent u is a guess at the derivative of the stationary density in a parameter. With D = ∂P/∂p it nearly solves
// u − Pu = Df. This file bounds what it misses (Lemma O4), for ranges and for the response.

const tangentsTable, maxTangentRows = "tangents", 1 << 20

// Prover has the steps of a run with Gaussian noise that follow those of any noise.
type Prover struct{ *core.Proved }

func (p Prover) applies() bool { return p.Problem.Noise.Gaussian }

// readTangents returns a density f̂, and so many tangents.
func readTangents(s *core.Stage, count int) (*piecewise.Function, []*piecewise.Function, error) {
	rows := s.Polynomials(s.Table(tangentsTable, maxTangentRows), 0)
	if s.Err() != nil {
		return nil, nil, s.Err()
	}
	functions, cells := make([]*piecewise.Function, 1+count), len(rows.Lo)/(1+count)
	if cells*len(functions) != len(rows.Lo) {
		return nil, nil, proof.Fail("tangents-rows", "the table %s must hold %d functions with equally many rows", tangentsTable, len(functions))
	}
	for i := range functions {
		var err error
		if functions[i], err = piecewise.New(rows.Slice(i*cells, (i+1)*cells)); err != nil {
			return nil, nil, err
		}
	}
	return functions[0], functions[1:], nil
}

// invariance bounds ‖Pf̂ − f̂‖.
func (o *Operator) invariance(ctx context.Context, f *piecewise.Function, goal float64) (ball.Upper, error) {
	n, goal := o.forFloats(goal, f)
	stored := ofFloats(n, f)
	return o.residual(ctx, n, []term{{of: stored}}, stored, goal)
}

// variation is how the operator depends on one parameter.
type variation struct {
	*Operator
	symbol exact.Number
}

// ofMap is ∂T/∂p, and ofNoise is σ·∂σ/∂p. They are the weights of the orders 1 and 2 in D.
func (v variation) ofMap(p *dynamics.Piece) *formula.Expr { return p.T.Along(v.symbol, exact.Int(0)) }
func (v variation) ofNoise() exact.Number                 { return v.sigma.Mul(v.sigma.Derivative(v.symbol)) }

// miss bounds ‖D_q f̂ + P_p u − u‖, for all values p and q of the parameters, with the images of some atoms added.
func (v variation) miss(ctx context.Context, f, u *piecewise.Function, atoms []atom, goal float64) (ball.Upper, error) {
	n, goal := v.forFloats(goal, f, u)
	density, tangent := ofFloats(n, f), ofFloats(n, u)
	return v.residual(ctx, n, []term{
		{order: 2, weight: func(*dynamics.Piece) *formula.Expr { return formula.Constant(v.ofNoise()) }, of: density},
		{order: 1, weight: v.ofMap, of: density},
		{of: tangent, atoms: atoms},
	}, tangent, goal)
}

// size returns bounds on ‖Dg‖ and on sup|Dg|, for any g with ‖g‖ ≤ 1. Only the mesh of f counts, and only for the effort.
func (v variation) size(ctx context.Context, f *piecewise.Function) (norm, sup ball.Upper, err error) {
	var speed mean.Function
	for _, p := range v.system.Pieces {
		speed = append(speed, dynamics.Part{Segment: &p.Segment, Formula: v.ofMap(p)})
	}
	_, tiles, err := mean.Integral(ctx, speed, f, roughly)
	ofMap, ofNoise := mean.Values(tiles).Mag(), v.ofNoise().Ball().Mag()
	switch {
	case err != nil || !ofMap.IsFinite():
		return norm, sup, errors.New("T is not proved to have a bounded derivative in the parameter")
	case !ofNoise.IsFinite():
		return norm, sup, errors.New("noise.sigma is not proved to be differentiable in the parameter")
	}
	return ofMap.Mul(v.norm(1)).Add(ofNoise.Mul(v.norm(2))), ofMap.Mul(v.sup(1)).Add(ofNoise.Mul(v.sup(2))), nil
}

// errorFor bounds ‖e‖, for an e with ‖e − Pe‖ ≤ residual whose integral is ±excess. The amplifier of noise needs no variation.
func (p Prover) errorFor(residual ball.Upper, excess ball.Ball) ball.Upper {
	return p.Amplifiers.Error(ball.Unbounded(), residual).Add(excess.Mag())
}
