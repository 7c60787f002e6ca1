package verify

import (
	"context"
	"fmt"

	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/plane"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

// The limits on the witnesses of the stages cells, ulam and iterate, whose proofs follow docs/mathematics/plane.md.
const (
	maxSide    = 1 << 22
	maxCells   = 1 << 25
	maxEntries = 1 << 27
	maxIterate = 16
	maxSteps   = 1000
)

func (v *verifier) proveCells(ctx context.Context, s *stage) (err error) {
	columns, rows := s.setting("columns", maxSide, v.problem.Grid.X), s.setting("rows", maxSide, v.problem.Grid.Y)
	table := s.table("cells", maxCells)
	inColumn, inRow := column(s, table.Ints, "column"), column(s, table.Ints, "row")
	if s.err != nil {
		return s.err
	}
	if v.cells, err = plane.NewCells(proof.Grid(columns), proof.Grid(rows), inColumn, inRow); err != nil {
		return err
	}
	if err := v.cells.ProveInvariant(ctx, v.measure.System); err != nil {
		return err
	}
	s.claim("cells.count", float64(len(inRow)), float64(len(inRow)),
		fmt.Sprintf("the size of a set of cells of the %d × %d grid that contains the attractor, and that F maps into itself", columns, rows))
	return nil
}

func (v *verifier) proveUlam(ctx context.Context, s *stage) (err error) {
	iterate := s.setting("iterate", maxIterate, max(v.problem.Grid.Iterate, 1))
	table := s.table("matrix", maxEntries)
	source, target, probability := column(s, table.Ints, "source"), column(s, table.Ints, "target"), column(s, table.Floats, "probability")
	bounds := column(s, s.table("rows", maxCells).Floats, "error")
	if s.err != nil {
		return s.err
	}
	if v.matrix, err = plane.NewMatrix(v.cells, source, target, probability); err != nil {
		return err
	}
	weighted, err := v.matrix.ProveRows(ctx, v.measure.System, iterate, bounds, v.density.Integral)
	if err != nil {
		return err
	}
	s.bound("ulam.row_error", weighted,
		fmt.Sprintf("the L¹ distance of the stored rows from those of the Ulam matrix of F^%d, weighted by the starting measure", iterate))
	return nil
}

func (v *verifier) proveIterate(ctx context.Context, s *stage) error {
	steps := s.setting("steps", maxSteps, v.problem.Grid.Steps)
	table := s.table("measure", maxCells)
	startMasses, masses := column(s, table.Floats, "start"), column(s, table.Floats, "mass")
	if s.err != nil {
		return s.err
	}
	start, err := plane.NewMeasure(v.cells, "start", startMasses)
	if err != nil {
		return err
	}
	final, err := plane.NewMeasure(v.cells, "mass", masses)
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
	s.bound("measure.rounding_error", rounding, fmt.Sprintf("the L¹ distance of the stored masses from the stored start after %d exact products with the stored matrix", steps))

	marginal := plane.Marginal{Error: v.measure.Marginal.Error, StepDistance: v.density.StepDistance}
	vertical, wasserstein, err := final.Distances(ctx, v.measure.System, marginal, func(vertical, wasserstein float64) bool {
		return vertical < s.hint("measure.vertical_error") && wasserstein < s.hint("measure.wasserstein_error")
	})
	if err != nil {
		return err
	}
	s.bound("measure.vertical_error", vertical, "the distance along the fibres of the stored measure from the physical measure μ")
	s.bound("measure.wasserstein_error", wasserstein, "the Wasserstein distance of the stored measure from μ")
	v.measure.Plane = &mean.Plane{Columns: v.cells.Columns, Rows: v.cells.Rows, Column: v.cells.Column, Row: v.cells.Row, Mass: masses, Error: vertical}
	return nil
}

// proveStart compares the start with the starting measure of f̃, or of the Ulam density if the run has one.
func (v *verifier) proveStart(start *plane.Measure) error {
	if v.stepMasses == nil {
		return start.ProveStart(v.density.Integral)
	}
	return start.ProveStart(plane.StepMass(v.stepMasses))
}
