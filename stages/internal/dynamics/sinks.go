package dynamics

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// No iterate of T expands if a periodic orbit does not repel. The searches here find such an orbit, so that the map is
// refused quickly and by name. They prove nothing: a map that passes still has to satisfy Lemma D2.

const (
	shortCycle  = 12      // the longest period that subdivision looks for
	cycleBudget = 200_000 // steps of intervals, for all periods
	cycleBox    = 0x1p-32
	neutralBand = 1e-4 // a multiplier this close to 1 is called neutral
)

// HasSink reports whether the search finds an orbit along which T does not expand.
func (s *System) HasSink() bool { return s.refuseSinks() != nil }

// refuseSinks returns an error that names an orbit along which T does not expand, if it finds one.
func (s *System) refuseSinks() error {
	search := cycleSearch{System: s, budget: cycleBudget}
	for _, p := range s.Pieces {
		search.maxW = max(search.maxW, p.MaxW)
	}
	if search.maxW <= 1 {
		return nil
	}
	for period := 1; period <= shortCycle; period++ {
		for _, p := range s.Pieces {
			if p.MaxW <= 1 { // such an orbit has a point with |T′| ≤ 1
				continue
			}
			if x, multiplier, found := search.locate(p, p.Core(), period); found {
				return badCycle(p, x, period, multiplier)
			}
		}
	}
	return s.followOrbits()
}

// These say which points that do not expand are allowed.
const (
	neutralClass = "A neutral point must be fixed, with T′ exactly 1, and move x at the distance u away by about c·u^(1 + α), with α < 1; " +
		"and its formula must show that, as x*(1 + x^α) does. " +
		"Where T is smooth α is 1 or more: as a rule no invariant density has finite mass then, and orbits spend nearly all their time there"
	criticalClass = "A critical point is allowed only if it can be written exactly, and exact arithmetic shows that its orbit lands " +
		"on a repelling periodic point, as that of 4*x*(1 - x) does"
)

// neutralPlace is the refusal of a map with a neutral periodic point.
type neutralPlace struct{ *HypothesisError }

func (e neutralPlace) Unwrap() error { return e.HypothesisError }

// MayInduce reports whether New has refused a map for a neutral or a critical point.
func MayInduce(err error) bool {
	return errors.As(err, new(neutralPlace)) || errors.As(err, new(flatPlace))
}

// NotInduced adds to such a refusal the check at which the verifier has failed to find charts, and the cause that it gave.
func NotInduced(refusal error, check, cause string) error {
	flat, isFlat := errors.AsType[flatPlace](refusal)
	switch {
	case check == "infinite-mass":
		return &HypothesisError{"orbits linger too long", cause, "The order must be below 1, as in x + x^(1 + α) with α < 1"}
	case check == "neutral-point" || check == "charts" && !isFlat:
		return &HypothesisError{"no iterate of T expands", cause, neutralClass}
	case isFlat && flat.Advice == criticalClass:
		return &HypothesisError{flat.Hypothesis, flat.Where + "; and " + cause, criticalClass}
	}
	return refusal
}

func badCycle(p *Piece, x float64, period int, multiplier float64) error {
	orbit, slope := "fixed point", "|T′|"
	if period > 1 {
		orbit, slope = fmt.Sprintf("periodic point of period %d", period), fmt.Sprintf("|(T^%d)′|", period)
	}
	if multiplier > 1-neutralBand {
		return neutralPlace{&HypothesisError{"no iterate of T expands", fmt.Sprintf("it has a neutral %s, with %s = 1, %s", orbit, slope, p.Near(x)),
			"Change the parameters so that the point repels. " + neutralClass}}
	}
	return &HypothesisError{"T has a sink", fmt.Sprintf("it has an attracting %s, with %s = %.3g, %s", orbit, slope, multiplier, p.Near(x)),
		"Orbits near it settle there, and have no density: change the parameters so that the point repels"}
}

type cycleSearch struct {
	*System
	maxW   float64
	budget int
}

// locate narrows x down to a point of the piece that returns after period steps without being stretched.
func (c *cycleSearch) locate(p *Piece, x interval.Interval, period int) (at, multiplier float64, found bool) {
	if p.mostW(x) < 1 {
		return 0, 0, false
	}
	weight, returns := c.returns(x, p, x, 1, period)
	switch {
	case !returns:
		return 0, 0, false
	case x.Width() < cycleBox:
		return x.Mid(), 1 / weight, true
	}
	cut := x.Along(0.47) // off the simple fractions, where fixed points tend to lie
	if at, multiplier, found = c.locate(p, interval.Interval{Lo: x.Lo, Hi: cut}, period); found {
		return at, multiplier, true
	}
	return c.locate(p, interval.Interval{Lo: cut, Hi: x.Hi}, period)
}

// returns reports whether x, in p, may overlap home after some more steps, with a product of the w that is at least 1.
func (c *cycleSearch) returns(home interval.Interval, p *Piece, x interval.Interval, weight float64, steps int) (float64, bool) {
	weight, c.budget = interval.MulUp(weight, p.mostW(x)), c.budget-1
	if c.budget < 0 || interval.MulUp(weight, interval.Point(c.maxW).PowInt(steps-1).Hi) < 1 {
		return 0, false
	}
	image := p.Image(x)
	if steps == 1 {
		_, overlaps := overlap(image, home)
		return weight, overlaps
	}
	for _, next := range c.Meeting(image) {
		if part, overlaps := overlap(image, next.Core()); overlaps {
			if total, found := c.returns(home, next, part, weight, steps-1); found {
				return total, true
			}
		}
	}
	return 0, false
}

// mostW bounds w on x ∩ piece. It spares the germ on a long interval, where a nested formula would ask for one each time.
func (p *Piece) mostW(x interval.Interval) float64 {
	w := p.W.Interval(x, Unit)
	if !w.IsFinite() && x.Width() < 0x1p-8 {
		w = p.Enclose(p.W, x, Unit)
	}
	if w.Hi < p.MaxW {
		return w.Hi
	}
	return p.MaxW
}

// overlap returns the part of image in x, and false if the two only touch: an orbit passes a cut on one side.
func overlap(image, x interval.Interval) (interval.Interval, bool) {
	part, ok := interval.Intersect(image, x)
	return part, ok && (part.Width() > 0x1p-46 || part == image)
}

// followOrbits finds long cycles that attract, and maps such as rotations that stretch nothing.
func (s *System) followOrbits() error {
	const starts, settle, window = 16, 8192, 8192
	random := rand.New(rand.NewPCG(3, 14))
	uniform := func() float64 { return float64(random.Float64()) }
	// The noise keeps an orbit in floats from falling onto a cycle that repels.
	step := func(x float64) float64 {
		return min(max(s.Locate(x).T.Float(x, 0)+float64(0x1p-48*(uniform()-0.5)), 0), 1)
	}
	for range starts {
		x := uniform()
		for range settle {
			x = step(x)
		}
		from, stretch := x, 0.0
		for n := 1; n <= window; n++ {
			stretch += approx.Log(math.Abs(s.Locate(x).DT.Float(x, 0)))
			if x = step(x); math.Abs(x-from) < 1e-11 && stretch < neutralBand {
				return badCycle(s.Locate(from), from, n, approx.Exp(stretch))
			}
		}
		if stretch < neutralBand {
			return &HypothesisError{"no iterate of T expands",
				fmt.Sprintf("the mean of log|T′| is about %.3g along the orbit that starts %s", math.Round(stretch/window*1e4)/1e4+0, s.Locate(from).Near(from)),
				"The method needs a map that stretches along every orbit"}
		}
	}
	return nil
}
