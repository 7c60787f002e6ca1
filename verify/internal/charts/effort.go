package charts

import (
	"iter"
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

const (
	firstReach = 0x1p-64
	// leastPoint is above the floor that the radius of a model has.
	leastPoint = 0x1p-560
)

// reachFor keeps the rise at the reach well above that floor.
func reachFor(order float64) float64 {
	if !(order > 7) {
		return firstReach
	}
	return math.Ldexp(1, -int(448/order))
}

func tooLong(s dynamics.Span) bool { return s.Hi > 1.3*s.Lo }

func coverBudget() halving.Budget { return halving.Budget{Halvings: new(500), Depth: 100} }

// Pow is about x^p, with the same bits on every processor.
func Pow(x, p float64) float64 { return ball.Exact(x).Pow(ball.Exact(p)).Mid }

// About returns about R(s) and R′(s).
func (c *Chart) About(s float64) (rise, slope float64) {
	at := taylor.Constant(ball.Exact(s))
	return c.Rise(at).Mid[0], c.Slope(at).Mid[0]
}

// Guess returns about the s at which R has a level, by Newton's method on the logarithms of both.
func (c *Chart) Guess(level float64) float64 {
	if !(level > 0) {
		return 0
	}
	lo, hi := leastPoint, 1.25
	s := min(max(Pow(level/c.top.Mid, 1/c.Order.Ball().Mid), lo), hi)
	for range 80 {
		rise, slope := c.About(s)
		if rise > level {
			hi = s
		} else {
			lo = s
		}
		next := s - (rise-level)/slope
		if math.Abs(next-s) <= 0x1p-30*s {
			return next
		}
		if !(math.Abs(next-s) <= s/16) {
			next = s * Pow(level/rise, rise/(s*slope))
		}
		if s = next; !(lo < s && s < hi) {
			s = math.Sqrt(lo) * math.Sqrt(hi)
		}
	}
	return s
}

// Guess returns about the s that goes to t, and whether that lies in the chart.
func (p *Passage) Guess(t float64) (s float64, inside bool) {
	level := (t - p.Offset.Mid) / p.Scale.Mid
	if !(0 < level && level <= p.From.top.Mid) {
		return 0, false
	}
	return min(p.From.Guess(level), 1), true
}

func (c *Chart) guessEnds(level ball.Ball) (below, above float64) {
	if level.Rad <= 0x1p-48*level.Mid {
		s := c.Guess(level.Mid)
		return s, s
	}
	return c.Guess(level.Mid - level.Rad), c.Guess(level.Mid + level.Rad)
}

// outward yields points of (0,1) ever further from s, on one side.
func outward(s float64, side int) iter.Seq[float64] {
	return func(yield func(float64) bool) {
		for step := 0x1p-51; step < 0x1p60; step = float64(3 * step) {
			trial := min(s, 1) / (1 + step)
			if side > 0 {
				trial = s * (1 + step)
			}
			if !(0 < trial && trial < 1) || !yield(trial) {
				return
			}
		}
	}
}

// guessSeries is Newton's method on series. Each step doubles the number of right terms.
func (c *Chart) guessSeries(level taylor.Model) taylor.Model {
	s := taylor.Model{Mid: [taylor.Terms]float64{c.Guess(level.Mid[0])}}
	for range 4 {
		s = taylor.Model{Mid: s.Sub(c.Rise(s).Sub(level).Div(c.Slope(s))).Mid}
	}
	return s
}

func guessReach(miss ball.Upper, slope taylor.Model) ball.Upper {
	return miss.Div(slope.Range().Lo()).Times(1.0625)
}
