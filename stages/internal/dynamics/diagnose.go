package dynamics

import (
	"fmt"
	"math"

	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

// This file words the refusals. Its samples choose a message, and prove nothing.

const checkDomains = "Check the arguments of powers, sqrt, log, asin and acos, and end a branch at each singular point"

const offerOpen = "For the escape rate and the set that survives, write open = true at the top of the file"

// Near names a place on the piece in the user's coordinates, for a message.
func (p *Piece) Near(x float64) string {
	return fmt.Sprintf("near x = %s (branch %d)", p.frame.X.Place(x), p.Branch)
}

// NearBox is Near with a y.
func (p *Piece) NearBox(b Box) string {
	return p.Near(b.X.Mid()) + ", y = " + p.frame.Y.Place(math.Round(b.Y.Mid()*1e4)/1e4)
}

// unboundedEnd returns an end towards which e seems to grow without bound.
func (p *Piece) unboundedEnd(e *formula.Expr) (float64, bool) {
	core := p.Core()
	for i, end := range []*End{&p.Lo, &p.Hi} {
		side := 1 - 2*i
		if _, bounded := end.limit(e, side); bounded {
			continue
		}
		size := func(share float64) float64 {
			return math.Abs(e.Float(end.At.Mid()+float64(float64(side)*share*core.Width()), 0))
		}
		// Even a logarithm gains as much from the second step as from the first.
		if far, middle, near := size(0x1p-10), size(0x1p-20), size(0x1p-30); middle > far+0.01 && near-middle > 0.9*(middle-far) {
			return end.At.Mid(), true
		}
	}
	return 0, false
}

func (p *Piece) diagnosePole(at float64, wraps bool) error {
	if wraps {
		return &HypothesisError{"T has infinitely many branches", "they pile up " + p.Near(at) + ", where its formula tends to infinity",
			"Such a map may have no holes and no noise"}
	}
	return &HypothesisError{"mass escapes", "T tends to infinity " + p.Near(at),
		"T must be bounded, with at worst a power law such as x^(3/4) at a branch end. " + offerOpen}
}

// diagnoseSwitch explains why the points at which a switch of the map changes could not be located.
func (p *Piece) diagnoseSwitch(s formula.Switch, stuck float64) error {
	if at, unbounded := p.unboundedEnd(s.Argument); unbounded && s.Integers {
		return p.diagnosePole(at, true)
	}
	if x, found := p.undefinedAt(s.Argument); found {
		return p.notDefined(x)
	}
	return &HypothesisError{"a kink or a jump cannot be located", "the argument of abs, sign, floor, min or max neither crosses its level nor avoids it " + p.Near(stuck),
		"Give each case its own [[branch]], without that function"}
}

const slopeSamples = 4096

// sample is the i-th of the evenly spaced points of the core.
func (p *Piece) sample(i int) float64 {
	return p.Core().Lo + float64(p.Core().Width()*float64(i)/slopeSamples)
}

// undefinedAt finds a stretch on which e has no real value.
func (p *Piece) undefinedAt(e *formula.Expr) (float64, bool) {
	for i := 1; i < slopeSamples-1; i++ {
		if math.IsNaN(e.Float(p.sample(i), 0)) && math.IsNaN(e.Float(p.sample(i+1), 0)) {
			return p.sample(i), true
		}
	}
	return 0, false
}

func (p *Piece) notDefined(x float64) error {
	return &HypothesisError{"the map is not defined", "its formula has no real value " + p.Near(x), checkDomains}
}

// diagnoseSlope explains why H1 could not be proved at stuck.
func (p *Piece) diagnoseSlope(box Box) error {
	stuck := box.X.Mid()
	if x, found := p.undefinedAt(p.T); found {
		return p.notDefined(x)
	}
	flatness := func(x float64) float64 { return math.Abs(p.DT.Float(x, 0)) }
	flattest, core := stuck, p.Core()
	for i := range slopeSamples {
		if flatness(p.sample(i)) < flatness(flattest) || math.IsNaN(flatness(flattest)) {
			flattest = p.sample(i)
		}
	}
	flattest = leastNear(flatness, flattest, 0x1p-6, core)
	switch {
	case p.DT.IsZero():
		return flatPlace{&HypothesisError{"T is not expanding", "it is constant " + p.Near(core.Mid()), "T′ may be 0 only at single points"}, core.Mid()}
	case flatness(flattest) < 1e-3:
		return flatPlace{&HypothesisError{"T is not expanding", "it has a critical point, T′ = 0, " + p.Near(flattest), criticalClass}, flattest}
	}
	return p.diagnoseSmoothness(box)
}

// leastNear descends from a start to about where f is least, by steps that begin with the given one.
func leastNear(f func(float64) float64, start, step float64, within interval.Interval) float64 {
	for ; step > 0x1p-40; step /= 2 {
		for range 4 {
			for _, x := range []float64{max(start-step, within.Lo), min(start+step, within.Hi)} {
				if f(x) < f(start) {
					start = x
				}
			}
		}
	}
	return start
}

// undecidedSlope is the error for a place at which the zeros of T′ cannot be told apart, from each other or from an end.
func (p *Piece) undecidedSlope(x float64) error {
	return &HypothesisError{"a critical point cannot be located", "T′ comes near 0 " + p.Near(x) + ", where it neither crosses 0 nor avoids it provably",
		"If T′ is 0 at a point that you can write, end a branch there; over a range of a parameter, narrow the range so that no critical point appears or leaves"}
}

// diagnoseSmoothness explains why T could not be proved to be twice differentiable on a box.
func (p *Piece) diagnoseSmoothness(box Box) error {
	if x, found := p.undefinedAt(p.T); found {
		return p.notDefined(x)
	}
	stuck := box.X.Mid()
	if err := p.diagnoseArctangent(stuck); err != nil {
		return err
	}
	return p.orLimit(box, "that T is smooth and monotone", &HypothesisError{"T is not provably smooth and monotone", "T′ and T″ cannot be enclosed " + p.Near(stuck),
		"End a branch at each singular point, and write a singularity as a power of the distance to the end; " +
			"if singularities cancel, as in acos(cos(x)), write the branch without them"})
}

// diagnoseArctangent returns a refusal if T takes the atan of something that has a pole at x.
func (p *Piece) diagnoseArctangent(x float64) error {
	steps := p.T.Steps()
	for _, step := range steps {
		if argument := steps[step.A].Formula; step.Function() == "atan" && !(math.Abs(argument.Float(x, 0)) < 1e6) {
			return &HypothesisError{"T takes atan at a pole", "the argument of atan tends to infinity " + p.Near(x) + ", and T′ cannot be enclosed in that form",
				"Write atan(a/b) as sign(a)*sign(b)*(pi/2 - 2*atan(abs(b)/(abs(a) + sqrt((a)^2 + (b)^2)))), which is equal and has no pole; " +
					"for atan(c*tan(u)), a is c*sin(u) and b is cos(u)"}
		}
	}
	return nil
}

// orLimit returns the refusal, unless Cover gave up at this box for want of budget: then the map may not be to blame.
func (p *Piece) orLimit(box Box, statement string, refusal error) error {
	if box.X.Width() < smallestBox {
		return refusal
	}
	return &HypothesisError{"the proof " + statement + " stopped at its limit", fmt.Sprintf("%d boxes did not decide it %s", coverBudget, p.Near(box.X.Mid())),
		"It may fail there, or hold with no room to spare; if terms of the formula cancel, simplify it"}
}

// beyond is the distance of u from [0,1], in the user's coordinate.
func beyond(axis problem.Axis, u float64) float64 {
	return float64(axis.Length.Enclosure().Mid() * max(-u, u-1, 0))
}

// sampledOvershoot is about the most by which a curve G(x,y₀) leaves the fibre.
func (p *Piece) sampledOvershoot(curve *formula.Expr) (most float64) {
	for i := range slopeSamples + 1 {
		if by := beyond(p.frame.Y, curve.Float(p.sample(i), 0)); by > most {
			most = by
		}
	}
	return most
}
