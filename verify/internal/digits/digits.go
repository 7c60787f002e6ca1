// Package digits is the extension for many digits. It bounds the residual of a second stored density, and the means
// against it, in the arithmetic of package multi. All else comes from the core, in floats: the hypotheses, the
// Lasota-Yorke inequality, the amplifier, and the error terms of Lemmas D6 and M1. See docs/mathematics/digits.md.
package digits

import (
	"context"
	"fmt"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/transfer"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Prover adds many digits to what the core proves, if the run has the witness.
type Prover struct {
	*core.Proved

	numbers  numbers
	branches []*branch
	density  *function // f̃; nil in a run without one
	epsilon  float64   // ε ≥ ‖f − f̃‖
	means    map[string]multi.Model
}

// ProveDensity is the core's step in a run without a precise density. In a run with one, the claims on the residual and
// the error speak of that, and those on the density of floats have other names.
func (v *Prover) ProveDensity(ctx context.Context, s *core.Stage) error {
	if !s.Offers(termsTable) {
		return v.Proved.ProveDensity(ctx, s)
	}
	if err := v.ProveDensityAs(ctx, s, claims.FloatResidual, claims.FloatError); err != nil {
		return err
	}
	work.Doing(ctx, "the residual of the precise density")
	bits := s.Setting("precision", multi.MaxBits, 0)
	v.numbers, v.means = numbers{multi.New(bits)}, map[string]multi.Model{}
	functions, err := v.numbers.read(ctx, s)
	if err != nil {
		return err
	}
	f := functions[0]
	if f == nil || len(functions) != 1 {
		return proof.Fail("precise-functions", "the table %s must hold the function 0, and no other", termsTable)
	}
	v.branches = v.numbers.branches(ctx, transfer.Of(v.System))
	residual, err := v.numbers.residuals(ctx, v.branches, []line{{from: f, to: f}}, s.Hint(claims.DensityResidual))
	if err != nil {
		return err
	}
	detail := fmt.Sprintf(", for the stored density of many digits, at %d bits", v.numbers.Bits())
	if s.Bound(claims.DensityResidual, residual[0], detail); s.Err() != nil {
		return s.Err()
	}
	v.density, v.epsilon = f, v.DensityError(f.mass.Sub(v.numbers.Int(1)).Range(), f.variation, residual[0])
	s.Bound(claims.DensityError, v.epsilon, detail)
	return s.Err()
}

// NarrowMeans encloses the means of the functions of x whose claims need it, and from the exponents 1 + χ_u/|χ_s|. The
// core checks each claim against these enclosures and its own, and proves that the last is the dimension.
func (v *Prover) NarrowMeans(ctx context.Context, s *core.Stage) error {
	if v.density == nil {
		return nil
	}
	for _, o := range v.Problem.Observables {
		v.narrow(ctx, s, claims.Observable(o.Name), v.System.Parts(ctx, o.Formula))
	}
	v.narrow(ctx, s, claims.UnstableExponent, v.Measure().Expansion())
	if !v.System.HasFibre() {
		return nil
	}
	v.narrow(ctx, s, claims.StableExponent, v.Measure().Contraction())
	if unstable := v.means[claims.UnstableExponent]; unstable.Defined() {
		s.Know(claims.Dimension, limits(v.numbers.Int(1).Sub(unstable.Div(v.means[claims.StableExponent]))))
	}
	return nil
}

// narrow is Lemma M1. Where it finds no enclosure, the core's must do.
func (v *Prover) narrow(ctx context.Context, s *core.Stage, claim string, phi mean.Function) {
	if phi.HasY() {
		return
	}
	work.Doing(ctx, claim+" to many digits")
	f := v.density
	found, err := v.numbers.integrate(ctx, phi, []mesh{f.mesh}, []integrand{product(f)}, aim{s.Width(claim), v.epsilon})
	if err != nil {
		return
	}
	distance := mean.Distance{Norm: v.epsilon, Sup: mean.Height(v.Marginal.Variation, f.sup), Mass: f.mass.Sub(v.numbers.Int(1)).Range()}
	v.means[claim] = found.integrals[0].Widen(distance.Pair(found.tiles))
	s.Know(claim, limits(v.means[claim]))
}
