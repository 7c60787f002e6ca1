// Package digits estimates means, variances and correlations to many digits, and forecasts the verifier's bounds on them
// with a margin. The lemmas are in docs/mathematics/digits.md.
package digits

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/digits"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/multi"
	"github.com/ergocert/ergocert/stages/internal/stage"
	"github.com/ergocert/ergocert/stages/internal/transfer"
)

// room is the factor by which a claim exceeds the forecast of its error, since the verifier has other tiles.
const room = 1.4

// Measure is what the stage measure claims about its density of many digits.
type Measure struct {
	density             *digits.Functions
	rules               rules
	bits                int     // of the verifier
	residual, l1Error   float64 // as claimed
	variation, supTilde float64 // Var f and sup|f̃|
	means               map[string]Estimate
}

// Load returns nil for a run without many digits.
func Load(in *stage.Input) (*Measure, error) {
	bits, present := in.Certificate(certificates.Measure).Settings[digits.PrecisionSetting]
	if !present {
		return nil, nil //nolint:nilnil // that is no error
	}
	residual, errResidual := in.Claim(certificates.Measure, claims.DensityResidual)
	l1Error, errError := in.Claim(certificates.Measure, claims.DensityError)
	variation, errVariation := in.Claim(certificates.Measure, claims.DensityVariation)
	mesh, errMesh := in.Table(certificates.Measure, digits.MeshTable)
	terms, errTerms := in.Table(certificates.Measure, digits.TermsTable)
	if err := errors.Join(errResidual, errError, errVariation, errMesh, errTerms); err != nil {
		return nil, err
	}
	system, err := digits.NewSystem(transfer.OfDensities(in.System), multi.New(int(bits)-6))
	if err != nil {
		return nil, err
	}
	m := &Measure{
		rules: newRules(system.Precision), bits: int(bits), residual: residual.Hi, l1Error: l1Error.Hi,
		variation: in.System.Frame.X.Stretch(variation.Hi), means: map[string]Estimate{},
	}
	if m.density, err = system.FromTables(mesh, terms); err != nil {
		return nil, err
	}
	m.supTilde, _ = m.density.Sizes(0)
	return m, nil
}

// Estimate is a value, with a forecast of the verifier's bound on its error.
type Estimate struct {
	value             multi.Real
	carried, rounding float64 // from the errors of the stored functions, and from integration
}

func (e Estimate) radius() float64 { return float64(room * (e.carried + e.rounding)) }

// pair is Lemma M1, for a stored function with this supremum, within norm of a function with this variation.
func (m *Measure) pair(s *survey, function int, norm, sup, variation float64) Estimate {
	height := float64(variation/2) + sup
	a, b, outside := s.levels(norm / (2 * height))
	size := max(-a, b, 1)
	return Estimate{
		value:    s.integrals[function],
		carried:  float64((b-a)/2*norm) + float64(height*outside) + float64(size*height*m.finest()*float64(len(s.tiles))),
		rounding: s.doubt + float64(sup*s.atEnds) + float64(norm/16) + float64(size*m.residual),
	}
}

// Mean estimates the mean of a function of x, and states the claim if that is narrower than the one that out has.
func (m *Measure) Mean(ctx context.Context, name string, parts []dynamics.Segment, out *stage.Output) error {
	phi, err := m.compile(parts)
	var s survey
	if err == nil {
		s, err = m.integrate(ctx, phi, m.density, m.l1Error)
	}
	if errors.Is(err, errRough) || errors.Is(err, multi.ErrInexact) {
		out.Remarks.Notes = append(out.Remarks.Notes, fmt.Sprintf("%s has only the digits of 64-bit floats: %v.", name, err))
		return nil
	}
	if err != nil {
		return err
	}
	m.means[name] = m.pair(&s, 0, m.l1Error, m.supTilde, m.variation)
	m.means[name].state(name, out)
	return nil
}

// Dimension states 1 + χ_u/|χ_s|, if out claims the dimension and both exponents have many digits.
func (m *Measure) Dimension(out *stage.Output) {
	unstable, hasUnstable := m.means[claims.UnstableExponent]
	stable, hasStable := m.means[claims.StableExponent]
	if _, claimed := out.Claims[claims.Dimension]; !claimed || !hasUnstable || !hasStable {
		return
	}
	ratio, size := unstable.value.Div(stable.value.Neg()), stable.value.Size()-stable.radius()
	Estimate{
		value:    ratio.Add(m.density.Float(1)),
		carried:  (unstable.carried + float64(ratio.Size()*stable.carried)) / size,
		rounding: (unstable.rounding + float64(ratio.Size()*stable.rounding)) / size,
	}.state(claims.Dimension, out)
}

// state replaces a claim, if the estimate is sharper.
func (e Estimate) state(name string, out *stage.Output) {
	lo, hi, err := out.Claims[name].Rats()
	radius := new(big.Rat).SetFloat64(e.radius())
	if err != nil || radius == nil || e.value.IsNaN() || new(big.Rat).Add(radius, radius).Cmp(new(big.Rat).Sub(hi, lo)) >= 0 {
		return
	}
	if value := e.value.Rat(); new(big.Rat).Add(value, radius).Cmp(lo) < 0 || new(big.Rat).Sub(value, radius).Cmp(hi) > 0 {
		out.Remarks.Notes = append(out.Remarks.Notes, fmt.Sprintf("%s has only the digits of 64-bit floats: %v.", name, errRough))
		return
	}
	out.Format, out.Claims[name] = 2, stage.LongEnclosure(e.value.Rat(), e.radius())
	if out.Remarks.Budgets[name] == nil { // a certificate has no room for a budget for every lag
		return
	}
	out.Remarks.Budgets[name] = []certificates.BudgetTerm{
		stage.Term("errors of the stored functions", 2*e.carried, "accuracy.density"),
		stage.Term("integration against them", 2*e.rounding, "accuracy.density"),
		stage.Term("room for the verifier", 2*(e.radius()-e.carried-e.rounding), ""),
	}
}
