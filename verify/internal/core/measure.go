package core

import (
	"context"
	"fmt"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/mixing"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/transfer"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// The stage measure, as in docs/mathematics/density.md.

// The limits on its witnesses.
const (
	maxLeaves      = 1 << 20
	maxCoarseCells = 1 << 14
	maxPowers      = 1 << 10
	maxMeshCells   = 1 << 18
	maxMassError   = 1e-9
)

// readDensity reads f̃, and checks its mesh and its mass.
func (p *Proved) readDensity(s *Stage) (err error) {
	rows := s.Polynomials(s.Table("density", maxMeshCells), 0)
	if s.err != nil {
		return s.err
	}
	if p.Density, err = piecewise.New(rows); err != nil {
		return err
	}
	if excess := p.Density.Mass.Sub(ball.Exact(1)); !excess.Mag().AtMost(maxMassError) {
		return proof.Fail("density-mass", "|∫f̃ − 1| ≤ %g is not proved: the left side is %s", maxMassError, proof.Size(excess.Mag()))
	}
	return nil
}

// proveLasotaYorke proves Var Lʳg ≤ A·Var g + B·‖g‖ for each iterate r of the witness (Lemmas D1 and D2).
func (p *Proved) proveLasotaYorke(ctx context.Context, s *Stage) (err error) {
	work.Doing(ctx, "the Lasota-Yorke inequality")
	table := s.Table("partition", maxLeaves)
	partition := mixing.Partition{
		Iterate: Column(s, table.Ints, "iterate"), Group: Column(s, table.Ints, "group"),
		Lo: Column(s, table.Floats, "lo"), Hi: Column(s, table.Floats, "hi"),
	}
	if s.err != nil {
		return s.err
	}
	for _, partition.Detail = range effort.WeightDetails() {
		if p.Inequalities, err = partition.Inequalities(ctx, p.System); err != nil {
			return err
		}
		if q := p.Main(); effort.DetailSuffices(q.A, p.perLength(q.B), s.Aim(claims.LasotaYorkeA), s.Aim(claims.LasotaYorkeB)) {
			break
		}
	}
	return p.RecordLasotaYorke(s)
}

// perLength takes a variation to the user's coordinate.
func (p *Proved) perLength(variation ball.Upper) ball.Upper {
	return variation.Div(p.Problem.Frame.X.Length.Ball().Lo())
}

// RecordLasotaYorke records the constants of the main inequality.
func (p *Proved) RecordLasotaYorke(s *Stage) error {
	q := p.Main()
	iterate := fmt.Sprintf(", with n = %d", q.Iterate)
	s.Bound(claims.LasotaYorkeA, q.A, iterate)
	s.Bound(claims.LasotaYorkeB, p.perLength(q.B), iterate)
	s.Bound(claims.DensityVariation, p.perLength(q.Variation()), "")
	return s.err
}

// Main returns the Lasota-Yorke inequality of the largest iterate, which has A < 1.
func (p *Proved) Main() mixing.Inequality { return p.Inequalities[len(p.Inequalities)-1] }

// ProveMixing proves the Lasota-Yorke inequalities, and from the powers of the coarse matrix a rate of mixing and an Amplifier
// (Lemmas D1 to D5, and with ranges U4). A run that withholds the rate has no coarse matrix.
func (p *Proved) ProveMixing(ctx context.Context, s *Stage) (err error) {
	if err := p.proveLasotaYorke(ctx, s); err != nil || s.WithholdsFrom(2, claims.MixingRate) {
		return err
	}
	return p.ProveDecay(ctx, s, p.Drift, func(grid proof.Grid, powers int) ([]ball.Upper, error) {
		return mixing.Norms(ctx, p.Centre, grid, powers)
	})
}

// ProveDecay proves a rate of mixing and an Amplifier, from the norms of a coarse matrix whose operator is within drift·Var g of L.
func (p *Proved) ProveDecay(ctx context.Context, s *Stage, drift ball.Upper, norms func(_ proof.Grid, powers int) ([]ball.Upper, error)) (err error) {
	work.Doing(ctx, "the powers of the coarse matrix")
	decay := mixing.Decay{Inequalities: p.Inequalities, Grid: proof.Grid(s.Setting("coarse_cells", maxCoarseCells, 0)), Drift: drift}
	powers := s.Setting("powers", maxPowers, 0)
	if s.err != nil {
		return s.err
	}
	if decay.Norms, err = norms(decay.Grid, powers); err != nil {
		return err
	}
	rate, err := decay.Rate()
	if err != nil {
		return err
	}
	s.Bound(claims.MixingRate, rate, "")
	p.Amplifiers, p.Mixing = append(p.Amplifiers, decay), true
	return s.err
}

// ProveDensity bounds the residual ‖Lf̃ − f̃‖ (Lemma D7), and from it the error ‖f − f̃‖ (Lemma D6).
func (p *Proved) ProveDensity(ctx context.Context, s *Stage) (err error) {
	if err := p.readDensity(s); err != nil {
		return err
	}
	if len(p.Amplifiers) == 0 {
		return proof.Fail("ergodicity", "the run has no witness that T has only one invariant density")
	}
	work.Doing(ctx, "the residual of the density")
	f, aim := p.Density, s.Aim(claims.OfFloats(claims.DensityResidual, s.Claims))
	var residual, moved ball.Upper
	if p.Box == nil {
		residual, err = p.ChainResidual(ctx, transfer.Chain{f, f}, aim)
	} else {
		residual, moved, err = p.Box.Residual(ctx, aim)
	}
	if err != nil {
		return err
	}
	budget := draft.Of(draft.Residual, residual.Float()).And(draft.Ranges, moved.Float())
	residual = residual.Add(moved)
	if s.Bound(claims.DensityResidual, residual, ""); s.err != nil {
		return s.err
	}
	epsilon := p.DensityError(f.Mass.Sub(ball.Exact(1)), f.Variation, residual)
	s.Bound(claims.DensityError, epsilon, "", budget...)
	p.Marginal = mean.Marginal{
		Mesh: f.Mesh, Model: f.Model, Mass: f.Mass, Sup: f.Sup, Error: epsilon, Variation: p.Main().Variation(), Blurred: p.Box != nil,
	}
	return s.err
}

// Residual bounds that of an equation in the transfer operator. The goal sets the effort.
func (p *Proved) Residual(ctx context.Context, e transfer.Equation, goal float64) (ball.Upper, error) {
	if p.Tails != nil {
		return p.Tails(ctx, e, goal)
	}
	return transfer.Residual(ctx, transfer.Of(p.System), e, goal)
}

// ChainResidual bounds the sum of the residuals along a chain. The goal sets the effort.
func (p *Proved) ChainResidual(ctx context.Context, chain transfer.Chain, goal float64) (sum ball.Upper, err error) {
	if p.Step == nil {
		return p.Residual(ctx, chain, goal)
	}
	for k := 1; k < len(chain) && err == nil; k++ {
		var link ball.Upper
		link, err = p.Step(ctx, chain[k-1], chain[k], goal/float64(len(chain)-1))
		sum = sum.Add(link)
	}
	return sum, err
}

// DensityError is Lemma D6. It bounds ‖f − f̃‖ for any f̃ with this variation and this residual, whose mass is 1 + excess.
func (p *Proved) DensityError(excess ball.Ball, variation, residual ball.Upper) ball.Upper {
	start := excess.Mag().Add(ball.AtMost(1)).Mul(p.Main().Variation()).Add(variation)
	return p.Amplifiers.Error(start, residual).Add(excess.Mag())
}
