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

// series is a function on [0,1]: a finite sum of basis functions, up to an error of at most lack.
type series struct {
	basis
	numbers      digits.Numbers
	coefficients []multi.Model
	sup, lack    ball.Upper // sup is at least the size of the sum
}

// series holds the functions of a vector. On [0,1] a function is at most its norm.
func (o *operator) series(v sequence.Vector) series {
	g := series{basis: o.basis, numbers: digits.Numbers{Precision: summingPrecision(v.Radius(), o.degrees)}, sup: v.Norm(), lack: v.Radius()}
	for k := range o.size() {
		g.coefficients = append(g.coefficients, v.Entry(k).Mul(o.shrink[k]))
		g.lack = g.lack.Add(g.coefficients[k].Radius().Mul(ball.Exact(o.weight).PowInt(o.degreeOf(k)).Hi()))
		g.coefficients[k] = g.coefficients[k].Mid()
	}
	g.sup = g.sup.Add(g.lack)
	return g
}

// at holds the finite sum at x.
func (g series) at(x multi.Model) multi.Model { return g.sum(g.coefficients, x) }

// integral holds that of φ·g over a part, on which φ must be defined almost everywhere.
func (g series) integral(ctx context.Context, phi dynamics.Part) (multi.Model, error) {
	sum, absolute, err := g.numbers.Against(ctx, phi, g.sup, g.lack.Float(), func(x multi.Model) multi.Model {
		value := g.at(x)
		_ = work.Spend(ctx, samplingCost(g.numbers.Precision, len(g.coefficients)*(1+value.Terms()/8))) // the next tile notices
		return value
	})
	return sum.Widen(absolute.Mul(g.lack)), err
}
