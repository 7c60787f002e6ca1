package spectra

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/digits"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/sequence"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Series is a function on [0,1]: a finite sum of basis functions, up to an error.
type Series struct {
	basis
	numbers      digits.Numbers
	coefficients []multi.Model
	Sup, Error   ball.Upper // at least the size of the sum, and its distance from the function
}

// series holds the functions of a vector. On [0,1] a function is at most its norm.
func (o *operator) series(v sequence.Vector) Series {
	g := Series{basis: o.basis, numbers: digits.Numbers{Precision: summingPrecision(v.Radius(), o.degrees)}, Sup: v.Norm(), Error: v.Radius()}
	for k := range o.size() {
		g.coefficients = append(g.coefficients, v.Entry(k).Mul(o.shrink[k]))
		g.Error = g.Error.Add(g.coefficients[k].Radius().Mul(ball.Exact(o.weight).PowInt(o.degreeOf(k)).Hi()))
		g.coefficients[k] = g.coefficients[k].Mid()
	}
	g.Sup = g.Sup.Add(g.Error)
	return g
}

// Numbers returns a precision at which At loses nothing beside Error.
func (g Series) Numbers() digits.Numbers { return g.numbers }

// At holds the finite sum at x.
func (g Series) At(x multi.Model) multi.Model { return g.sum(g.coefficients, x) }

// Integral holds that of φ·g over a part, on which φ must be defined almost everywhere.
func (g Series) Integral(ctx context.Context, phi dynamics.Part) (multi.Model, error) {
	sum, absolute, err := g.numbers.Against(ctx, phi, g.Sup, g.Error.Float(), func(x multi.Model) multi.Model {
		value := g.At(x)
		_ = work.Spend(ctx, samplingCost(g.numbers.Precision, len(g.coefficients)*(1+value.Terms()/8))) // the next tile notices
		return value
	})
	return sum.Widen(absolute.Mul(g.Error)), err
}
