package tails

import (
	"context"
	"fmt"
	"math/big"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/transfer"
	"github.com/ergocert/ergocert/verify/internal/variance"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Lemma J8. If φ holds the digit, then g = (φ − c)·f jumps at every cut, and is no piecewise polynomial. But Lg is smooth. So the
// witness starts one step later: it holds guesses g̃_1, g̃_2, … at Lg, L²g, …, and k̃ at their sum k, and σ² = Cov_0 + 2∫φk.

// ProveVariance is variance.Prover.Other. It takes the observables that hold the digit.
func (p *Prover) ProveVariance(ctx context.Context, s *core.Stage, o problem.Observable, c variance.Constants, rows []piecewise.Rows) (bool, error) {
	average, holdsDigit := p.ofDigit[o.Name]
	if !holdsDigit {
		return false, nil
	}
	name, lags := claims.Variance(o.Name), p.Problem.Statistics.Lags
	work.Doing(ctx, name)
	v := &varianceProver{Prover: p, centre: ball.Exact(average.Mid)}
	solution, chain, err := variance.Functions(rows, lags-1)
	if err != nil {
		return true, err
	}
	square, err := v.prepare(ctx, o, c)
	if err != nil {
		s.Record(core.Finding{Name: name}, err)
		return true, nil
	}
	// Cov_0 is the mean of (φ − c)², less (c − ∫φf)². That of φ° differs by at most the tail.
	first := square.Widen(average.Radius().Mul(average.Radius()))
	carried := v.Carried(ctx, v.centre, average.Radius(), p.Marginal.Error, variance.SizeOf(p.Density))
	residual, err := v.residual(ctx, chain[0], solution, carried.Float()/4)
	if err != nil {
		return true, err
	}
	delta := carried.Add(residual)
	causes := draft.Of(draft.DensityError, carried.Float()).And(draft.Residuals, residual.Float())
	record := func(name string, value ball.Ball, form formula.Limits) {
		s.Record(core.Finding{Name: name, Proved: formula.LimitsOf(value), Form: form, Budget: causes}, nil)
	}
	sum := v.pair(ctx, solution, v.Solution(delta, variance.SizeOf(solution)))
	cutOff := first.Widen(v.Tail(first.Hi()))
	whole := cutOff.Add(sum).Add(sum)
	if record(name, whole.Widen(v.Tail(whole.Hi())), formula.Limits{Lo: new(big.Rat)}); p.Found(name) == nil {
		return true, nil
	}
	if len(chain) > 1 {
		if residual, err = p.Residual(ctx, transfer.Chain(chain), delta.Float()/4); err != nil {
			return true, err
		}
		delta = delta.Add(residual)
	}
	for k, correlation := 0, first; k < lags && ctx.Err() == nil; k++ {
		if 0 < k && k <= len(chain) { // past the end of the chain its last member, 0, serves again
			correlation = v.pair(ctx, chain[k-1], delta).Widen(v.Tail(cutOff.Hi()))
		}
		if name := claims.Correlation(o.Name, k); !s.Withholds(name) {
			record(name, correlation, formula.Limits{})
		}
	}
	return true, nil
}

// varianceProver holds what is proved about one observable on the way.
type varianceProver struct {
	*Prover
	*variance.Bounds
	phi    function
	centre ball.Ball // c; its radius is 0
}

// prepare surveys φ, and returns the mean of (φ − c)².
func (v *varianceProver) prepare(ctx context.Context, o problem.Observable, c variance.Constants) (square ball.Ball, err error) {
	if v.phi, err = v.Map.observable(ctx, o, asTerms); err != nil {
		return square, err
	}
	var rest variance.Rest
	for _, t := range v.Map.Tails {
		if !t.survey(ctx, v.phi.on(t), &rest) {
			return square, fmt.Errorf("for x in %s, where the branches pile up, the observable is not proved to grow as slowly as Lemma J8 asks. "+
				"At the distance u from that point it may grow like u^(-1/4), and the digit like u^(-5/2)", t.Place(t.Hull()))
		}
	}
	if v.Bounds, err = c.BoundsWith(ctx, v.phi.parts, rest); err != nil {
		return square, err
	}
	squared := problem.Observable{}
	for branch := range v.Problem.Branches {
		centred := formula.Sub(o.On(branch), formula.Constant(exact.FromFloat(v.centre.Mid)))
		squared.ByBranch = append(squared.ByBranch, formula.Pow(centred, exact.Int(2)))
	}
	phi, err := v.Map.observable(ctx, squared, asParts)
	if err != nil {
		return square, fmt.Errorf("the square of the observable: %w", err)
	}
	found, err := phi.mean(ctx, &v.Marginal, v.Density, 0)
	return found.Ball, err
}

// pair is the Pair of docs/mathematics/variance.md.
func (v *varianceProver) pair(ctx context.Context, stored *piecewise.Function, distance ball.Upper) ball.Ball {
	pairing := v.Pairing(ctx, v.centre, distance, variance.SizeOf(stored))
	integral, _, err := v.phi.integral(ctx, stored, meanTolerance(pairing, 0))
	if err != nil {
		return ball.Undefined()
	}
	return integral.Sub(v.centre.Mul(stored.Mass)).Widen(pairing)
}

// The growth that Lemma J8 allows at the distance u: u^(−1/4) for A·B, u⁻⁴ for A′·B, and u^(−7/2) for S′.
var valueGrowth, slopeGrowth, digitGrowth = exact.FromRat(big.NewRat(1, 4)), exact.Int(4), exact.FromRat(big.NewRat(7, 2))

// survey adds a tail to the survey of φ°, and reports whether all is finite.
func (t *Tail) survey(ctx context.Context, terms []term, rest *variance.Rest) bool {
	var layers []dynamics.Span
	for u := variance.CutOff; u < t.length.Hi; u *= 2 {
		layers = append(layers, dynamics.Span{Lo: u, Hi: min(2*u, t.length.Hi)})
	}
	values, two, damping := make([]ball.Ball, len(layers)), ball.AtMost(2), ball.Exact(variance.CutOff).Pow(valueGrowth.Ball())
	crowding, crowdingNear := t.onLayers(t.S.DX(), layers, digitGrowth)
	for _, term := range terms {
		c, turning, regular := variance.Regular(ctx, term.c)
		if !regular || work.Spend(ctx, surveyCost(term, len(layers))) != nil {
			return false
		}
		a, b := term.product[ofDistance], term.product[ofDigit]
		sizes, sizeNear := t.onLayers(t.inDistance(a, b), layers, valueGrowth)
		slopes, slopeNear := t.onLayers(t.inDistance(a.DX(), b), layers, slopeGrowth)
		for i, u := range layers {
			branches := crowding[i].Mag().Mul(u.Length().Hi()).Add(two)
			values[i] = values[i].Add(sizes[i].Mul(c))
			rest.Variation = rest.Variation.Add(branches.Mul(sizes[i].Mag()).Mul(turning)).Add(slopes[i].Mul(c).Mul(u.Length()).Mag())
		}
		steep := crowdingNear.Add(two).Mul(sizeNear).Mul(turning).Add(slopeNear.Mul(c.Mag()))
		rest.Size = rest.Size.Add(sizeNear.Mul(c.Mag()).Div(damping.Lo()).Max(steep))
	}
	rest.Tiles = append(rest.Tiles, mean.Tile{Length: ball.AtMost(variance.CutOff)})
	for i, u := range layers {
		rest.Tiles = append(rest.Tiles, mean.Tile{Length: u.Length().Hi(), Values: values[i]})
	}
	rest.Variation = rest.Variation.Add(mean.Values(rest.Tiles).Mag())
	return len(layers) > 0 && rest.Variation.Add(rest.Size).IsFinite()
}

// onLayers encloses a formula in u and y on each layer, and bounds it times u^growth nearer than u₀.
func (t *Tail) onLayers(e *formula.Expr, layers []dynamics.Span, growth exact.Number) (values []ball.Ball, near ball.Upper) {
	whole := germ(e, t.length.Hi)
	for _, u := range layers {
		found := e.Ball(u.Ball(), anyPhase)
		if !found.IsFinite() {
			found = whole.Range(u.Lo, u.Hi)
		}
		values = append(values, found)
	}
	return values, germ(e, variance.CutOff).Damped(growth, variance.CutOff).Mag()
}
