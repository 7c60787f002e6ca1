package tails

import (
	"iter"
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/digits"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// This file holds the guesses and tolerances of the extension. An auditor need not read it: each proof is right whatever it
// returns.

const (
	// probeReach is the distance from an end within which a formula is asked whether it tends to infinity.
	probeReach = 0x1p-20
	// A tail starts at a digit between these, and its blocks end before the last.
	leastFirst, mostFirst, lastDigit = 4, 480, 0x1p200
)

// poles returns formulas with a kink wherever one of the arguments may have a pole.
func poles(arguments []*formula.Expr) (sizes []*formula.Expr) {
	for _, argument := range arguments {
		for _, step := range argument.Steps() {
			switch op, a, b := step.Formula.Last(); {
			case op == formula.OpDiv:
				sizes = append(sizes, b.Sizes()...)
			case op == formula.OpLog, op == formula.OpPow && step.Value.Ball().Mid < 0:
				sizes = append(sizes, a.Sizes()...)
			}
		}
	}
	return sizes
}

// about returns about the x at the distance u.
func (d digit) about(u float64) float64 { return d.Point.Ball().Mid + float64(float64(d.Side)*u) }

// guessCut returns about the u below the limit at which S = n. It comes from outside, since rounding may spoil S nearer the point.
func (d digit) guessCut(n, limit float64) float64 {
	near := limit / 16
	for near > 0x1p-500 && d.S.Float(near) <= n {
		near, limit = near/16, near
	}
	lo, hi := math.Float64bits(near), math.Float64bits(limit)
	for hi > lo+1 {
		if mid := lo + (hi-lo)/2; d.S.Float(math.Float64frombits(mid)) <= n {
			hi = mid
		} else {
			lo = mid
		}
	}
	return math.Float64frombits(hi)
}

// firstDigits returns digits at which a tail might start, in a segment of this width, if its branches are to be so short.
func (d digit) firstDigits(longest, width float64) (firsts []int) {
	u := width / 4
	for u > 0x1p-40 && !(math.Abs(d.S.DX().Float(u))*longest >= 1 && d.S.Float(u) >= leastFirst) {
		u *= 63.0 / 64
	}
	outermost := d.S.Float(width / 4)
	if !(math.Abs(outermost) < 1<<29) {
		outermost = 0
	}
	first := int(min(d.S.Float(u), outermost+mostFirst))
	return []int{max(first, leastFirst), max(first+max(first-int(outermost), 2)/2, leastFirst+1)}
}

// reachPast leaves room for the enclosure of the cut that lies at this distance.
func reachPast(u float64) float64 { return u * (1 + 0x1p-10) }

// brackets yields ever wider spans round u.
func brackets(u float64) iter.Seq[dynamics.Span] {
	return func(yield func(dynamics.Span) bool) {
		for share := 0x1p-51; share < 0.5 && yield(dynamics.Span{Lo: u - float64(u*share), Hi: u + float64(u*share)}); {
			share *= 4
		}
	}
}

// blockAfter returns a block of whole digits, across which neither n nor u changes by more than about a factor of 2.
func (t *Tail) blockAfter(from float64) block {
	if to := math.Floor(t.S.Float(t.guessCut(from, t.reach) / 2)); to < 2*from {
		return block{from, max(to, from+1)}
	}
	return block{from, 2 * from}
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

// loose reports whether to halve a block whose terms have about this much rounding.
func (s *summer) loose(found sums, noise float64) bool {
	return !(found.radius() <= s.tolerance/64+float64(float64(s.Lines)*(float64(32*noise)+0x1p-56)))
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
	q.scale = scale{(atLo + atHi) / 2, 2 / (atHi - atLo)}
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

// sumTolerance is the error of a tail's sum that is small beside the goal of a residual.
func sumTolerance(goal float64) float64 { return max(goal/16, 0x1p-52) }

// meanTolerance is an error of an integral that is small beside what the density's error causes, or beside the aim.
func meanTolerance(densityError ball.Upper, aim float64) float64 {
	return max(densityError.Float()/128, aim/4096, 0x1p-50)
}

// tileEnd returns the near end of the tile whose far end is at u; 0 for the last.
func tileEnd(u float64) float64 {
	if u < 0x1p-80 {
		return 0
	}
	return u * 0.75
}

func surveyCost(t term, layers int) int {
	return 4*work.GermStep*t.S.DX().Size() + 4*layers*(t.S.Cost()+t.product[ofDistance].DX().Cost()+t.product[ofDigit].Cost())
}

// layersPerSource is the number of layers of a tail that a growth rate takes together.
const layersPerSource = 3

// lastPreciseDigit keeps the cuts, and the slopes there, within the range of floats.
const lastPreciseDigit = 0x1p400

func negligible(rest, densityError ball.Upper) bool { return rest.Float() <= densityError.Float() }

func preciseBudget() halving.Budget { return halving.Budget{Depth: 3} }

func loosePrecise(share multi.Model, densityError ball.Upper) bool {
	return !(share.Defined() && share.Rad() <= 16*densityError.Float())
}

func preciseCost(terms multi.Model, degree int) int {
	return 2*degree*digits.ProductCost(terms, terms.Terms(), terms.Terms()) + terms.Terms()*terms.Terms()*digits.ProductCost(terms, 1, 1)
}

// blurred reports whether the enclosure of a cut is so wide, beside the length of a branch, that no coarse matrix would show mixing.
func (d digit) blurred(cut dynamics.Span) bool {
	return !(cut.Width()*math.Abs(d.S.DX().Float(d.distance(cut).Mid())) < 0x1p-9)
}
