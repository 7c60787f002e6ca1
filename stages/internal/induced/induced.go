// Package induced searches for the witnesses of a map with neutral or critical points. The verifier finds the charts of the map,
// and hands over the map on them in floats; nothing here is proved. See docs/mathematics/induced.md.
package induced

import (
	"context"
	"fmt"
	"math"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// Charts is the search of draft.Charts, which needs no witness.
func Charts(context.Context, *stage.Input) (*stage.Output, error) { return nil, nil }

// Density finds the density. With ranges it is that of their centre.
func Density(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	defer in.Progress("invariant density", 1).Done()
	wanted := goalsFor(in.Found.Atlas, in.Accuracy)
	m := newMesh(in.Found.Atlas, wanted)
	limit, err := m.refine(ctx, wanted)
	if err != nil {
		return nil, err
	}
	if !(math.Abs(m.mass()-1) < 1e-9) {
		return nil, fmt.Errorf("the search for the invariant density diverged on a mesh of %d cells", len(m.all()))
	}
	out := stage.NewOutput(m.table())
	out.Aims[claims.DensityResidual], out.Limit = wanted.residual, string(limit)
	return out, nil
}

// Means withholds what a map of this kind does not get, each claim with its reason. The means need no witness.
func Means(_ context.Context, in *stage.Input) (*stage.Output, error) {
	out, order := stage.NewOutput(), 0.0
	for _, c := range in.Found.Atlas.Charts {
		order = max(order, c.Order/max(c.Feed, c.Order, 0x1p-100))
	}
	for _, name := range in.Problem.Questions().Variance {
		switch {
		case order >= 0.5:
			out.Miss(claims.Variance(name), "orbits stay so long beside a neutral fixed point that the time has no finite variance; so the sums of an "+
				"observable obey no central limit theorem with the factor √n, unless its value there is its mean")
		case order > 0:
			out.Miss(claims.Variance(name), "beside a neutral fixed point correlations decay only as a power, and ergocert has no bound on their sum")
		default:
			out.Miss(claims.Variance(name), "ergocert bounds variances only where the density is bounded, and a critical point gives it spikes")
		}
	}
	if in.Problem.Questions().Fibre {
		out.Withheld[claims.Dimension] = "the theorem that gives the dimension needs an iterate of T to expand, which a neutral or critical point forbids"
	}
	return out, nil
}
