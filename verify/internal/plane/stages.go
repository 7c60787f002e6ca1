package plane

import (
	"context"
	"fmt"
	"slices"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// The limits on the witnesses of the stages cells, ulam and iterate, whose proofs follow docs/mathematics/plane.md.
const (
	maxSide    = 1 << 22
	maxCells   = 1 << 25
	maxEntries = 1 << 27
	maxIterate = 16
	maxSteps   = 1000
)

// Prover holds what the stages of the plane have proved so far.
type Prover struct {
	*core.Proved
	stepMasses []float64 // of the Ulam density, if the run has one
	cells      *Cells
	matrix     *Matrix
	means      fibreMeans
}

// ProveStepDensity bounds the distance of the stored step density from f (Lemma D8), for a problem with grid.density.
func (v *Prover) ProveStepDensity(ctx context.Context, s *core.Stage) error {
	cells := v.Problem.Grid.Density
	if cells == 0 {
		return nil
	}
	work.Doing(ctx, "the step density")
	masses := core.Column(s, s.Table("step_density", cells).Floats, "mass")
	if len(masses) != cells || slices.Min(masses) < 0 {
		s.Fail("step-density", "the Ulam density must have a mass ≥ 0 for each of the %d cells of grid.density", cells)
	}
	if s.Err() != nil {
		return s.Err()
	}
	v.stepMasses = masses
	distance, err := v.Density.StepDistance(ctx, masses)
	s.Bound(claims.StepDensityError, distance.Add(v.Marginal.Error), fmt.Sprintf(" on %d cells", cells),
		draft.Of(draft.StepDistance, distance.Float()).And(draft.DensityError, v.Marginal.Error.Float())...)
	return err
}

// ProveCells proves that F maps the cell set into itself, so that the set holds the attractor (Lemma Q1).
func (v *Prover) ProveCells(ctx context.Context, s *core.Stage) (err error) {
	work.Doing(ctx, "the cell set")
	columns, rows := s.Setting("columns", maxSide, v.Problem.Grid.X), s.Setting("rows", maxSide, v.Problem.Grid.Y)
	table := s.Table("cells", maxCells)
	inColumn, inRow := core.Column(s, table.Ints, "column"), core.Column(s, table.Ints, "row")
	if s.Err() != nil {
		return s.Err()
	}
	if v.cells, err = NewCells(proof.Grid(columns), proof.Grid(rows), inColumn, inRow); err != nil {
		return err
	}
	if err := v.cells.ProveInvariant(ctx, v.System); err != nil {
		return err
	}
	count := formula.LimitsOf(ball.Exact(float64(len(inRow))))
	s.Record(core.Finding{Name: claims.CellCount, Proved: count, Detail: fmt.Sprintf(", on the %d × %d grid", columns, rows)}, nil)
	return nil
}

// ProveUlam bounds the distance of each row of the stored matrix from the exact one (Lemmas Q2 and Q3).
func (v *Prover) ProveUlam(ctx context.Context, s *core.Stage) (err error) {
	work.Doing(ctx, "the Ulam matrix")
	iterate := s.Setting("iterate", maxIterate, max(v.Problem.Grid.Iterate, 1))
	table := s.Table("matrix", maxEntries)
	source, target, probability := core.Column(s, table.Ints, "source"), core.Column(s, table.Ints, "target"), core.Column(s, table.Floats, "probability")
	bounds := core.Column(s, s.Table("rows", maxCells).Floats, "error")
	if s.Err() != nil {
		return s.Err()
	}
	if v.matrix, err = NewMatrix(v.cells, source, target, probability); err != nil {
		return err
	}
	weighted, err := v.matrix.ProveRows(ctx, v.System, iterate, bounds, v.Density.Integral)
	if err != nil {
		return err
	}
	s.Bound(claims.RowError, weighted, fmt.Sprintf(", for F^%d", iterate))
	return nil
}

// ProveIterate bounds the rounding in the stored measure μ̃, and its distance from μ (Lemmas Q4 to Q6).
func (v *Prover) ProveIterate(ctx context.Context, s *core.Stage) error {
	work.Doing(ctx, "the measure on the cells")
	steps := s.Setting("steps", maxSteps, v.Problem.Grid.Steps)
	table := s.Table("measure", maxCells)
	startMasses, masses := core.Column(s, table.Floats, "start"), core.Column(s, table.Floats, "mass")
	if s.Err() != nil {
		return s.Err()
	}
	start, err := NewMeasure(v.cells, "start", startMasses)
	if err != nil {
		return err
	}
	final, err := NewMeasure(v.cells, "mass", masses)
	if err != nil {
		return err
	}
	if err := v.proveStart(start); err != nil {
		return err
	}
	rounding, err := v.matrix.RoundingError(ctx, start, final, steps)
	if err != nil {
		return err
	}
	s.Bound(claims.RoundingError, rounding, fmt.Sprintf(", %d in all", steps))

	alongFibres := v.System.Frame.Y.Length.Ball().Hi().Mul
	marginal := Marginal{Error: v.Marginal.Error, StepDistance: v.Density.StepDistance}
	verticalAim, wassersteinAim := s.Aim(claims.VerticalError), s.Aim(claims.WassersteinError)
	d, err := final.Distances(ctx, v.System, marginal, func(vertical, wasserstein ball.Upper) bool {
		return alongFibres(vertical).Below(verticalAim) && wasserstein.Below(wassersteinAim)
	})
	if err != nil {
		return err
	}
	s.Bound(claims.VerticalError, alongFibres(d.Vertical), "")
	s.Bound(claims.WassersteinError, d.Wasserstein, "", d.Budget...)
	v.means = fibreMeans{final, v.System, d.Vertical, v.Marginal.Variation}
	return nil
}

// ProveMeans encloses the mean of each function of y, from μ̃ and its distance from μ (Lemma M2). A run that lacks a stage of
// the plane withholds its claims, if the problem asks for them: over ranges it may, and otherwise it must.
func (v *Prover) ProveMeans(ctx context.Context, s *core.Stage) error {
	for _, name := range []string{claims.CellCount, claims.RowError, claims.RoundingError, claims.VerticalError, claims.WassersteinError} {
		if v.Box != nil {
			s.Withholds(name)
		} else if v.Problem.NeedsPlane() && v.Found(name) == nil && !s.WithholdsFrom(3, name) {
			return proof.Fail("stages", "the problem needs the claim %s, and the run neither has its stage nor withholds it", name)
		}
	}
	if v.Found(claims.VerticalError) == nil {
		return nil
	}
	return v.ProveAcross(ctx, s, v.means.across)
}

// proveStart compares the start with the column measure of f̃, or of the Ulam density if the run has one.
func (v *Prover) proveStart(start *Measure) error {
	if v.stepMasses == nil {
		return start.ProveStart(v.Density.Integral)
	}
	return start.ProveStart(StepMass(v.stepMasses))
}
