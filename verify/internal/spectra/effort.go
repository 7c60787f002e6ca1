package spectra

import (
	"context"
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/digits"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/multi"
)

// Nothing here needs a proof: it guesses preimages, chooses where to cut sums, and counts the work.

func near(t *formula.Expr, x float64) float64 { return t.Ball(ball.Exact(x), ball.Ball{}).Mid }

// guessFirstLevel is about the least whole number that a map of the circle takes on [0,1].
func guessFirstLevel(t *formula.Expr) int {
	if level := math.Floor(min(near(t, 0), near(t, 1))); math.Abs(level) < 1<<40 {
		return int(level)
	}
	return 0
}

// guessPreimage solves t = z by bisection, on a span where t is monotone.
func guessPreimage(t *formula.Expr, z float64, x dynamics.Span) float64 {
	rises := near(t, x.Lo) < near(t, x.Hi)
	for range 32 {
		if near(t, x.Mid()) < z == rises {
			x.Lo = x.Mid()
		} else {
			x.Hi = x.Mid()
		}
	}
	return x.Mid()
}

// guessDigits is Newton's method, given the program of t and t′.
func guessDigits(ctx context.Context, t *digits.Program, z, x multi.Model) multi.Model {
	for good := 24; x.Defined() && good < x.Precision().Bits(); good *= 2 {
		values := t.At(ctx, x)
		x = x.Sub(values[0].Sub(z).Div(values[1])).Mid()
	}
	return x
}

// explicitBranches is how many branches of q/x come before the tail. The Euler-Maclaurin formula then gives nine bits for each.
func explicitBranches(bits int, q exact.Number) int {
	return int(min(float64(max(bits/7, 32))*max(math.Sqrt(math.Abs(q.Ball().Mid)), 1), 1024))
}

// guessFirstPreimage is about the value at ½ of the first branch of the tail.
func (t *tail) guessFirstPreimage() float64 {
	return t.pole.Ball().Mid + t.scale.Ball().Mid/(t.offset.Ball().Mid+float64(float64(t.sign)/2))
}

func bernoulliCount(p *multi.Precision) int { return p.Bits()/3 + 2 }

// lastTerm reports whether a term of the Euler-Maclaurin formula, with a derivative of this order, is too small to count, or
// the terms have begun to grow.
func lastTerm(term multi.Model, order int, base multi.Model) bool {
	return !(math.Abs(term.Near(0)) > base.Precision().Epsilon()) || float64(order) > 6.2*base.Near(0)
}

// summingPrecision leaves room for the radii of Clenshaw's rule, which grow by 1 + √2 with each degree.
func summingPrecision(goal ball.Upper, degrees int) *multi.Precision {
	_, exponent := math.Frexp(goal.Float())
	return multi.New(48 - exponent + degrees*4/3)
}

func boundingBudget() halving.Budget { return halving.Budget{Halvings: new(1 << 12), Depth: 40} }

// samplingCost is about the operations in so many values of basis functions.
func samplingCost(p *multi.Precision, count int) int {
	rows := p.Bits()/58 + 2
	return count * (700 + 4*rows*rows)
}
