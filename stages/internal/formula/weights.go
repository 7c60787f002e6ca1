package formula

import "github.com/ergocert/ergocert/stages/internal/exact"

// Exp is eᵃ.
func Exp(a *Expr) *Expr { return call("exp", a) }

// Min is the lesser of a and b.
func Min(a, b *Expr) *Expr { return minimum(a, b) }

// Power is aᵖ, with a⁰ = 1 everywhere.
func Power(a *Expr, p exact.Number) *Expr {
	if p.IsZero() {
		return one
	}
	return power(a, p)
}
