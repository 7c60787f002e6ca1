package eigen

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/sequence"
)

// Fixed is the only fixed point of mass 1 of an operator A that keeps mass (Lemma E6).
type Fixed struct {
	Density sequence.Vector

	b     sequence.Operator // A, less the unit vector 0 times the mass
	gain  ball.Upper        // at least ‖(I − b)⁻¹‖
	guess matrix            // about that inverse
}

// Stationary encloses the fixed point of a compact operator in a, and proves that its eigenvalue 1 is simple. The functional in
// mass has columns of one entry, as many as a has. The operator must keep it, and it must be 1 at the unit vector 0.
func Stationary(ctx context.Context, a, mass sequence.Operator) (f *Fixed, err error) {
	f = &Fixed{b: a.Sub(mass)}
	if f.gain, f.guess, err = atOne(ctx, f.b); err != nil {
		return nil, proof.Fail("spectrum-one", "1 is not proved to be a simple eigenvalue: %v", err)
	}
	f.Density = f.solve(ctx, sequence.Unit(a.Columns[0].Precision(), 0))
	return f, ctx.Err()
}

// Derivative holds the derivative of the fixed point in a parameter, given that of the operator.
func (f *Fixed) Derivative(ctx context.Context, change sequence.Operator) sequence.Vector {
	return f.solve(ctx, change.Apply(f.Density))
}

// solve holds (I − b)⁻¹g.
func (f *Fixed) solve(ctx context.Context, g sequence.Vector) sequence.Vector {
	residual := func(u sequence.Vector) sequence.Vector { return g.Sub(u).Add(f.b.Apply(u)) }
	u := refine(ctx, g.Precision(), f.guess, residual).Mid()
	return u.Widen(f.gain.Mul(residual(u).Norm()))
}
