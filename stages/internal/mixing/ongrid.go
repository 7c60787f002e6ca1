package mixing

import (
	"context"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/grid"
)

// OnGrid returns a Bound for a Decay alone, with the given grid and powers, and the inequalities of all the options.
func OnGrid(ctx context.Context, system *dynamics.System, options Options, cells grid.Grid, powers int) (*Bound, error) {
	m, err := newCoarse(ctx, system, cells)
	if err != nil {
		return nil, err
	}
	norms, err := m.provedNorms(ctx, powers, func(int) {})
	if err != nil {
		return nil, err
	}
	all := slices.Concat(options.lists...)
	slices.SortStableFunc(all, func(a, b Inequality) int { return a.Iterate - b.Iterate })
	return &Bound{Inequalities: all, Cells: cells, Norms: norms, Drift: options.Drift}, nil
}
