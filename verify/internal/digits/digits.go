// Package digits is the extension for many digits. It bounds the residual of a second stored density, and the means
// against it, in the arithmetic of package multi. It follows docs/mathematics/digits.md.
//
// Only those two steps need long numbers. A float can state that a residual is 10⁻²⁵⁰, so all else comes from the core:
// the hypotheses, the Lasota-Yorke inequality, the amplifier, and the error terms of Lemmas D6 and M1. Nothing delicate is
// proved again. An inverse branch is guessed, and checked by applying T; and a very short interval round each awkward
// point is left out, and paid for by its length.
package digits

import (
	"context"
	"fmt"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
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

	numbers  Numbers
	branches []*branch
	density  *function  // f̃; nil in a run without one
	epsilon  ball.Upper // ε ≥ ‖f − f̃‖
	means    map[string]multi.Model
}

// ProveDensity bounds the residual (Lemma X8) and the error (Lemma D6) of a density of many digits, if the run has one. The
// claims on the residual and the error then speak of that, and those on the density of floats get other names.
func (v *Prover) ProveDensity(ctx context.Context, s *core.Stage) error {
	return v.proveDensity(ctx, s, func(f *function, goal float64) (ball.Upper, error) {
		v.branches = v.numbers.branches(ctx, transfer.Of(v.System))
		residuals, err := v.numbers.residuals(ctx, v.branches, []line{{from: f, to: f}}, goal)
		if err != nil {
			return ball.Unbounded(), err
		}
		return residuals[0], nil
	})
}

// Residual bounds ‖Pg − g‖ for an operator P, where g has a polynomial between each two exact edges. The goal sets the effort.
type Residual func(ctx context.Context, n Numbers, edges, polynomials []multi.Model, goal float64) (ball.Upper, error)

// ProveDensityBy is ProveDensity for an operator that is no sum over inverse branches.
func (v *Prover) ProveDensityBy(ctx context.Context, s *core.Stage, bound Residual) error {
	return v.proveDensity(ctx, s, func(f *function, goal float64) (ball.Upper, error) {
		edges := []multi.Model{f.mesh[0].lo}
		for _, c := range f.mesh {
			edges = append(edges, c.hi)
		}
		return bound(ctx, v.numbers, edges, f.polynomials, goal)
	})
}

func (v *Prover) proveDensity(ctx context.Context, s *core.Stage, bound func(f *function, goal float64) (ball.Upper, error)) error {
	if v.density = nil; !s.Offers(termsTable) || v.Box != nil {
		return nil
	}
	s.Rename(claims.DensityResidual, claims.FloatResidual)
	s.Rename(claims.DensityError, claims.FloatError)
	work.Doing(ctx, "the residual of the precise density")
	bits := s.Setting("precision", multi.MaxBits, 0)
	v.numbers, v.means = Numbers{multi.New(bits)}, map[string]multi.Model{}
	functions, err := v.numbers.read(ctx, s)
	if err != nil {
		return err
	}
	f := functions[0]
	if f == nil || len(functions) != 1 {
		return proof.Fail("precise-functions", "the table %s must hold the function 0, and no other", termsTable)
	}
	residual, err := bound(f, s.Aim(claims.DensityResidual))
	if err != nil {
		return err
	}
	detail := fmt.Sprintf(", for the stored density of many digits, at %d bits", v.numbers.Bits())
	if s.Bound(claims.DensityResidual, residual, detail); s.Err() != nil {
		return s.Err()
	}
	v.density, v.epsilon = f, v.DensityError(f.mass.Sub(v.numbers.Int(1)).Range(), f.variation, residual)
	s.Bound(claims.DensityError, v.epsilon, detail, draft.Of(draft.Residual, v.epsilon.Float())...)
	return s.Err()
}

// NarrowMeans narrows the enclosures of the means of functions of x, and by those of the exponents the dimension, which the
// core has proved to be 1 + χ_u/|χ_s|.
func (v *Prover) NarrowMeans(ctx context.Context, s *core.Stage) error {
	if v.density == nil {
		return nil
	}
	for _, m := range v.Means {
		if !m.Phi.HasY() && v.Found(m.Claim) != nil {
			v.narrow(ctx, s, m)
		}
	}
	if unstable, stable := v.means[claims.UnstableExponent], v.means[claims.StableExponent]; unstable.Defined() && stable.Defined() {
		s.Narrow(claims.Dimension, Limits(v.numbers.Int(1).Sub(unstable.Div(stable))), v.DimensionBudget())
	}
	return nil
}

// narrow encloses the mean of φ to many digits: its integral against f̃, widened by what the error of f̃ can do
// (Lemma M1). Where it finds no enclosure, the core's must do.
func (v *Prover) narrow(ctx context.Context, s *core.Stage, m core.Mean) {
	work.Doing(ctx, m.Claim+" to many digits")
	f, goal := v.density, meanGoal(s.Aim(m.Claim), m.Along, v.Marginal.Error, v.epsilon)
	found, err := v.numbers.integrate(ctx, m.Phi, []mesh{f.mesh}, []integrand{product(f)}, goal)
	if err != nil {
		return
	}
	distance := mean.Distance{Norm: v.epsilon, Sup: mean.Height(v.Marginal.Variation, f.sup), Mass: f.mass.Sub(v.numbers.Int(1)).Range()}
	stored, paired := found.integrals[0], distance.Pair(found.tiles)
	v.means[m.Claim] = stored.Widen(paired)
	s.Narrow(m.Claim, Limits(v.means[m.Claim]), draft.Of(draft.DensityError, paired.Float()).And(draft.Integration, stored.Rad()))
}
