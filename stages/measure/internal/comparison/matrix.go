package comparison

import (
	"context"
	"errors"
	"math"

	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/mixing"
	"github.com/ergocert/ergocert/stages/internal/transfer"
	"github.com/ergocert/ergocert/stages/internal/ulam1d"
	"github.com/ergocert/ergocert/stages/measure/internal/comparison/fine"
)

const (
	sparsePowers              = 3 // of the fine matrix, through which its columns are followed
	quickCells, thoroughCells = 1024, 4096
	coarsePowers              = 28
	searchRounds              = 3 // for two columns that stay apart
	mostSteps                 = 200
)

// matrixQuickly bounds the three figures of the fine Ulam matrix from above, in a fraction of a second.
func (e *experiment) matrixQuickly(ctx context.Context) error {
	matrix, err := ulam1d.Assemble(ctx, transfer.OfDensities(e.system), e.paper.Grid.Iterate, grid.Grid(e.paper.Grid.Density))
	if err != nil {
		return err
	}
	e.record("entry_error", upTo(matrix.EntryError()))
	return e.countSteps(ctx, quickCells, nil)
}

// matrixThoroughly assembles the matrix at twice the precision, and bounds the two counts of steps from both sides.
func (e *experiment) matrixThoroughly(ctx context.Context) error {
	alpha, rationalAlpha := e.paper.Parameters["alpha"].Rat()
	theta, rationalTheta := e.paper.Parameters["theta"].Rat()
	if !rationalAlpha || !rationalTheta {
		return errors.New("the paper's parameters are not fractions")
	}
	t, err := fine.NewMap(alpha, theta)
	if err != nil {
		return err
	}
	matrix, err := t.Assemble(ctx, e.paper.Grid.Iterate, math.Ilogb(float64(e.paper.Grid.Density)))
	if err != nil {
		return err
	}
	diameters, err := matrix.Diameters(ctx, int(number(e.Figures["simplex_steps"]).Hi), searchRounds)
	if err != nil {
		return err
	}
	e.record("entry_error", upTo(matrix.EntryError()))
	return e.countSteps(ctx, thoroughCells, diameters)
}

// countSteps encloses the steps that shrink the simplex to the diameter 1, which is N, and to the paper's.
// The diameter after k steps is at least diameters[k].
func (e *experiment) countSteps(ctx context.Context, coarse grid.Grid, diameters []float64) error {
	n := e.paper.Grid.Iterate
	variation, err := fine.ColumnVariation(ctx, e.system, n, grid.Grid(e.paper.Grid.Density), sparsePowers)
	if err != nil {
		return err
	}
	options, err := mixing.Search(ctx, e.system)
	if err != nil {
		return err
	}
	bound, err := mixing.OnGrid(ctx, e.system, options, coarse, coarsePowers)
	if err != nil {
		return err
	}
	for key, goal := range map[string]interval.Interval{"contraction_steps": interval.Point(1), "simplex_steps": number(e.Choices["simplex_diameter"])} {
		count := upTo(sparsePowers + stepsToContract(bound, n, variation, goal.Scale(0.5).Lo))
		for k, diameter := range diameters {
			if diameter > goal.Hi {
				count.Lo = float64(k + 1)
			}
		}
		e.record(key, count)
	}
	return nil
}

// stepsToContract returns a number of steps after which the fine Ulam operator of Tⁿ shrinks every function of mean 0,
// norm 1 and at most that variation to the given norm (Lemma D9), or +Inf.
func stepsToContract(bound *mixing.Bound, n int, variation, norm float64) float64 {
	decay := bound.Start(variation, 1)
	for t := range mostSteps * n {
		if decay.Step(t%n+1) <= norm {
			return float64(t/n + 1)
		}
	}
	return math.Inf(1)
}
