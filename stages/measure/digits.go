package measure

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sort"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/digits"
	"github.com/ergocert/ergocert/stages/internal/multi"
	"github.com/ergocert/ergocert/stages/internal/stage"
	"github.com/ergocert/ergocert/stages/internal/transfer"
)

const (
	// ordinaryAccuracy is the finest that is left to 64-bit floats even if they miss it.
	ordinaryAccuracy = 1e-10
	// sampleMargin is the room that a claim leaves over a sampled residual.
	sampleMargin = 4
	// guardBits is what the verifier's precision has beyond the share of a tile in the residual.
	guardBits, mostBits = 22, 896

	slowDecay collocation.Limit = "the number of steps for which the bound on mixing is followed"
)

// digitSearch looks for a density of many digits, beside the one of floats.
type digitSearch struct {
	*stage.Input
	amplifier *amplifier
	floats    *certified
	lostBits  int
}

// manyDigits is a density of many digits, with its claims.
type manyDigits struct {
	*digits.Functions
	residual, l1Error float64
	steps, bits       int
	limit             collocation.Limit
}

// addTo adds a density of many digits, if the accuracy needs one. The claims on the density of floats then get other names.
func (d digitSearch) addTo(ctx context.Context, out *stage.Output) error {
	accuracy := d.Problem.Accuracy
	if d.floats.l1Error <= accuracy || accuracy >= ordinaryAccuracy*(1-0x1p-40) {
		return nil
	}
	defer d.Progress("invariant density to many digits", 1).Done()
	d.lostBits = digits.LostBits(d.System)
	found, err := d.find(ctx)
	switch {
	case errors.Is(err, multi.ErrInexact):
		out.Remarks.Notes = append(out.Remarks.Notes, fmt.Sprintf("Many digits were not sought, because the map has %v.", err))
		return nil
	case err != nil:
		return err
	case found.Functions == nil || !(found.l1Error < d.floats.l1Error/2):
		out.Remarks.Notes = append(out.Remarks.Notes, fmt.Sprintf("More digits in the arithmetic did not help, because of %s.", found.limit))
		return nil
	}
	out.Format, out.Settings[digits.PrecisionSetting] = 2, int64(found.bits)
	out.Claims[claims.FloatResidual], out.Claims[claims.DensityResidual] = out.Claims[claims.DensityResidual], stage.Bound(found.residual)
	out.Claims[claims.FloatError], out.Claims[claims.DensityError] = out.Claims[claims.DensityError], stage.Bound(found.l1Error)
	accumulated := min(float64(float64(found.steps)*found.residual), found.l1Error)
	out.Remarks.Budgets[claims.DensityError] = []certificates.BudgetTerm{
		stage.Term(fmt.Sprintf("residual with room for the verifier, over %d steps", found.steps), accumulated, "accuracy.density"),
		stage.Term("what is left after those steps", found.l1Error-accumulated, "accuracy.density"),
	}
	out.Remarks.Notes = nil
	if found.l1Error > accuracy {
		out.Remarks.Notes = []string{fmt.Sprintf("The accuracy %s was not reached: density.l1_error is %s, limited by %s. The density has %d cells.",
			stage.RoundUp(accuracy*(1-0x1p-40), 3), stage.Bound(found.l1Error).Hi, found.limit, len(found.Cells))}
	}
	out.Tables = append(out.Tables, found.Tables("the invariant density of T to many digits, approximated by a polynomial on each cell",
		func(int) (int, int) { return 0, 0 })...)
	return nil
}

// goal returns the residual that gives half of an accuracy, or of the best that can be had.
func (d digitSearch) goal(accuracy float64) (residual float64, limit collocation.Limit) {
	if accuracy < digits.LeastAccuracy {
		accuracy, limit = digits.LeastAccuracy, digits.Exponents
	}
	variation := d.amplifier.inequalities.Main().Variation() + float64(4*d.floats.Variation())
	bound, steps := d.amplifier.Error(variation, accuracy/1e5)
	if steps = max(steps, 1); bound > accuracy/1e5*float64(4*steps) {
		accuracy, limit = max(accuracy, 2*bound), slowDecay
	}
	return accuracy / float64(2*steps), limit
}

// search returns the search for a residual, in a precision that suffices.
func (d digitSearch) search(ctx context.Context, residual float64) (*digits.System, digits.Search, error) {
	system, err := digits.NewSystem(transfer.OfDensities(d.System), digits.PrecisionFor(residual, d.lostBits))
	return system, digits.Search{
		Functions: 1, Goal: residual / sampleMargin,
		Improve: func(m *digits.Mesh) error { return m.Solve(ctx, 0, digits.None, 1) },
	}, err
}

func (d digitSearch) find(ctx context.Context) (best manyDigits, err error) {
	residual, limit := d.goal(d.Problem.Accuracy)
	admits := func(bits int) bool {
		system, search, searchErr := d.search(ctx, math.Ldexp(residual, bits))
		err = searchErr
		return err != nil || ctx.Err() != nil || system.Admits(search)
	}
	if !admits(0) {
		residual, limit = math.Ldexp(residual, sort.Search(max(digits.Bits(residual/d.floats.residual), 0), admits)), collocation.MeshSize
	}
	for sharper := 1.0; err == nil && sharper > 1e-4; sharper /= 256 {
		var next manyDigits
		if next, err = d.attempt(ctx, residual, sharper); best.Functions == nil || next.Functions != nil && next.l1Error < best.l1Error {
			best = next
		}
		if best.limit = next.limit; next.limit != collocation.Reached || next.residual <= 1.5*residual {
			break
		}
		best.limit = collocation.Stalled
	}
	if best.limit == collocation.Reached {
		best.limit = limit
	}
	return best, err
}

// attempt claims at least the given residual, and aims at a share of it.
func (d digitSearch) attempt(ctx context.Context, residual, share float64) (found manyDigits, err error) {
	system, search, err := d.search(ctx, residual*share)
	if err != nil {
		return found, err
	}
	mesh, limit, err := system.Run(ctx, search)
	if found.limit = limit; mesh == nil {
		return found, err
	}
	found.Functions = mesh.Functions(func(int) float64 { return 1 })
	sampled, cuts, err := found.Residual(ctx, digits.Line{From: 0, To: 0, Plus: digits.None})
	found.residual = max(sampleMargin*sampled, residual)
	sup, variation := found.Sizes(0)
	found.l1Error, found.steps = d.amplifier.Error(float64(1.01*(d.amplifier.inequalities.Main().Variation()+variation)), found.residual)
	found.l1Error += found.residual // for the mass
	found.bits = min(digits.Bits(found.residual/(float64(cuts+64)*sup))+guardBits+d.lostBits, mostBits)
	return found, err
}
