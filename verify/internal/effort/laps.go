package effort

import (
	"iter"
	"math"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
)

// LargestW is the bound on w beyond which a lap does better without one.
const LargestW = 0x1p24

// SeemsCritical reports whether a slope seems to be 0 at one of the ends, so that w is not worth a try.
func SeemsCritical(slope *formula.Expr, ends ...ball.Ball) bool {
	return slices.ContainsFunc(ends, func(end ball.Ball) bool {
		value := slope.Ball(end, ball.Ball{})
		return value.IsFinite() && value.HasZero()
	})
}

// Reach guesses a distance that is safely more than the estimate.
func Reach(estimate ball.Upper) float64 { return float64(2*estimate.Float()) + 0x1p-200 }

// CloseIn offers points on both sides of x, which T misses its target by, until they bracket the preimage closely. The
// function try returns the bracket so far.
func (b Branch) CloseIn(x float64, miss ball.Upper, try func(float64) (lo, hi float64)) {
	least := float64(0x1p-52*x) + 0x1p-200
	first := float64(1.25*miss.Float()/math.Abs(b.DT.Float(x))) + least
	if !(first < 1) {
		first = 1
	}
	for _, side := range []float64{-1, 1} {
		holds := func(r float64) bool {
			trial := x + float64(side*r)
			lo, hi := try(trial)
			return side < 0 && lo >= trial || side > 0 && hi <= trial || !(b.Lo < trial && trial < b.Hi)
		}
		r := first
		for r < 1 && !holds(r) {
			r *= 2
		}
		// Near a critical point the slope at x says little.
		for r <= first && r > max(least, min(x-b.Lo, b.Hi-x)/16) && holds(r/2) {
			r /= 2
		}
	}
}

// Tangencies yields, from the left, simple points between lo and hi at which a slope and its own slope are both 0. Halving
// approaches such a point too slowly to find it, if terms cancel there. It also yields zeros that Roots has no guess for.
func Tangencies(slope *formula.Expr, lo, hi float64, axis formula.Axis) iter.Seq[exact.Number] {
	const samples = 256
	size := func(x float64) float64 { return math.Abs(slope.Float(x)) }
	return func(yield func(exact.Number) bool) {
		step := float64((hi - lo) / samples)
		for i := 1; i < samples; i++ {
			x := lo + float64(float64(i)*step)
			if here := size(x); !(here < size(x-step) && here <= size(x+step)) {
				continue
			}
			for h := step / 2; h > 0x1p-30; h /= 2 {
				if size(x-h) < size(x) {
					x -= h
				} else if size(x+h) < size(x) {
					x += h
				}
			}
			guess, found := tangencyNear(slope, x, axis)
			if !found {
				guess, found = irrationalZeroNear(slope, x, axis)
			}
			if found && !yield(guess) {
				return
			}
		}
	}
}

func tangencyNear(slope *formula.Expr, x float64, axis formula.Axis) (exact.Number, bool) {
	for _, radius := range []float64{0x1p-22, 0x1p-9} {
		for guess := range Roots(slope.DX(), exact.Int(0), x-radius, x+radius, axis) {
			if math.Abs(slope.Float(x)) < 0x1p-20 && slope.Exact(guess).IsZero() && slope.DX().Exact(guess).IsZero() {
				return guess, true
			}
		}
	}
	return exact.Number{}, false
}

// irrationalZeroNear tries the points at which a part of the formula is a simple fraction, the roots of small quadratics in the
// user's coordinate, and the points (1 + cos(jπ/48))/2. Only at an exact point can T be proved to touch an end of its interval.
func irrationalZeroNear(slope *formula.Expr, x float64, axis formula.Axis) (exact.Number, bool) {
	const largest, tolerance = 32, 0x1p-24
	isZero := func(guess exact.Number) bool {
		_, rational := guess.Rat()
		return !rational && math.Abs(guess.Ball().Mid-x) < tolerance && slope.Exact(guess).IsZero()
	}
	if !(math.Abs(slope.Float(x)) < 0x1p-16) || slope.DX().DX().Value().Defined() {
		return exact.Number{}, false
	}
	steps := slope.Steps()
	for i, step := range steps[:min(len(steps), 256)] {
		if value := step.Formula.Float(x); step.Formula.HasX() && math.Abs(value) < largest {
			if simple := Simplest(value-16*tolerance, value+16*tolerance); simple.Denom().BitLen() <= 6 {
				if guess := solve(steps, i, exact.FromRat(simple)); guess.Defined() && isZero(guess) {
					return guess, true
				}
			}
		}
	}
	at := axis.At(exact.FromFloat(x)).Ball().Mid
	for a := int64(1); a <= largest; a++ {
		for b := int64(-4 * largest); b <= 4*largest; b++ {
			value := float64((float64(float64(a)*at) + float64(b)) * at)
			if c := -math.Round(value); math.Abs(value+c) < 16*tolerance && math.Abs(c) < 0x1p20 {
				discriminant := b*b - 4*a*int64(c)
				if whole := int64(math.Sqrt(math.Abs(float64(discriminant)))); whole*whole == discriminant {
					continue // a fraction, which Roots guesses, is a root of thousands of these
				}
				root := exact.Int(discriminant).Pow(exact.Half)
				for _, root := range []exact.Number{root, root.Neg()} {
					if guess := axis.Share(root.Sub(exact.Int(b)).Div(exact.Int(2 * a))); isZero(guess) {
						return guess, true
					}
				}
			}
		}
	}
	for j := int64(1); j < 48; j++ {
		if math.Abs(ball.Exact(math.Pi*float64(j)/48).Cos().Mid+1-float64(2*x)) < tolerance {
			guess := exact.Pi.Mul(exact.Int(j)).Div(exact.Int(48)).Cos().Add(exact.Int(1)).Mul(exact.Half)
			return guess, isZero(guess)
		}
	}
	return exact.Number{}, false
}

// solve returns an x at which a step has a value, if the step is made of x by functions that have inverses.
func solve(steps []formula.Step, i int, value exact.Number) exact.Number {
	s, one := steps[i], exact.Int(1)
	inner, other := s.A, steps[s.B].Formula.Value()
	if !steps[inner].Formula.HasX() {
		inner, other = s.B, steps[s.A].Formula.Value()
	}
	asin := func(a exact.Number) exact.Number {
		return a.Div(one.Add(one.Sub(a.Mul(a)).Pow(exact.Half))).Atan().Mul(exact.Int(2))
	}
	switch {
	case s.Op == formula.OpX || !value.Defined():
		return value
	case s.Op == formula.OpAdd:
		value = value.Sub(other)
	case s.Op == formula.OpSub && inner == s.A:
		value = value.Add(other)
	case s.Op == formula.OpSub || s.Op == formula.OpNeg:
		value = other.Sub(value)
	case s.Op == formula.OpMul:
		value = value.Div(other)
	case s.Op == formula.OpDiv && inner == s.A:
		value = value.Mul(other)
	case s.Op == formula.OpDiv:
		value = other.Div(value)
	case s.Op == formula.OpPow:
		value = value.Pow(one.Div(s.Value))
	case s.Op == formula.OpExp:
		value = value.Log()
	case s.Op == formula.OpLog:
		value = value.Exp()
	case s.Op == formula.OpAtan:
		value = value.Sin().Div(value.Cos())
	case s.Op == formula.OpSin:
		value = asin(value)
	case s.Op == formula.OpCos:
		value = exact.Pi.Mul(exact.Half).Sub(asin(value))
	default:
		return exact.Number{}
	}
	return solve(steps, inner, value)
}

// PoleReaches are the distances from a pole within which T may be proved to leave the interval.
func PoleReaches() []float64 { return []float64{0x1p-6, 0x1p-12, 0x1p-20, 0x1p-30, 0x1p-40} }
