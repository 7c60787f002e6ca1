package dynamics

import (
	"math"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/taylor"
)

const (
	guessCount  = 128 // intervals in the table of first guesses
	newtonSteps = 200 // enough for bisection alone to reach any float of interest
)

// tabulate fills the table from which InverseFloat starts.
func (p *Piece) tabulate() {
	bottom, top := p.ByImage()
	from, to := bottom.Image.Enclosure().Mid(), top.Image.Enclosure().Mid()
	p.guesses = make([]float64, guessCount+1)
	p.guesses[0], p.guesses[guessCount] = bottom.At.Mid(), top.At.Mid()
	for i := 1; i < guessCount; i++ {
		p.guesses[i] = p.solve(from+float64((to-from)*float64(i)/guessCount), p.Core().Mid())
	}
}

// InverseFloat approximates the preimage of t, or the nearer end for t outside the image. The result
// lies in the core. It is for searches only.
func (p *Piece) InverseFloat(t float64) float64 {
	image, core := p.ImageCore(), p.Core()
	place := float64((t - image.Lo) / (image.Hi - image.Lo) * guessCount)
	if !(place > 0 && place < guessCount) {
		if (place > 0) == p.Increasing {
			return core.Hi
		}
		return core.Lo
	}
	i := int(place)
	return p.solve(t, p.guesses[i]+float64((place-float64(i))*(p.guesses[i+1]-p.guesses[i])))
}

// solve runs Newton's method for T(x) = t from x, and bisects when a step leaves the bracket.
func (p *Piece) solve(t, x float64) float64 {
	lo, hi := p.Core().Lo, p.Core().Hi
	x = min(max(x, lo), hi)
	for range newtonSteps {
		miss := p.T.Float(x, 0) - t
		switch {
		case miss == 0:
			return x
		case math.IsNaN(miss): // only within rounding of a singular end
			return x
		case (miss > 0) == p.Increasing:
			hi = x
		default:
			lo = x
		}
		step := miss / p.DT.Float(x, 0)
		next := x - step
		// Convergence is quadratic on the scale of the distance to a (perhaps singular) end.
		scale := min(x-p.Lo.At.Hi, p.Hi.At.Lo-x)
		if step != 0 && next >= lo && next <= hi && (next == x || math.Abs(step) < 0x1p-30*scale) {
			return next
		}
		if !(next > lo && next < hi) {
			if next = middle(lo, hi); next == lo || next == hi {
				return x
			}
		}
		x = next
	}
	return x
}

// middle halves a bracket; one that is small and spans many powers of two is halved in its exponent.
func middle(lo, hi float64) float64 {
	if hi < 0x1p-30 && hi > 4*lo {
		return math.Float64frombits((math.Float64bits(lo+0) + math.Float64bits(hi)) / 2)
	}
	return float64((lo + hi) / 2)
}

// Preimage contains T_b⁻¹(t ∩ image), where T_b⁻¹ is the inverse of T on the piece. A point of t beyond the
// image counts as the nearer end of the image, so the result then contains that end of the piece.
func (p *Piece) Preimage(t interval.Interval) interval.Interval {
	x := p.Bracket(interval.Point(t.Lo))
	if t.Hi != t.Lo {
		x = interval.Hull(x, p.Bracket(interval.Point(t.Hi)))
	}
	return x
}

// Bracket is Preimage at half the cost, and is as sharp if t is only a few ulps wide. It is Lemma P2 for a constant p.
func (p *Piece) Bracket(t interval.Interval) interval.Interval {
	switch bottom, top := p.ByImage(); {
	case p.Flat:
		return p.Hull()
	case t.Hi <= bottom.Image.Enclosure().Lo:
		return bottom.At
	case t.Lo >= top.Image.Enclosure().Hi:
		return top.At
	}
	x := p.InverseFloat(t.Lo)
	miss := p.valueAt(x).Sub(t)
	bracket, _ := p.Clip(interval.Point(x).Widen(p.inverseError(interval.Point(x), miss.Mag())))
	if t.Lo == t.Hi && math.IsInf(p.MaxW, 1) && !(bracket.Width() < min(x-p.Lo.At.Hi, p.Hi.At.Lo-x)/16) { // beside a critical point
		bracket = p.bisect(t.Lo, bracket)
	}
	if !p.Increasing {
		miss = miss.Neg()
	}
	switch { // Lemma P1
	case miss.Lo > 0:
		bracket.Hi = min(bracket.Hi, x)
	case miss.Hi < 0:
		bracket.Lo = max(bracket.Lo, x)
	}
	return bracket
}

// bisect narrows a bracket of the preimage of t by Lemma P1 alone.
func (p *Piece) bisect(t float64, bracket interval.Interval) interval.Interval {
	inner, _ := interval.Intersect(bracket, p.Core())
	found := (&root{p.T, exact.FromFloat(t), p.direction(), inner}).bracket(inner)
	if found.Lo > inner.Lo {
		bracket.Lo = found.Lo
	}
	if found.Hi < inner.Hi {
		bracket.Hi = found.Hi
	}
	return bracket
}

// firstReach is inverseError before any sharpening. Where w is unbounded it checks a guess, by Lemma L3.
func (p *Piece) firstReach(x interval.Interval, miss float64) float64 {
	if !math.IsInf(p.MaxW, 1) {
		return interval.MulUp(miss, p.MaxW)
	}
	if guess := float64(2*miss*p.Enclose(p.W, x, Unit).Hi) + 0x1p-200; guess < 1 {
		if reach := interval.MulUp(miss, p.Enclose(p.W, x.Widen(guess), Unit).Hi); reach < guess {
			return reach
		}
	}
	return 1
}

// inverseError bounds |T_b⁻¹(t) − p| for p in x with |T(p) − t| ≤ miss (Lemma P2). Beside an end of infinite slope w falls
// with the reach, so the lemma is applied again for as long as that pays.
func (p *Piece) inverseError(x interval.Interval, miss float64) float64 {
	gap := min(x.Lo-p.Lo.At.Hi, p.Hi.At.Lo-x.Hi)
	for reach := p.firstReach(x, miss); ; {
		next := interval.MulUp(miss, p.Enclose(p.W, x.Widen(reach), Unit).Hi)
		switch {
		case !(next < reach):
			return reach
		case reach < gap/16 || next > reach/2:
			return next
		}
		reach = next
	}
}

// InverseModel is a Taylor model of T_b⁻¹(t), with t = taylor.Variable(lo, hi) (Lemma P2). It is undefined
// unless [lo, hi] lies in the image and is short beside its distance from any singular point.
func (p *Piece) InverseModel(lo, hi float64) taylor.Model {
	undefined := taylor.Model{Rem: math.NaN()}
	if image := p.ImageCore(); p.Flat || !(image.Lo <= lo && hi <= image.Hi) {
		return undefined
	}
	t := taylor.Variable(lo, hi)
	var psi taylor.Model
	psi.C[0] = p.InverseFloat(t.C[0])
	slope := p.DT.Float(psi.C[0], 0)
	psi.C[1] = t.C[1] / slope
	psi.C[2] = float64(-p.DDT.Float(psi.C[0], 0)*psi.C[1]*psi.C[1]) / (2 * slope)

	// Each Newton step on series doubles the number of correct terms: 3, 6, 12, all.
	for step := 0; ; step++ {
		miss := p.T.Taylor(psi).Sub(t)
		if !miss.IsFinite() {
			return undefined
		}
		if step == 3 || variablePart(miss) <= float64(miss.Rem/4)+0x1p-58 {
			x, core := psi.Range(), p.Core()
			if !(core.Lo <= x.Lo && x.Hi <= core.Hi) {
				return undefined
			}
			if psi.Rem = p.inverseError(x, miss.Range().Mag()); psi.Rem == 1 { // no bound was found
				return undefined
			}
			return psi
		}
		if !p.Increasing {
			miss = miss.Neg()
		}
		psi = psi.Sub(miss.Mul(p.W.Taylor(psi)))
		if !psi.IsFinite() {
			return undefined
		}
		psi.Rem = 0
	}
}

// variablePart is about the size of m's polynomial, less its constant term.
func variablePart(m taylor.Model) float64 {
	size := 0.0
	for _, c := range m.C[1:] {
		size += math.Abs(c)
	}
	return size
}
