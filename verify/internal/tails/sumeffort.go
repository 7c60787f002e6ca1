package tails

import (
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// This file steers the blocks of Lemma J3, and guesses their polynomials. No proof rests on it.

// guessBlockEnd returns the end of a block across which neither n nor u changes by more than about a factor of 2.
func (t *Tail) guessBlockEnd(from float64) float64 {
	if to := t.S.Float(t.guessCut(from, t.reach) / 2); to < 2*from {
		return to
	}
	return 2 * from
}

func blockBudget() halving.Budget { return halving.Budget{Halvings: new(2048), Depth: 24} }

func missBudget() halving.Budget { return halving.Budget{Depth: 3} }

func (s sums) radius() (sum float64) {
	for _, m := range s {
		if sum += m.Rad; !m.IsFinite() {
			return math.Inf(1)
		}
	}
	return sum
}

// noise returns about what rounding and ranges do to the terms of a block. No halving removes that.
func (s *summer) noise(b block, q guess, weight ball.Upper) float64 {
	n, size := ball.Exact(b.from), 0.0
	for _, p := range q.polynomials {
		size = max(size, math.Abs(p[0]))
	}
	blur := s.B.Ball(n, ball.Ball{}).Mul(s.Step.Ball(n, ball.Ball{})).Rad * (b.to - b.from) * size / 8
	if rounding := q.noise * weight.Float(); !(blur > rounding) {
		return rounding
	}
	return blur
}

// loose reports whether to halve a block whose terms have about this much rounding.
func (s *summer) loose(found sums, noise float64) bool {
	return !(found.radius() <= float64(s.tolerance/64)+float64(float64(s.Lines)*(float64(32*noise)+0x1p-56)))
}

// looseMiss reports whether the bound on what a guess misses counts, and is far above the typical value.
func (s *summer) looseMiss(misses sums, q guess) bool {
	var bound, typical float64
	for _, m := range misses {
		bound, typical = bound+m.Range().Mag().Float(), typical+(m.MeanAbs().Float()-m.Rad)
	}
	return !(bound < 4*typical || bound <= 8*q.noise*float64(s.Lines) || bound*2/math.Abs(q.rate) <= s.tolerance/128)
}

// worthABlock reports whether the digits from one on are not yet summed well enough.
func (s *summer) worthABlock(from float64, rest sums) bool {
	return from < lastDigit && !(rest.radius() <= max(s.tolerance/8, 0x1p-60))
}

// gains reports whether some blocks, with the rest after them, are not much worse than the rest before them.
func (s *summer) gains(before sums, blocks []sums, after sums) bool {
	radius := after.radius()
	for _, b := range blocks {
		radius += b.radius()
	}
	return radius <= 4*before.radius() && radius < math.Inf(1)
}

func blockCost(t *Tail, lines int) int {
	return 40_000 + 200*t.S.Cost() + 4*work.ModelFactor*(t.H.DX().Cost()+t.Step.Cost()+t.Y.Cost()) + 4*lines*piecewise.ModelCost
}

func restCost(t *Tail) int { return work.GermStep * (t.H.DX().DX().Size() + t.S.DX().Size()) }

// invert returns about the u in a span at which H = y.
func (t *Tail) invert(y float64, u dynamics.Span, atLo, atHi float64) float64 {
	x := u.Lo + float64((y-atLo)/(atHi-atLo)*u.Width())
	for range 12 {
		if !(u.Lo < x) {
			x = u.Lo
		}
		x = min(x, u.Hi)
		step := (t.H.Float(x) - y) / t.H.DX().Float(x)
		if math.Abs(step) < u.Width() {
			x -= step
		}
		if !(math.Abs(step) > 0x1p-28*x) {
			break
		}
	}
	return x
}

// chebyshev[j][k] is about T_j at the k-th zero of the polynomial after the last.
var chebyshev = func() (values [taylor.Terms][taylor.Terms]float64) {
	for j := range values {
		for k := range values[j] {
			values[j][k] = ball.Pi.Mul(ball.Exact(float64(j*(2*k+1)%(4*taylor.Terms)) / (2 * taylor.Terms))).Cos().Mid
		}
	}
	return values
}()

// guessQuotients interpolates A·g/|H′| on a block, as a function of H.
func (s *summer) guessQuotients(b block, u dynamics.Span) (q guess) {
	atLo, atHi := s.Y.Float(b.to), s.Y.Float(b.from)
	q.scale = scale{float64((atLo + atHi) / 2), 2 / (atHi - atLo)}
	values, noises := make([][taylor.Terms]float64, s.Lines), make([]float64, s.Lines)
	for k, z := range chebyshev[1] {
		at := s.invert(q.middle+z/q.rate, u, atLo, atHi)
		for i, m := range s.quotients(piecewise.CellAfter(s.Mesh, s.about(at)), taylor.Constant(ball.Exact(at))) {
			values[i][k], noises[i] = m.Mid[0], max(noises[i], m.Rad, 0x1p-50*math.Abs(m.Mid[0]))
		}
	}
	for i, line := range values {
		q.polynomials, q.noise = append(q.polynomials, interpolate(line, noises[i])), max(q.noise, noises[i])
	}
	return q
}

// interpolate returns the polynomial through values at the zeros, in powers, without the last terms that are negligible.
func interpolate(values [taylor.Terms]float64, negligible float64) []float64 {
	base, series := values[taylor.Terms/2], make([]float64, taylor.Terms)
	for j := range series {
		for k, value := range values {
			series[j] += float64(chebyshev[j][k] * (value - base) * (2.0 / taylor.Terms))
		}
	}
	series[0] = float64(series[0]/2) + base
	for len(series) > 1 && math.Abs(series[len(series)-1]) <= negligible {
		series = series[:len(series)-1]
	}
	powers := make([]float64, len(series))
	previous, current := [taylor.Terms + 1]float64{0, 1}, [taylor.Terms + 1]float64{1}
	for _, coefficient := range series {
		var next [taylor.Terms + 1]float64
		for i := range powers {
			powers[i] += float64(coefficient * current[i])
			next[i+1] = float64(2 * current[i])
			next[i] -= previous[i]
		}
		previous, current = current, next
	}
	return powers
}
