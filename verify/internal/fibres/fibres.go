// Package fibres encloses the means of functions that are analytic in y, from weights at a few points of each fibre. It
// follows docs/mathematics/fibres.md.
//
// The witness is a rule of quadrature for the fibres of μ: N nodes y_i, each with a weight m_i(x). The rule is good if one
// step of F hardly changes its moments, which are taken with the Chebyshev polynomials Ch_j; the change of the moment j is
// the residual r_j. If φ and G extend to an ellipse of complex y that G maps into itself, then the Chebyshev coefficients
// of φ along an orbit fall geometrically. The error of the rule is the sum of the coefficients times the residuals: the
// residual is small for j < N, and the coefficient for all other j.
//
// The rule serves ψ = φ − φ(·,½), and only away from the ends of the segments; ψ° is ψ there, and 0 on the rest, the rim.
package fibres

import (
	"context"
	"slices"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/transfer"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// The limits on the witness.
const (
	maxNodes = 256
	maxRows  = 1 << 20
	maxBits  = 64
	maxRho   = 1 << 15
)

// proved is what Lemma F4 needs of the weights.
type proved struct {
	*weights
	lambda, variation       ball.Upper
	residual, mass, epsilon ball.Upper // R″ ≥ ΣZ̄_j·‖r_j‖, M ≥ Σ‖m_i‖, and ε″ ≥ ‖f − Σm_i‖
	tolerance               float64    // guides the effort
}

// Prover adds the weights to what has been proved.
type Prover struct{ *core.Proved }

// Prove bounds the residuals of the weights, if the stage dimension has any, and narrows the means that they serve.
func (p Prover) Prove(ctx context.Context, s *core.Stage) error {
	if !s.Offers("fibre_weights") || !p.System.HasFibre() || p.Box != nil {
		return nil
	}
	work.Doing(ctx, "the weights along the fibres")
	nodes := core.Column(s, s.Table("fibre_nodes", maxNodes).Floats, "y")
	rows := s.Polynomials(s.Table("fibre_weights", maxRows), 0)
	served, order := p.readBounds(s)
	w := &proved{lambda: p.System.Lambda, variation: p.Marginal.Variation}
	bits := s.Setting("fibre_bits", maxBits, 0)
	if len(nodes) < 2 {
		s.Fail("fibre-nodes", "the weights need at least two nodes")
	}
	err := s.Err()
	if err != nil {
		return err
	}
	if w.weights, err = newWeights(nodes, rows); err != nil {
		return err
	}
	emphasis, kept := make([]ball.Upper, len(nodes)-1), map[float64]bool{}
	for _, name := range order {
		b := served[name]
		if !kept[b.rho] {
			if err := proveKept(ctx, p.System, b.rho); err != nil {
				return err
			}
			kept[b.rho] = true
		}
		for i := range emphasis {
			emphasis[i] = emphasis[i].Max(b.coefficient(i+1, w.lambda))
		}
	}
	mass, drift, err := w.norms(ctx, p.Density)
	if err != nil {
		return err
	}
	w.tolerance = tolerance(bits, mass, emphasis)
	residual, err := transfer.Residual(ctx, transfer.Of(p.System), newEquation(w.weights, p.System, emphasis), residualGoal(w.tolerance))
	if err != nil {
		return err
	}
	w.residual, w.mass, w.epsilon = residual, mass, drift.Add(p.Marginal.Error)
	return p.ProveAcross(ctx, s, func(ctx context.Context, claim string, phi mean.Function) (mean.Enclosure, error) {
		none := mean.Enclosure{Ball: ball.Undefined()}
		b, offered := served[claim] // any of the bounds would be sound, since they are proved of this φ
		if !offered {
			return none, nil
		}
		if check, err := b.prove(ctx, phi); err != nil {
			s.Fail(check, "%s: %v", claim, err)
			return none, err
		}
		return w.across(ctx, phi, b)
	})
}

// readBounds returns the bounds by the name of their claim, and those names in the order of the table.
func (p Prover) readBounds(s *core.Stage) (served map[string]bounds, order []string) {
	observables := p.Problem.Observables
	table := s.Table("fibre_bounds", 1+len(observables))
	functions := core.Column(s, table.Ints, "function")
	rho, slope := core.Column(s, table.Floats, "rho"), core.Column(s, table.Floats, "slope")
	swing, rim := core.Column(s, table.Floats, "swing"), core.Column(s, table.Floats, "rim")
	curved := slices.ContainsFunc(p.System.Pieces, func(piece *dynamics.Piece) bool { return !piece.G.AffineInY() })
	served = map[string]bounds{}
	for i := 0; i < len(functions) && s.Err() == nil; i++ {
		name, hasY := claims.StableExponent, functions[i] == 0 && curved
		if k := int(functions[i]) - 1; 0 <= k && k < len(observables) {
			name, hasY = claims.Observable(observables[k].Name), observables[k].Formula.HasY()
		}
		if !hasY || i > 0 && functions[i] <= functions[i-1] {
			s.Fail("fibre-function", "the rows of fibre_bounds must name functions of y, in increasing order, and row %d does not", i)
		}
		if !(1 < rho[i] && rho[i] <= maxRho && slope[i] > 0 && swing[i] >= 0 && rim[i] >= 0) {
			s.Fail("fibre-bounds", "row %d of fibre_bounds needs 1 < rho ≤ %d, slope > 0, swing ≥ 0 and rim ≥ 0", i, maxRho)
		}
		served[name], order = bounds{rho[i], slope[i], swing[i], rim[i]}, append(order, name)
	}
	return served, order
}

// across encloses ∫ψ dμ, for a φ of which Y1 to Y3 have been proved (Lemma F4). It applies the rule, and widens by four
// errors: of the residuals, of the moments past the last, of the marginal, and of the rim.
func (w *proved) across(ctx context.Context, phi mean.Function, b bounds) (mean.Enclosure, error) {
	stored, err := w.integrate(ctx, phi, b, w.tolerance)
	truncation := w.mass.Mul(b.tail(len(w.nodes), w.lambda)).Times(2)
	marginal := w.epsilon.Add(w.epsilon.Div(w.lambda.Complement())).Times(0.5)
	rim := w.variation.Mul(b.overRim(ctx, phi)).Times(0.5)
	perSlope := draft.Of(draft.WeightResidual, w.residual.Float()).And(draft.FewNodes, truncation.Float()).And(draft.DensityError, marginal.Float())
	return mean.Enclosure{
		Ball:   stored.Widen(w.residual.Add(truncation).Add(marginal).Times(b.slope).Add(rim)),
		Budget: draft.Of(draft.Integration, stored.Rad+rim.Float()).Plus(b.slope, perSlope),
	}, err
}
