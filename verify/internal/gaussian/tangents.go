package gaussian

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// A tangent u is a guess at the derivative of the stationary density in a parameter. With D = ∂P/∂p it nearly solves
// u − Pu = Df. This file bounds what it misses (Lemma O4), and uses that over ranges (Lemma O5).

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

// NarrowRanges narrows the means over ranges by Lemma O5: f_p is near f̂ + Σ t_i·u_i, where t is p less the centre.
func (p Prover) NarrowRanges(ctx context.Context, s *core.Stage) error {
	ranges := slices.SortedFunc(slices.Values(p.Problem.Ranges), func(a, b problem.Range) int { return strings.Compare(a.Name, b.Name) })
	if !p.applies() || len(ranges) == 0 || !s.Offers(tangentsTable) {
		return nil
	}
	work.Doing(ctx, "the change of the density over the ranges")
	f, tangents, err := readTangents(s, len(ranges))
	if err != nil {
		return err
	}
	box, goal := New(p.System, p.Problem.Noise), rangeGoal(ranges, tangents)
	residual, err := New(p.Centre, p.Problem.Centre.Noise).invariance(ctx, f, goal)
	if err != nil {
		return err
	}
	distance := mean.Distance{Sup: box.sup(0).Add(f.Sup), Mass: f.Mass.Sub(ball.Exact(1))}
	var drift, jumps ball.Upper
	for i, r := range ranges {
		v, u := variation{box, r.Value}, tangents[i]
		norm, _, err := v.size(ctx, f)
		if err != nil {
			return proof.Fail("gaussian-ranges", "%v %s", err, r.Name)
		}
		miss, err := v.miss(ctx, f, u, nil, goal/r.Radius.Float())
		if err != nil {
			return err
		}
		for _, piece := range v.movingJumps() {
			jumps = jumps.Add(piece.Hi.At.Length().Hi())
		}
		residual, drift = residual.Add(r.Radius.Mul(miss)), drift.Add(r.Radius.Mul(norm))
		distance.Sup, distance.Mass = distance.Sup.Add(r.Radius.Mul(u.Sup)), distance.Mass.Widen(r.Radius.Mul(u.Mass.Mag()))
	}
	distance.Norm = p.errorFor(residual.Add(jumps.Mul(f.Sup).Mul(drift.Add(ball.AtMost(2)))), distance.Mass)
	for _, m := range p.Means {
		total, err := mean.Near(ctx, m.Phi, f, distance, 0, true)
		for i := 0; i < len(ranges) && err == nil; i++ {
			var slope mean.Enclosure
			slope, err = mean.Near(ctx, m.Phi, tangents[i], mean.Distance{Sup: tangents[i].Sup}, slopeAim(total.Ball, ranges[i].Radius), true)
			total.Ball = total.Widen(ranges[i].Radius.Mul(slope.Mag()))
		}
		if err == nil {
			s.Narrow(m.Claim, formula.LimitsOf(total.Ball), draft.Of(draft.Ranges, total.Rad))
		}
	}
	return nil
}

// errorFor bounds ‖e‖, for an e with ‖e − Pe‖ ≤ residual whose integral is ±excess. The amplifier of noise needs no variation.
func (p Prover) errorFor(residual ball.Upper, excess ball.Ball) ball.Upper {
	return p.Amplifiers.Error(ball.Unbounded(), residual).Add(excess.Mag())
}
