// Package dimension is the last stage: the means of the observables, the Lyapunov exponents and the
// dimension. The proofs are in docs/mathematics/dimension.md.
package dimension

import (
	"context"
	"fmt"
	"strconv"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/correlation"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/mean"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// The length of the orbit for the correlation dimension: the paper's when the problem sets a fine grid of
// the square, and otherwise one that costs little beside the proof.
const longOrbit, shortOrbit = 1 << 21, 1 << 18

func expansion(p *dynamics.Piece) *formula.Expr   { return formula.Log(formula.Abs(p.DT)) }
func contraction(p *dynamics.Piece) *formula.Expr { return formula.Log(formula.Abs(p.GY)) }

// Run states the claims of the stage.
func Run(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	if len(in.Problem.Ranges) > 0 {
		return runOverRanges(ctx, in)
	}
	out, err := inFloats(ctx, in)
	if err != nil {
		return nil, err
	}
	return out, addDigits(ctx, in, out)
}

func inFloats(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	measure, err := loadMeasure(in)
	if err != nil {
		return nil, err
	}
	out := &stage.Output{
		Claims:  map[string]certificates.Claim{},
		Remarks: certificates.Remarks{Budgets: map[string][]certificates.BudgetTerm{}},
	}
	progress := in.Progress("means", len(in.Problem.Observables)+2)
	defer progress.Done()
	averages := map[string]average{}
	claim := func(name string, phi mean.Function, bounds interval.Interval) (average, error) {
		defer progress.Add(1)
		result, err := measure.average(ctx, phi)
		if err != nil {
			return average{}, fmt.Errorf("cannot enclose %s: %w", name, err)
		}
		result.bounds = bounds
		averages[name] = result
		result.state(name, out)
		return result, nil
	}
	for _, observable := range in.Problem.Observables {
		if _, err := claim(claims.Observable(observable.Name), in.System.Observables[observable.Name], observable.Formula.Bounds()); err != nil {
			return nil, err
		}
	}
	if err := addStatistics(ctx, in, out); err != nil {
		return nil, err
	}
	unstable, err := claim(claims.UnstableExponent, in.System.OnPieces(expansion), unbounded)
	if err != nil || !in.System.HasFibre() {
		return out, err
	}
	if _, err := claim(claims.StableExponent, in.System.OnPieces(contraction), unbounded); err != nil {
		return nil, err
	}
	if err := addWeights(ctx, in, measure, averages, out); err != nil {
		return nil, err
	}
	if err := addDimension(ctx, in.System, measure, unstable, averages[claims.StableExponent], out); err != nil {
		return nil, err
	}
	return out, addCorrelation(ctx, in, out)
}

// addDimension claims the dimension (Theorem M3, Lemma M4), or withholds it with the reason.
func addDimension(ctx context.Context, system *dynamics.System, m *measure, unstable, stable average, out *stage.Output) error {
	chiU, chiS := unstable.enclosure(), stable.enclosure()
	fibre, reason := obstacle(system, stable.fibreSlope)
	if reason == "" && !(chiU.Lo > 0 && chiS.Hi < 0) {
		reason = "the enclosures of the Lyapunov exponents are too wide to show their signs; ask for a better accuracy"
	}
	if reason != "" {
		out.Withheld = map[string]string{claims.Dimension: reason}
		return nil
	}
	if fibre != dynamics.Unit {
		out.Format, out.Tables = 2, append(out.Tables, fibreTable(fibre))
	}
	tau := chiU.Mid() / -chiS.Mid()
	balance, err := m.average(ctx, system.OnPieces(func(p *dynamics.Piece) *formula.Expr {
		return formula.Add(expansion(p), formula.Mul(formula.Constant(exact.FromFloat(tau)), contraction(p).AtY(exact.FromFloat(0.5))))
	}))
	if err != nil {
		return fmt.Errorf("cannot enclose the dimension: %w", err)
	}
	balance.fibre.Stored, balance.fibre.Error = stable.fibre.Stored.Scale(tau), interval.MulUp(stable.fibre.Error, tau)
	balance.weights = stable.weights
	dimension, _ := interval.Intersect(balance.enclosure().Div(chiS.Neg()).Shift(tau), chiU.Div(chiS.Neg()))
	// The two sides round differently, so the claim leaves a few ulps of room.
	out.Claims[claims.Dimension] = stage.Enclosure(dimension.Shift(1).Widen(4e-15))
	out.Remarks.Budgets[claims.Dimension] = balance.budget(1 / chiS.Mig())
	return nil
}

func addCorrelation(ctx context.Context, in *stage.Input, out *stage.Output) error {
	points := shortOrbit
	if in.Problem.Grid.X >= 1<<12 {
		points = longOrbit
	}
	progress := in.Progress("correlation sums", 1)
	defer progress.Done()
	result, err := correlation.Estimate(ctx, in.System, points)
	if err != nil {
		return err
	}
	out.Remarks.Estimates = map[string]string{
		"correlation_dimension": strconv.FormatFloat(result.Dimension, 'f', 4, 64),
		"correlation_points":    strconv.Itoa(points),
	}
	out.Tables = append(out.Tables, result.Table)
	return nil
}
