package noise

import (
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// law is the density k of the noise, with the fold that brings a point back. Each bound holds for every value in the ranges.
type law struct{ *problem.Noise }

// gaussianReach is the number of standard deviations past which a lower bound on k is 0.
const gaussianReach = 8.5

var rootTwoPi = ball.Pi.Add(ball.Pi).Sqrt()

// period is that of the fold. Where no point leaves the interval, either fold does nothing.
func (n law) period() int {
	if n.Boundary == problem.Wrap {
		return 1
	}
	return 2
}

// width contains that of uniform noise.
func (n law) width() ball.Ball { return n.Hi.Sub(n.Lo).Ball() }

// height bounds sup k.
func (n law) height() ball.Upper {
	if n.Gaussian {
		return ball.AtMost(1).Div(n.Sigma.Ball().Mul(rootTwoPi).Lo())
	}
	return ball.AtMost(1).Div(n.width().Lo())
}

// variation is the κ of Lemma N1.
func (n law) variation() ball.Upper {
	return n.height().Times(float64(2 + 2*n.period())).Add(ball.AtMost(2))
}

// reach holds all of uniform noise, and nearly all of Gaussian noise.
func (n law) reach() dynamics.Span {
	if n.Gaussian {
		return dynamics.SpanOf(ball.Exact(0).Widen(n.Sigma.Ball().Hi().Times(gaussianReach)))
	}
	return dynamics.Outer(n.Lo.Ball().Lo(), n.Hi.Ball().Hi())
}

// below returns lower bounds on ∫k over a span, and on its length times the least value of k there. Neither is negative.
func (n law) below(u dynamics.Span) (mass, floor float64) {
	if n.Gaussian {
		lo, hi := n.Sigma.Ball().Ends()
		z := taylor.Variable(u.Lo, u.Hi).Div(taylor.Constant(ball.Exact(lo)))
		shape := z.Mul(z).Mul(taylor.Constant(ball.Exact(-0.5))).Exp()
		scale := u.Length().Div(ball.Exact(hi).Mul(rootTwoPi))
		return positive(shape.Mean().Mul(scale).Lo()), positive(shape.Range().Mul(scale).Lo())
	}
	sure := dynamics.Inner(n.Lo.Ball().Hi(), n.Hi.Ball().Lo())
	if mass = positive(u.Meet(sure).Length().Div(n.width().Hi().Point()).Lo()); sure.Holds(u) {
		return mass, mass
	}
	return mass, 0
}

// positive returns a lower bound on a quantity that is not negative: 0, or a number whose products do not underflow.
func positive(bound ball.Lower) float64 {
	if bound.Above(0x1p-200) && bound.Float() <= math.MaxFloat64 {
		return bound.Float()
	}
	return 0
}

// distance bounds ‖k − k_0‖, for the law k_0 at the centre of the ranges (Lemma N6).
func (n law) distance(centre law) ball.Upper {
	if n.Gaussian {
		return n.Sigma.Sub(centre.Sigma).Ball().Mag().Div(n.Sigma.Ball().Lo())
	}
	moved := n.Lo.Sub(centre.Lo).Ball().Mag().Add(n.Hi.Sub(centre.Hi).Ball().Mag())
	return moved.Times(2).Div(centre.width().Lo())
}
