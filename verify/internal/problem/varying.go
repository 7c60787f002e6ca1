package problem

import (
	"fmt"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
)

// Family is a problem for all the values of one parameter in a short interval, which has the stated value inside it. The
// parameters that are defined from that one move with it.
type Family struct {
	*Problem
	Name          string
	Symbol, Value exact.Number // an exact.Parameter, and the stated value
}

// Varying returns the family in which the named parameter varies.
func (p *Problem) Varying(name string) (*Family, error) {
	f := &Family{Name: name}
	varied, err := parse(p.content, p.Format, false, f)
	if f.Problem = varied; err != nil {
		return nil, fmt.Errorf("as %s varies, %w", name, err)
	}
	return f, nil
}

// Fixed returns a formula of the family at the stated value.
func (f *Family) Fixed(e *formula.Expr) *formula.Expr { return e.Fixed(f.Symbol, f.Value) }

// Derivative returns ∂e/∂p for all the values of the family, in the sense of Expr.Along.
func (f *Family) Derivative(e *formula.Expr) *formula.Expr { return e.Along(f.Symbol, exact.Int(0)) }

// vary returns the symbol that stands for a value. Any interval round that would do.
func (f *Family) vary(value exact.Number) exact.Number {
	f.Value, f.Symbol = value, exact.Parameter(value.Ball().Widen(value.Ball().Mag().Times(0x1p-50).Add(ball.AtMost(0x1p-200))))
	return f.Symbol
}
