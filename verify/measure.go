package verify

import (
	"context"
	"fmt"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/density"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/mixing"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

// The limits on the witnesses of the stage measure.
const (
	maxLeaves      = 1 << 20
	maxCoarseCells = 1 << 14
	maxPowers      = 1 << 10
	maxMeshCells   = 1 << 18
	maxDegree      = 12
)

// proveMeasure follows docs/mathematics/density.md.
func (v *verifier) proveMeasure(ctx context.Context, s *stage) (err error) {
	if v.density, err = readDensity(s); err != nil {
		return err
	}
	decay, err := v.proveMixing(ctx, s)
	if err != nil {
		return err
	}
	residual, err := v.density.Residual(ctx, v.measure.System, s.hint("density.residual"))
	if err != nil {
		return err
	}
	s.bound("density.residual", residual, "the L¹ distance by which one step of T moves the stored density")

	// Lemma D6.
	mass, variation := v.density.Mass, decay.Inequalities[len(decay.Inequalities)-1].Variation()
	start := mass.Mul(ball.Exact(variation)).Add(ball.Exact(v.density.Variation)).Hi()
	epsilon := ball.Exact(decay.Error(start, residual)).Add(mass.Sub(ball.Exact(1)).Abs()).Hi()
	s.bound("density.l1_error", epsilon, "the L¹ distance of the stored density from the invariant density f")
	v.measure.Marginal = mean.Marginal{Mesh: v.density.Mesh, Model: v.density.Model, Mass: mass, Sup: v.density.Sup, Error: epsilon, Variation: variation}

	if v.problem.Grid.Density == 0 {
		return nil
	}
	return v.proveStepDensity(ctx, s)
}

func readDensity(s *stage) (*density.Density, error) {
	table := s.table("density", maxMeshCells)
	lo, hi := column(s, table.Floats, "lo"), column(s, table.Floats, "hi")
	coefficients := make([][]float64, max(len(table.Columns)-2, 1))
	for j := range coefficients {
		coefficients[j] = column(s, table.Floats, fmt.Sprintf("c%d", j))
	}
	if len(coefficients)-1 > maxDegree {
		s.fail("degree", "the density has the degree %d, past the limit of %d", len(coefficients)-1, maxDegree)
	}
	if s.err != nil {
		return nil, s.err
	}
	return density.New(lo, hi, coefficients)
}

func (v *verifier) proveMixing(ctx context.Context, s *stage) (decay mixing.Decay, err error) {
	table := s.table("partition", maxLeaves)
	partition := mixing.Partition{
		Iterate: column(s, table.Ints, "iterate"), Group: column(s, table.Ints, "group"),
		Lo: column(s, table.Floats, "lo"), Hi: column(s, table.Floats, "hi"),
	}
	decay.Grid = proof.Grid(s.setting("coarse_cells", maxCoarseCells, 0))
	powers := s.setting("powers", maxPowers, 0)
	if s.err != nil {
		return decay, s.err
	}
	var last mixing.Inequality
	for _, partition.Detail = range []float64{0, 32, 256} {
		if decay.Inequalities, err = partition.Inequalities(ctx, v.measure.System); err != nil {
			return decay, err
		}
		if last = decay.Inequalities[len(decay.Inequalities)-1]; last.A < s.hint("lasota_yorke.a") && 1.02*last.B < s.hint("lasota_yorke.b") {
			break
		}
	}
	inequality := fmt.Sprintf("in the Lasota-Yorke inequality Var Lⁿg ≤ A·Var g + B·‖g‖₁, with n = %d", last.Iterate)
	s.bound("lasota_yorke.a", last.A, "the constant A "+inequality)
	s.bound("lasota_yorke.b", last.B, "the constant B "+inequality)
	s.bound("density.variation", last.Variation(), "the variation of the invariant density f of T, its jumps at 0 and 1 included")

	if decay.Norms, err = mixing.Norms(ctx, v.measure.System, decay.Grid, powers); err != nil {
		return decay, err
	}
	rate, err := decay.Rate()
	if err != nil {
		return decay, err
	}
	s.bound("mixing.rate", rate, "the rate per step at which correlations decay, for densities of bounded variation")
	return decay, s.err
}

func (v *verifier) proveStepDensity(ctx context.Context, s *stage) error {
	cells := v.problem.Grid.Density
	masses := column(s, s.table("step_density", cells).Floats, "mass")
	if len(masses) != cells || slices.Min(masses) < 0 {
		s.fail("step-density", "the Ulam density must have a mass ≥ 0 for each of the %d cells of grid.density", cells)
	}
	if s.err != nil {
		return s.err
	}
	v.stepMasses = masses
	distance, err := v.density.StepDistance(ctx, masses)
	s.bound("density.step_l1_error", ball.Exact(distance).Add(ball.Exact(v.measure.Marginal.Error)).Hi(),
		fmt.Sprintf("the L¹ distance from f of the stored step density on %d cells", cells))
	return err
}
