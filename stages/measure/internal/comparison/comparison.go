// Package comparison recomputes the published figures by the paper's own formulas, in interval arithmetic.
// docs/comparison.md has the formulas.
package comparison

import (
	"context"
	"errors"
	"math"
	"math/big"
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
)

// experiment holds the paper's quantities, in its letters, as they are recomputed.
type experiment struct {
	Figures, Choices map[string]string // from published.toml

	verified   map[string]certificates.Claim
	recomputed map[string]publication.Range
	paper      *problem.Problem
	manyDigits float64 // the accuracy of lorenz-digits.toml
	system     *dynamics.System
	branches   []branch

	lambdaOne, bPrime, b interval.Interval // of the Lasota-Yorke inequality
	stability            interval.Interval // the bound on ‖f − f_ξ‖
	fine                 steps             // f_ξ
}

// Recompute returns nil if p is not the paper's map. It recomputes the figures that need the paper's grids only if p
// has them, and takes seconds over the fine matrix only if p asks for the digits of lorenz-digits.toml.
func Recompute(ctx context.Context, p *problem.Problem, system *dynamics.System, run *certificates.Run, verified map[string]certificates.Claim) (*publication.Comparison, error) {
	e := &experiment{verified: verified, recomputed: map[string]publication.Range{}, system: system}
	if err := e.load(); err != nil || !slices.EqualFunc(p.Branches, e.paper.Branches, sameBranch) {
		return nil, err
	}
	e.branches = branchesOf(system, e.paper.Grid.Iterate)
	e.lasotaYorke()
	var err error
	switch {
	case p.Accuracy <= e.manyDigits:
		err = e.matrixThoroughly(ctx)
	case p.Grid == e.paper.Grid:
		err = e.matrixQuickly(ctx)
	}
	if err != nil {
		return nil, err
	}
	if p.Grid == e.paper.Grid {
		if err := e.oneDimension(run); err != nil {
			return nil, err
		}
		if err := e.twoDimensions(ctx, run); err != nil {
			return nil, err
		}
		e.record("dimension", e.dimensionEstimate())
	}
	return &publication.Comparison{Published: e.Figures, Recomputed: e.recomputed}, nil
}

// record keeps an enclosure of the quantity that the published figure of that key speaks of.
func (e *experiment) record(key string, x interval.Interval) {
	e.recomputed[key] = publication.Range{Lo: x.Lo, Hi: x.Hi}
}

func number(decimal string) interval.Interval {
	r, _ := new(big.Rat).SetString(decimal)
	return interval.FromRat(r)
}

// upTo is an upper bound of a non-negative quantity, as an enclosure.
func upTo(hi float64) interval.Interval { return interval.Interval{Hi: hi} }

func (e *experiment) load() error {
	figures, errFigures := data.Files.ReadFile("published.toml")
	paper, errPaper := parseExample("lorenz")
	digits, errDigits := parseExample("lorenz-digits")
	if err := errors.Join(errFigures, errPaper, errDigits); err != nil {
		return err
	}
	e.paper, e.manyDigits = paper, digits.Accuracy
	return toml.Unmarshal(figures, e)
}

func parseExample(name string) (*problem.Problem, error) {
	text, err := data.Example(name)
	if err != nil {
		return nil, err
	}
	return problem.Parse(name+".toml", text, nil)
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

	e.record("branch_length", spacing)
	e.record("weight", weight)
	e.record("distortion", halfIntegral)
	e.record("lambda_one", e.lambdaOne)
	e.record("b_prime", e.bPrime)
	e.record("b", e.b)
}

func (e *experiment) oneDimension(run *certificates.Run) error {
	cells := e.paper.Grid.Density
	stored, err := run.Table(certificates.Measure, density.StepTableName)
	if err != nil {
		return err
	}
	if e.fine, err = stored.Floats("mass"); err != nil {
		return err
	}
	diameter := number(e.Choices["simplex_diameter"])

	// The paper's formula, with its N, N_ε and entry error, and the recomputed B.
	e.stability = upTo(number(e.Figures["contraction_steps"]).Mul(e.b).Scale(2 / float64(cells)).
		Add(number(e.Choices["approximate_steps"]).Mul(number(e.Figures["entry_error"])).Scale(float64(2 * cells))).Add(diameter).Hi)
	e.record("step_error", e.stability)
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
	epsilon, errClaim := stage.Interval(e.verified, claims.OfFloats(claims.DensityError, e.verified))
	return interval.AddUp(distance, epsilon.Hi), errors.Join(errDistance, errClaim)
}

func (e *experiment) twoDimensions(ctx context.Context, run *certificates.Run) error {
	g, coarse := e.paper.Grid, e.fine.coarsen(e.paper.Grid.X)
	xi, delta, deltaPrime := 1/float64(g.Density), 1/float64(g.X), 1/float64(g.Y)
	fineNorm, coarseNorm := e.fine.norm(), coarse.norm()
	coarsening := upTo(fineNorm.Scale(delta).Hi)
	e.record("fine_norm", upTo(fineNorm.Hi))
	e.record("coarse_norm", upTo(coarseNorm.Hi))
	e.record("coarsening", coarsening)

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
	e.record("contraction", lambda)
	e.record("contraction_cubed", lambda.PowInt(3))
	e.record("bad_mass", upTo(badMass))
	e.record("lipschitz", lipschitz)

	distance, err := e.coarseDistance(ctx, run, coarse)
	if err != nil {
		return err
	}
	residual := upTo(e.lambdaOne.Scale(2).Shift(1).Mul(coarseNorm).Add(e.bPrime).Scale(xi).Shift(2 * distance).Hi)
	e.record("marginal_residual", residual)
	cells, err := coverSize(ctx, e.branches, grid.Grid(g.X), grid.Grid(g.Y))
	if err != nil {
		return err
	}
	e.record("cells", upTo(float64(cells)))

	convergence := upTo(e.stability.Add(coarsening).Add(lambda.PowInt(g.Steps)).Hi)
	discretisation := interval.Point(2 * deltaPrime).Scale(float64(g.Steps)).Div(interval.Point(1).Sub(lambda)).Shift(delta)
	for i := 1; i < g.Steps; i++ {
		discretisation = upTo(discretisation.Add(lambda.PowInt(g.Steps - i)).Add(residual).Hi)
	}
	e.record("convergence", convergence)
	e.record("discretisation", discretisation)
	e.record("wasserstein", convergence.Add(discretisation))
	return nil
}

// dimensionEstimate is the paper's 1 + (log αθ + (α − 1)·I)/(−β·I), with I its enclosure of ∫log|x − ½| f.
func (e *experiment) dimensionEstimate() interval.Interval {
	parameter := func(name string) interval.Interval { return e.paper.Parameters[name].Enclosure() }
	alpha, beta := parameter("alpha"), parameter("beta")
	mean := e.fine.logMean(interval.Point(e.stability.Hi), interval.Point(e.b.Hi))
	return interval.Point(1).Sub(alpha).Sub(alpha.Mul(parameter("theta")).Log().Div(mean)).Div(beta).Shift(1)
}
