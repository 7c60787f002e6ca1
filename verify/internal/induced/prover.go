package induced

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/critical"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

const maxMassError = 1e-9

// Prover takes the steps of the kind Induced. Each builds on the one before it.
type Prover struct {
	*core.Proved
	atlas        atlas
	amplifier    *amplifier
	density      *density
	densityError ball.Upper
	costs        []float64 // for the search: of each cell of the last coarse mesh, whether or not that was fine enough
}

// ProveCharts finds the laps of the map and its special points. It needs no witness.
func (v *Prover) ProveCharts(ctx context.Context, _ *core.Stage) (err error) {
	work.Doing(ctx, "the neutral and critical points")
	if v.System, err = dynamics.Laps(ctx, v.Problem); err != nil {
		return proof.Fail("hypotheses", "%v", err)
	}
	v.atlas, err = newAtlas(ctx, v.System)
	return err
}

// ProveAmplifier proves Theorem I8, on the coarse mesh of the witness.
func (v *Prover) ProveAmplifier(ctx context.Context, s *core.Stage) error {
	work.Doing(ctx, "the amplifier")
	v.amplifier, v.costs = nil, nil
	m, err := readMesh(ctx, s, v.atlas)
	if err != nil {
		return err
	}
	k, err := m.close(ctx)
	if err != nil {
		return err
	}
	v.costs = m.needs(k.perVariation)
	v.amplifier, err = newAmplifier(ctx, m, k)
	return err
}

// ProveDensity bounds the residual of the stored density and its error, and leaves the core a way to enclose means.
func (v *Prover) ProveDensity(ctx context.Context, s *core.Stage) error {
	work.Doing(ctx, "the residual of the density")
	f, err := readDensity(s, v.atlas)
	if err != nil {
		return err
	}
	excess := f.mass().Sub(one)
	if !(excess.Mig().Float() <= maxMassError) {
		return proof.Fail("density-mass", "the mass of the stored density differs from 1 by more than %g", maxMassError)
	}
	tiles, err := equation{f, f}.residual(ctx, s.Aim(claims.DensityResidual))
	if err != nil {
		return err
	}
	e := newDistance(ctx, v.amplifier, f, tiles)
	if f.mass().Widen(e.total).HasZero() {
		return proof.Fail(claims.DensityError, "the density is only known to within %s in L¹, which says nothing", proof.Size(e.total))
	}
	s.Bound(claims.DensityResidual, e.residual, "")
	v.density, v.densityError = f, e.total.Times(2).Add(excess.Mag())
	s.Bound(claims.DensityError, v.densityError, "", draft.Of(draft.Residual, 1)...)
	pieces := v.System.Pieces
	v.MeanOf = func(ctx context.Context, phi mean.Function, _ float64) (mean.Enclosure, error) {
		return e.mean(ctx, pieces, phi)
	}
	v.state()
	return s.Err()
}

// state adds the sentences of the theorem.
func (v *Prover) state() {
	var special []string
	for _, c := range v.atlas {
		if c.neutral != nil {
			special = append(special, fmt.Sprintf("a neutral fixed point near %s, where |T(x) − x| is like the distance to the power 1 + α, with α near %.4g",
				c.Place, c.order.Mid))
		} else if critical.Is(c.Chart) {
			point := "a critical point"
			if !c.Order.Ball().Lo().Above(1) { // a range may leave that open
				point = "a point that may be critical"
			}
			special = append(special, point+" near "+c.Place+", whose orbit lands on a repelling periodic point")
		}
	}
	v.Hypotheses = append(v.Hypotheses,
		fmt.Sprintf("T maps its interval into itself, and is twice differentiable and monotone on each of its %d pieces. It has %s.",
			len(v.System.Pieces), strings.Join(slices.Compact(special), "; and ")),
		"T has exactly one invariant density f, which need not be bounded. It is ergodic, and almost every orbit is distributed by it.")
	if v.System.HasFibre() {
		v.Hypotheses = append(v.Hypotheses, core.FibreHypothesis)
		v.Trusted = append(v.Trusted, core.LiftTheorem)
	}
}
