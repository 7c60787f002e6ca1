// Package comparison recomputes the published figures by the paper's own formulas, in interval
// arithmetic, and sets our claims beside them. The formulas and the verdicts are in docs/comparison.md.
package comparison

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/pelletier/go-toml/v2"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/data"
	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/stages/internal/stage"
	"github.com/ergocert/ergocert/stages/measure/internal/mixing"
	"github.com/ergocert/ergocert/stages/measure/internal/ulam1d"
)

// experiment holds the paper's quantities, in its letters, as they are recomputed.
type experiment struct {
	table
	paper    *problem.Problem
	system   *dynamics.System
	branches []branch

	lambdaOne, bPrime, b interval.Interval // of the Lasota-Yorke inequality
	stability            interval.Interval // the bound on ‖f − f_ξ‖
	fine                 steps             // f_ξ
}

// Rows returns the comparison and the published figures, or nothing if p is not the paper's map. The rows
// that need the paper's grids appear only if p has them.
func Rows(ctx context.Context, p *problem.Problem, system *dynamics.System, run *certificates.Run, verified map[string]certificates.Claim) ([]publication.Row, map[string]string, error) {
	e := &experiment{table: table{verified: verified}, system: system}
	if err := e.load(); err != nil || !slices.EqualFunc(p.Branches, e.paper.Branches, sameBranch) {
		return nil, nil, err
	}
	e.branches = branchesOf(system, e.paper.Grid.Iterate)
	e.lasotaYorke()
	dimension := interval.Undefined()
	if p.Grid == e.paper.Grid {
		if err := e.oneDimension(ctx, run); err != nil {
			return nil, nil, err
		}
		if err := e.twoDimensions(ctx, run); err != nil {
			return nil, nil, err
		}
		dimension = e.dimensionEstimate()
	}
	e.dimension(dimension)
	if p.Grid == e.paper.Grid {
		last, _ := run.Certificate(certificates.Dimension)
		e.correlation(last.Remarks.Estimates["correlation_dimension"])
	}
	return e.rows, e.Figures, nil
}

func (e *experiment) load() error {
	figures, errFigures := data.Files.ReadFile("published.toml")
	text, errText := data.Files.ReadFile("lorenz.toml")
	paper, errPaper := problem.Parse("lorenz.toml", text, nil)
	e.paper = paper
	return errors.Join(errFigures, errText, errPaper, toml.Unmarshal(figures, &e.table))
}

func sameBranch(a, b problem.Branch) bool {
	return a.G != nil && !a.Mod1 && formula.Same(formula.Constant(a.Hi), formula.Constant(b.Hi)) && formula.Same(a.T, b.T) && formula.Same(a.G, b.G)
}

func (e *experiment) lasotaYorke() {
	level := number(e.Choices["distortion_level"])
	shortest, distortion := interval.Point(1), 0.0
	for _, b := range e.branches {
		if length := b.hi.Sub(b.lo); length.Lo < shortest.Lo {
			shortest = interval.Interval{Lo: length.Lo, Hi: min(length.Hi, shortest.Hi)}
		}
		distortion = interval.AddUp(distortion, b.distortionAbove(interval.Hull(b.lo, b.hi), level.Lo))
	}
	spacing, halfIntegral := interval.Point(2).Div(shortest), upTo(distortion).Scale(0.5)
	weight := supremum(e.branches, 0, 1e-6, func(d derivatives) interval.Interval { return d.weight })
	e.lambdaOne, e.bPrime = halfIntegral.Add(weight.Scale(2)), spacing.Add(level)
	e.b = e.bPrime.Div(interval.Point(1).Sub(e.lambdaOne))

	e.bound("branch_length", "2/(shortest branch of T⁴)", `$2/\min|d_{i+1}-d_i|$`, spacing, "")
	e.bound("weight", "sup 1/|(T⁴)′|", `$\sup 1/|(T^4)'|$`, weight, "")
	e.bound("distortion", "½∫|T″/T′²| over I₃₀", `$\frac12\int_{I_{30}}|T''/(T')^2|$`, halfIntegral, "")
	e.bound("lambda_one", "λ₁", `$\lambda_1$`, e.lambdaOne, "")
	e.bound("b_prime", "B′", `$B'$`, e.bPrime, "")
	e.bound("b", "B, a bound on Var f", `$B\ge\mathrm{Var}\,f$`, e.b, claims.DensityVariation)
}

func (e *experiment) oneDimension(ctx context.Context, run *certificates.Run) error {
	n, cells := e.paper.Grid.Iterate, e.paper.Grid.Density
	stored, err := run.Table(certificates.Measure, density.StepTableName)
	if err != nil {
		return err
	}
	if e.fine, err = stored.Floats("mass"); err != nil {
		return err
	}
	matrix, err := ulam1d.Assemble(ctx, e.system, n, cells)
	if err != nil {
		return err
	}
	bound, err := mixing.Prove(ctx, e.system)
	if err != nil {
		return err
	}
	diameter := number(e.Choices["simplex_diameter"])
	e.bound("entry_error", "error of a matrix entry", "error of a matrix entry", upTo(matrix.EntryError()), "")
	e.bound("contraction_steps", "N", "$N$", upTo(stepsToContract(bound, n, cells, 0.5)), "")
	e.bound("simplex_steps", "steps to shrink the simplex", "steps to shrink the simplex", upTo(stepsToContract(bound, n, cells, diameter.Lo/2)), "")

	// The paper's formula, with its N, N_ε and entry error, and the recomputed B.
	e.stability = upTo(number(e.Figures["contraction_steps"]).Mul(e.b).Scale(2 / float64(cells)).
		Add(number(e.Choices["approximate_steps"]).Mul(number(e.Figures["entry_error"])).Scale(float64(2 * cells))).Add(diameter).Hi)
	e.bound("step_error", "‖f − f_ξ‖₁", `$\|f-f_\xi\|_1$`, e.stability, claims.StepDensityError)
	return nil
}

// coarseDistance bounds ‖f − f_δ‖, from the verified density.
func (e *experiment) coarseDistance(ctx context.Context, run *certificates.Run, coarse steps) (float64, error) {
	stored, err := run.Table(certificates.Measure, density.TableName)
	if err != nil {
		return 0, err
	}
	best, err := density.FromTable(stored)
	if err != nil {
		return 0, err
	}
	distance, errDistance := best.StepDistance(ctx, coarse)
	epsilon, errClaim := stage.Interval(e.verified, claims.DensityError)
	return interval.AddUp(distance, epsilon.Hi), errors.Join(errDistance, errClaim)
}

func (e *experiment) twoDimensions(ctx context.Context, run *certificates.Run) error {
	g, coarse := e.paper.Grid, e.fine.coarsen(e.paper.Grid.X)
	xi, delta, deltaPrime := 1/float64(g.Density), 1/float64(g.X), 1/float64(g.Y)
	fineNorm, coarseNorm := e.fine.norm(), coarse.norm()
	coarsening := upTo(fineNorm.Scale(delta).Hi)
	e.bound("fine_norm", "‖f_ξ‖_BV", `$\|f_\xi\|_{BV}$`, upTo(fineNorm.Hi), "")
	e.bound("coarse_norm", "‖f_δ‖_BV", `$\|f_\delta\|_{BV}$`, upTo(coarseNorm.Hi), "")
	e.bound("coarsening", "‖f_ξ − f_δ‖₁", `$\|f_\xi-f_\delta\|_1$`, coarsening, "")

	lambda := supremum(e.branches, 0, 1e-4, func(d derivatives) interval.Interval { return d.gy.Abs() })
	lipschitz := supremum(e.branches, xi, 1e-5, func(d derivatives) interval.Interval {
		across, along := interval.Point(1).Div(d.weight), d.gx.Abs().Add(d.gy.Abs())
		return interval.Interval{Lo: across.Lo, Hi: math.Max(across.Hi, along.Hi)}
	})
	badMass := 0.0
	for _, b := range e.branches {
		if b.lo.Lo > 0 {
			badMass = interval.AddUp(badMass, coarse.massNear(b.lo, xi))
		}
	}
	e.bound("contraction", "λ of F⁴", `$\lambda$ of $F^4$`, lambda, "")
	e.bound("contraction_cubed", "λ³", `$\lambda^3$`, lambda.PowInt(3), "")
	e.bound("bad_mass", "l", "$l$", upTo(badMass), "")
	e.bound("lipschitz", "L̄", `$\bar L$`, lipschitz, "")

	distance, err := e.coarseDistance(ctx, run, coarse)
	if err != nil {
		return err
	}
	residual := upTo(e.lambdaOne.Scale(2).Shift(1).Mul(coarseNorm).Add(e.bPrime).Scale(xi).Shift(2 * distance).Hi)
	e.bound("marginal_residual", "‖Lf_δ − f_δ‖₁", `$\|L_Tf_\delta-f_\delta\|_1$`, residual, "")
	e.bound("cells", "cells", "cells", upTo(float64(coverSize(e.branches, grid.Grid(g.X), grid.Grid(g.Y)))), claims.CellCount)

	convergence := upTo(e.stability.Add(coarsening).Add(lambda.PowInt(g.Steps)).Hi)
	discretisation := interval.Point(2 * deltaPrime).Scale(float64(g.Steps)).Div(interval.Point(1).Sub(lambda)).Shift(delta)
	for i := 1; i < g.Steps; i++ {
		discretisation = upTo(discretisation.Add(lambda.PowInt(g.Steps - i)).Add(residual).Hi)
	}
	e.bound("convergence", "W(μ, L³μ₀)", `$W(\mu,L^3\mu_0)$`, convergence, "")
	e.bound("discretisation", "W(L³μ₀, L_δ³μ₀)", `$W(L^3\mu_0,L_\delta^3\mu_0)$`, discretisation, "")
	e.bound("wasserstein", "W(μ, computed measure)", `$W(\mu,L_\delta^3\mu_0)$`, convergence.Add(discretisation), claims.WassersteinError)
	return nil
}

// dimensionEstimate is the paper's 1 + (log αθ + (α − 1)·I)/(−β·I), with I its enclosure of ∫log|x − ½| f.
func (e *experiment) dimensionEstimate() interval.Interval {
	parameter := func(name string) interval.Interval { return e.paper.Parameters[name].Enclosure() }
	alpha, beta := parameter("alpha"), parameter("beta")
	mean := e.fine.logMean(interval.Point(e.stability.Hi), interval.Point(e.b.Hi))
	return interval.Point(1).Sub(alpha).Sub(alpha.Mul(parameter("theta")).Log().Div(mean)).Div(beta).Shift(1)
}
