// Package induced searches for the witnesses of a map with neutral or critical points. The verifier finds the charts of the map,
// and hands over the map on them in floats; nothing here is proved. See docs/mathematics/induced.md.
package induced

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// nearlyInfinite is about the least 1 − α for which a density can be bounded.
const nearlyInfinite = 0.08

// Density finds the density. With ranges it is that of their centre.
func Density(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	defer in.Progress("invariant density", 1).Done()
	wanted := goalsFor(in.Found.Atlas, in.Accuracy)
	m := newMesh(in.Found.Atlas, wanted)
	limit, err := m.refine(ctx, wanted, func() error {
		_, err := m.solveDensity(ctx)
		return err
	})
	if err != nil {
		return nil, err
	}
	if !(math.Abs(m.mass()-1) < 1e-9) {
		return nil, fmt.Errorf("the search for the invariant density diverged on a mesh of %d cells", len(m.all()))
	}
	out := stage.NewOutput(m.table())
	out.Aims[claims.DensityResidual], out.Limit = wanted.residual, string(limit)
	if in.HasRanges() {
		out.Limit = stage.RangesLimit
	}
	_, err = in.Ask(ctx, out)
	if refusal, ok := errors.AsType[stage.Refusal](err); ok && refusal.Check == claims.DensityError && wanted.power < nearlyInfinite && !in.HasRanges() {
		return nil, errors.New("a neutral fixed point so nearly has infinite mass that much of the density lies closer to it than 64-bit floats " +
			"can follow. Its order α can be up to about 0.95")
	}
	return out, err
}

// Means withholds the dimension of a skew product. The means need no witness.
func Means(_ context.Context, in *stage.Input) (*stage.Output, error) {
	out := stage.NewOutput()
	if in.Problem.Questions().Fibre {
		out.Withheld[claims.Dimension] = "the theorem that gives the dimension needs an iterate of T to expand, which a neutral or critical point forbids"
	}
	return out, nil
}
