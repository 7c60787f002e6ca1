package induced

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

// amplifier is Theorem I8, which rests on Lemma I6. It proves that T has exactly one invariant density, and bounds the distance from it.
type amplifier struct {
	*inequality
	closure
	cost   ball.Upper // κ: the first term of the closure, over ∫U·|g′|
	window int        // m, the number of steps among which one has little variation
	excess ball.Upper // 1 + 1/(rate·m)
	gain   ball.Upper // the share of the error that comes back as error
}

func newAmplifier(ctx context.Context, m *mesh, k closure) (best *amplifier, err error) {
	for step, rims := range m.proposeSteps(ctx, k.perVariation) {
		q := m.inequality(step, rims)
		if q == nil {
			continue
		}
		a := &amplifier{inequality: q, closure: k, cost: q.perSlack(k.perVariation), window: chooseWindow(q.rate)}
		a.excess = ball.AtMost(1).Div(q.rate.Mul(ball.AtLeast(float64(a.window)))).Add(ball.AtMost(1))
		if a.gain = a.cost.Mul(a.excess).Mul(q.source).Add(k.feedback); best == nil || a.beats(best) {
			best = a
		}
	}
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case best == nil:
		return nil, proof.Fail("expansion", "on %d cells, T is not proved to expand away from its neutral and critical points", len(m.cells))
	case !best.gain.Below(1):
		return nil, proof.Fail("ergodicity", "on %d cells, an error comes back with the factor %s, which is not below 1", len(m.cells), proof.Size(best.gain))
	}
	return best, nil
}

// amplified is what Theorem I8 says of e = f̂ − f̃, where f̂ is invariant and has the mass of f̃ outside the neutral charts.
type amplified struct {
	norm      ball.Upper // ≥ ‖e‖_χ
	steps     ball.Upper // e is b plus at most so many terms Sⁱ(r/χ)
	variation ball.Upper // ≥ ∫U·|(b/ρ)′|
}

// amplify takes bounds on the residual, on ‖f̃‖_χ and on ∫χ·V·|(f̃/ρ)′|.
func (a *amplifier) amplify(residual, norm, variation ball.Upper) (e amplified) {
	start := a.source.Mul(norm).Div(a.rate).Add(variation)
	wait := a.chooseWait(start, residual)
	left := start.Div(one.Add(ball.Exact(a.rate.Float())).PowInt(wait).Mul(ball.Exact(float64(a.window))).Lo())
	fixed := a.excess.Mul(a.clockCost).Mul(residual).Add(left)
	e.steps = ball.AtMost(float64(wait + a.window))
	perResidual := e.steps.Mul(a.perMass.Add(ball.AtMost(1))).Add(a.perResidual)
	e.norm = perResidual.Mul(residual).Add(a.cost.Mul(fixed)).Div(a.gain.Complement())
	e.variation = a.excess.Mul(a.source).Mul(e.norm).Add(fixed)
	return e
}
