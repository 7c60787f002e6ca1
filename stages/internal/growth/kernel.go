package growth

import (
	"context"

	"github.com/ergocert/ergocert/stages/internal/collocation"
)

// Kernels returns the operator of a claim, with the s of its weight, for a map that has no laps.
type Kernels func(claim string) (_ collocation.Kernel, s float64)

// witnesses searches for those of a claim, towards a misfit of goal.
func (s *search) witnesses(ctx context.Context, claim string, goal float64, inDoubt bool) (_ []witness, err error) {
	if s.kernels == nil {
		return s.quantity(claim).witnesses(ctx, goal, inDoubt)
	}
	kernel, shift := s.kernels(claim)
	e := &eigen{ctx: ctx, s: shift}
	if e.Mesh, err = collocation.NewMeshOf(ctx, kernel, kernel.Edges(goal)); err != nil {
		return nil, err
	}
	e.MaxCells, e.g = mostKernelCells, e.Sample(func(float64) float64 { return 1 })
	if _, err := e.Refine(ctx, goal, func(tolerance float64) error { return e.iterate(max(tolerance, noise)) }, &e.g); err != nil {
		return nil, err
	}
	if !(e.rate > 0) { // the verifier will say why there is no bound
		e.rate, e.g = 1, e.Zero()
	}
	return []witness{{e.s, e.rate, e.polynomials(goal)}}, nil
}

const mostKernelCells = 1024
