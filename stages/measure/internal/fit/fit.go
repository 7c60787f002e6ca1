// Package fit searches for the stored density f̃, and bounds its residual (Lemma D7 of docs/mathematics/density.md).
package fit

import (
	"context"

	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/transfer"
)

// Fit is a search for the invariant density, which can be continued towards a smaller goal.
type Fit struct {
	mesh *collocation.Mesh
	f    collocation.Function
}

func one(float64) float64 { return 1 }

// New starts from the uniform density.
func New(ctx context.Context, system *dynamics.System) (*Fit, error) {
	op := transfer.OfDensities(system)
	mesh, err := collocation.NewMesh(ctx, op, collocation.SeedEdges(op))
	if err != nil {
		return nil, err
	}
	return &Fit{mesh, mesh.Sample(one)}, nil
}

// Refine halves cells until the estimated residual is at most goal, or a limit is met.
func (f *Fit) Refine(ctx context.Context, goal float64) (collocation.Limit, error) {
	return f.mesh.Refine(ctx, goal, func(tolerance float64) error {
		if tolerance > goal/100 { // until the last round only the misfits matter, and a rough solution shows them
			tolerance *= 30
		}
		return f.mesh.Solve(ctx, f.f, f.mesh.Sample(one), tolerance)
	}, &f.f)
}

// Density returns the present fit. Terms that are negligible beside goal are left out.
func (f *Fit) Density(goal float64) *density.Density {
	d := f.mesh.Polynomials(f.f, goal)
	return d.Scale(1 / d.Mass(0, 1).Mid()) // the terms left out had a little mass
}
