package gaussian

import (
	"cmp"
	"context"
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/digits"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/problem"
)

// Nothing here needs a proof: it steers the tiles and the length of each series, and counts the work.

const (
	// batch is the number of cells whose tiles are held at once.
	batch = 256
	// mostMoments is enough for 250 digits.
	mostMoments = 280
	// spareBits is what a precision has beyond the goal.
	spareBits = 14
)

// forFloats returns the arithmetic for the images of functions that are stored in floats, and a goal that floats can meet.
func (o *Operator) forFloats(goal float64, functions ...*piecewise.Function) (digits.Numbers, float64) {
	size := 0x1p-200
	for _, g := range functions {
		for i, cell := range g.Mesh {
			for _, c := range g.Polynomial(i) {
				size += float64(math.Abs(c) * cell.Width())
			}
		}
	}
	goal = max(goal, float64(0x1p-51*size))
	_, exponent := math.Frexp(goal / size * min(o.least.Float(), 1))
	return digits.Numbers{Precision: multi.New(min(spareBits-exponent, 128))}, goal
}

// roughly is the tolerance of an integral that serves only for the range of its function.
const roughly = 0x1p-10

// rangeGoal is a residual that is small beside the square of the change of the density over the ranges.
func rangeGoal(ranges []problem.Range, tangents []*piecewise.Function) float64 {
	change := 0.0
	for i, r := range ranges {
		change += float64(r.Radius.Float() * tangents[i].Sup.Float())
	}
	return min(max(change*change/16, change*0x1p-20), 0x1p-16)
}

// slopeAim is a width for the slope of a mean that adds little to its enclosure.
func slopeAim(mean ball.Ball, radius ball.Upper) float64 { return mean.Rad / radius.Float() }

// depthFor makes a cell about as long as σ.
func depthFor(sigma multi.Model) int {
	_, exponent := math.Frexp(1.3 * sigma.Near(0))
	return min(max(1-exponent, 0), 30)
}

// rounded returns about the coefficients of a model, without a tail that is far below the goal.
func rounded(p multi.Model, goal float64) []float64 {
	coefficients := make([]float64, max(p.Terms(), 1))
	for j := range coefficients {
		coefficients[j] = p.Near(j)
	}
	for len(coefficients) > 1 && math.Abs(coefficients[len(coefficients)-1]) < goal/256 {
		coefficients = coefficients[:len(coefficients)-1]
	}
	return coefficients
}

// budget allows each cell many singular points, and a steep map.
func (s *source) budget() halving.Budget {
	return halving.Budget{Halvings: new(16*s.Bits() + 256*s.cells), Depth: s.Bits()}
}

// rough reports whether floats might enclose T better than this model.
func rough(t multi.Model) bool { return !(t.Rad() < 0x1p-20) }

// tooSteep reports whether a model of T moves by more than a cell.
func (s *source) tooSteep(t multi.Model) bool { return !t.Mid().Swing().AtMost(0.5 / float64(s.cells)) }

// allowance is the slack that a tile may have. A short one gets more than its share, for the sake of singular points.
func (s *source) allowance(length float64) float64 {
	return s.goal / 32 * (length + 1/float64(8*s.cells+4*s.Bits()))
}

// loose reports whether to halve a tile. That is vain if its models are hardly wider than at one point, as with ranges. It counts
// the other halvings of a cell, and asks for less once they are many, so that one rough spot cannot take them all.
func (s *source) loose(ctx context.Context, x span, t tile, halvings *int) bool {
	length := x.length().Near(0)
	if t.slack.AtMost(math.Ldexp(s.allowance(length), max(*halvings-4*s.Bits(), 0)/16)) {
		return false
	}
	if t.flattened {
		return true
	}
	excess := 1.5
	if 64*length*float64(s.cells) < 1 { // beside a singular point, the radius varies much over a tile
		excess = 32
	}
	blurred := func(model, atPoint multi.Model) bool {
		return model.Defined() && model.Rad() <= float64(excess*atPoint.Rad())+float64(64*s.Epsilon()*model.Mag().Float())
	}
	if blurred(t.t, s.t.At(ctx, x.middle())[0]) && blurred(t.w, s.w.At(ctx, x.middle())[0]) {
		return false
	}
	*halvings++
	return true
}

// needsTerm reports whether a series with n terms and this remainder should get another.
func (s *source) needsTerm(n int, rest ball.Upper, t tile) bool {
	blur := t.slack.Float() + float64(t.mass.Mul(s.norm(s.order)).Float()*s.sigma.Rad()/s.least.Float())
	return n < mostMoments && !rest.AtMost(max(s.allowance(0), blur/64))
}

// reach returns the number of cells on each side after which the Gaussian counts for little, in an expansion of this size.
func (e *expansion) reach(total ball.Upper) int {
	_, bits := math.Frexp(64 * total.Float() / e.tolerance())
	cells := math.Sqrt(4*math.Ln2*float64(max(bits, 1))) * e.sigma.Near(0) * float64(e.cells)
	if !(cells < maxReach) {
		return maxReach + 1
	}
	return int(cells) + 1
}

// tolerance is the goal, or what has been lost already.
func (e *expansion) tolerance() float64 { return max(e.goal, e.slack.Float()/4) }

// negligible reports whether a summand of this size is better bounded than added.
func (e *expansion) negligible(size ball.Upper, shapes int) bool {
	return size.AtMost(e.tolerance() / float64(64*shapes))
}

// scalingCost is about the nanoseconds to multiply a model by a number and add it to another.
func scalingCost(a multi.Model) int { return digits.ProductCost(a, a.Terms(), 2) * 2 }

func momentCost(power, u multi.Model) int {
	return digits.ProductCost(power, power.Terms(), u.Terms()) + 2*scalingCost(power)
}

func tileCost(g, density multi.Model) int { return (g.Terms() + 8) * scalingCost(density) / 2 }

// forMatrix returns a goal for the entries of a matrix whose eigenvalues are to have this width, and an arithmetic that meets it.
func (o *Operator) forMatrix(aim float64) (_ digits.Numbers, goal float64) {
	goal = max(min(cmp.Or(aim, 1)*0x1p-28, 0x1p-59), 0x1p-300)
	_, exponent := math.Frexp(goal * min(o.least.Float(), 1))
	return digits.Numbers{Precision: multi.New(spareBits + 6 - exponent)}, goal
}

// columnGoal allows for the damping of the column.
func columnGoal(goal float64, w wave) float64 { return min(goal/w.damping.Mag().Float(), 0x1p-8) }

// depth makes cells that hold about one period of the wave.
func (w wave) depth() int {
	_, exponent := math.Frexp(w.rate.Near(0) / 8)
	return max(exponent, 0)
}

// aimBeside is an aim for the integral outside some windows. Beside a pole rounding allows no more, and to try would spend all the
// halvings on the first pole. A tile may cost 2⁻²² of the aim.
func aimBeside(windows ball.Ball) float64 { return 0x1p16 * windows.Rad }

// windowRound returns a span that has an end inside it. Round a singular point it is longer, as rounding spoils the function nearby.
func windowRound(end dynamics.Span, singular bool) dynamics.Span {
	margin := float64(2*end.Width()) + 0x1p-51
	if singular {
		margin += 0x1p-32
	}
	return dynamics.Span{Lo: end.Lo - margin, Hi: end.Hi + margin}
}
