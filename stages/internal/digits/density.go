package digits

import (
	"cmp"
	"context"
	"errors"
	"math"
	"sort"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/multi"
	"github.com/ergocert/ergocert/stages/internal/plane"
	"github.com/ergocert/ergocert/stages/internal/stage"
	"github.com/ergocert/ergocert/stages/internal/transfer"
)

const (
	// ordinaryAccuracy is the finest accuracy.density that is left to 64-bit floats even if they miss it.
	ordinaryAccuracy = 1e-10 * (1 - 0x1p-40)
	// The search aims this many times below the residual that it needs, since a misfit only estimates a residual.
	misfitHeadroom = 4
	// verifierBits is what the verifier's precision has beyond the share of a tile in the residual.
	verifierBits, mostBits = 22, 896

	slowDecay collocation.Limit = "the number of steps for which the bound on mixing is followed"
)

// densitySearch looks for a density of many digits, beside the one of floats.
type densitySearch struct {
	*stage.Input
	floats   *density.Density
	lostBits int
	solve    Solver // nil for the transfer operator
}

// Solver finds a density with about this residual. It may find a worse one, or nil, and then names the limit that it met.
type Solver func(ctx context.Context, residual float64) (*Functions, collocation.Limit, error)

// Density finds a density of many digits, if the accuracy needs one. The claims on the density of floats then get other names.
func Density(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	return DensityBy(ctx, in, nil)
}

// DensityBy is Density for an operator that has a search of its own.
func DensityBy(ctx context.Context, in *stage.Input, solve Solver) (*stage.Output, error) {
	floatError := in.FloatError()
	if in.HasRanges() || floatError <= in.Accuracy || in.Accuracy >= ordinaryAccuracy && in.Problem.Width == 0 {
		return nil, nil
	}
	defer in.Progress("invariant density to many digits", 1).Done()
	floats, err := plane.LoadDensity(in)
	if err != nil {
		return nil, err
	}
	out, l1Error, limit, err := densitySearch{in, floats, LostBits(in.System), solve}.find(ctx)
	switch {
	case errors.Is(err, multi.ErrInexact):
		out = stage.NewOutput()
		out.Notef("Many digits were not sought, because the map has %v.", err)
	case err != nil:
		return nil, err
	case !(l1Error < floatError/2):
		out = stage.NewOutput()
		out.Notef("More digits in the arithmetic did not help, because of %s.", cmp.Or(limit, collocation.Stalled))
	default:
		out.Limit = string(cmp.Or(limit, collocation.Stalled))
	}
	return out, nil
}

// goal returns the residual that gives half of the accuracy, or of the best that can be had.
func (d densitySearch) goal() (residual float64, limit collocation.Limit) {
	accuracy := d.Accuracy
	if accuracy < LeastAccuracy {
		accuracy, limit = LeastAccuracy, Exponents
	}
	// An error that hardly falls with the residual is the least that the amplifier can show.
	trial := accuracy / 1e5
	if floor := d.Found.Amplify(trial); d.Found.Amplify(trial/16) > floor/2 {
		return 2 * floor * 1e-5, slowDecay
	}
	return accuracy / 2 * (trial / d.Found.Amplify(trial)), limit
}

// search returns the search for a residual, in a precision that suffices.
func (d densitySearch) search(ctx context.Context, residual float64) (*System, Search, error) {
	system, err := NewSystem(transfer.OfDensities(d.System), PrecisionFor(residual, d.lostBits))
	return system, Search{Functions: 1, Goal: residual / misfitHeadroom, Improve: func(m *Mesh) error { return m.Solve(ctx, 0, None, 1) }}, err
}

// find searches until the verifier's residual is near the goal, and returns the best witness with its error.
func (d densitySearch) find(ctx context.Context) (best *stage.Output, l1Error float64, limit collocation.Limit, err error) {
	residual, limit := d.goal()
	admits := func(bits int) bool {
		system, search, searchErr := d.search(ctx, math.Ldexp(residual, bits))
		err = searchErr
		return err != nil || ctx.Err() != nil || system.Admits(search)
	}
	if d.solve == nil && !admits(0) {
		gain := Bits(residual / d.Found.Enclosures[claims.DensityResidual].Bound())
		residual, limit = math.Ldexp(residual, sort.Search(max(gain, 0), admits)), collocation.MeshSize
	}
	l1Error = math.Inf(1)
	for share := 1.0; err == nil && share > 1e-4; share /= 256 {
		out, stopped, err := d.attempt(ctx, residual*share)
		if out == nil {
			return best, l1Error, stopped, err
		}
		found, err := d.Ask(ctx, out)
		if err != nil {
			return nil, 0, limit, err
		}
		if reached := found.Enclosures[claims.DensityError].Bound(); reached < l1Error {
			best, l1Error = out, reached
		}
		if stopped != collocation.Reached || found.Enclosures[claims.DensityResidual].Bound() <= 1.5*residual {
			return best, l1Error, cmp.Or(stopped, limit), nil
		}
	}
	return best, l1Error, collocation.Stalled, err
}

// functions is the Solver of the search.
func (d densitySearch) functions(ctx context.Context, residual float64) (*Functions, collocation.Limit, error) {
	if d.solve != nil {
		return d.solve(ctx, residual)
	}
	system, search, err := d.search(ctx, residual)
	if err != nil {
		return nil, collocation.Reached, err
	}
	mesh, limit, err := system.Run(ctx, search)
	if mesh == nil {
		return nil, limit, err
	}
	return mesh.Functions(func(int) float64 { return 1 }), limit, err
}

// attempt returns a witness that aims at a residual, or nil if even the first mesh is too large.
func (d densitySearch) attempt(ctx context.Context, residual float64) (*stage.Output, collocation.Limit, error) {
	found, limit, err := d.functions(ctx, residual)
	if found == nil || err != nil {
		return nil, limit, err
	}
	out := stage.NewOutput(found.Tables("the invariant density of T to many digits, approximated by a polynomial on each cell",
		func(int) (int, int) { return 0, 0 })...)
	tiles := float64(2*len(found.Cells) + 64)
	out.Settings[PrecisionSetting] = int64(min(Bits(residual/(tiles*d.floats.Sup()))+verifierBits+d.lostBits, mostBits))
	out.Aims[claims.DensityResidual], out.Aims[claims.FloatResidual] = residual, d.Draft.Aims[claims.DensityResidual]
	for name, ofFloats := range map[string]string{claims.DensityResidual: claims.FloatResidual, claims.DensityError: claims.FloatError} {
		if second, twice := d.Draft.Second[name]; twice {
			out.Second[ofFloats], out.Sharper = second, append(out.Sharper, name)
		}
	}
	return out, limit, err
}
