package ball

import (
	"math"

	"github.com/ergocert/ergocert/verify/internal/fused"
)

// unit is the relative error of one rounding.
const unit = 0x1p-53

// log 2 and π/2, each as two floats whose sum is within 2⁻¹⁰⁶ of it.
const (
	ln2High, ln2Low         = 0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56
	quarterHigh, quarterLow = 0x1.921fb54442d18p0, 0x1.1a62633145c07p-54
)

var ln2 = Ball{ln2High, 0x1.acp-56}

// The rounded 1/j! for j from 14 down to 2, and 1/j for odd j from 23 down to 3.
var (
	expSeries = [...]float64{1.0 / 87178291200, 1.0 / 6227020800, 1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800,
		1.0 / 362880, 1.0 / 40320, 1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2}
	logSeries = [...]float64{1.0 / 23, 1.0 / 21, 1.0 / 19, 1.0 / 17, 1.0 / 15, 1.0 / 13, 1.0 / 11, 1.0 / 9, 1.0 / 7, 1.0 / 5, 1.0 / 3}
)

func horner(series []float64, x float64) (sum float64) {
	for _, c := range series {
		sum = fused.MulAdd(sum, x, c)
	}
	return sum
}

// Sqrt contains √a. It is undefined unless a ≥ 0.
func (a Ball) Sqrt() Ball {
	switch root := math.Sqrt(a.Mid); {
	case !a.Lo().AtLeast(0):
		return Undefined()
	case a.Rad > 0:
		return a.atEnds(Ball.Sqrt)
	case a.Mid == 0 || a.Mid >= tiny && fused.MulAdd(root, root, -a.Mid) == 0:
		return Exact(root)
	default:
		return Ball{root, float64(root * unit)}
	}
}

// Exp contains eᵃ.
func (a Ball) Exp() Ball { return a.scaledExp(0) }

// scaledExp contains 2ⁿ·eᵃ, for a whole number n (Lemma B2).
func (a Ball) scaledExp(n float64) Ball {
	k := math.RoundToEven(a.Mid * (1 / math.Ln2))
	switch {
	case !a.IsFinite():
		return Undefined()
	case a.Rad > 0x1p-12:
		return a.atEnds(func(end Ball) Ball { return end.scaledExp(n) })
	case k+n < -890:
		return Closed(0, 0x1p-880)
	case k+n > 1020 || math.Abs(k) > 1<<20:
		return Undefined()
	case a == Ball{}:
		return Exact(math.Ldexp(1, int(n)))
	}
	r := fused.MulAdd(-k, ln2Low, fused.MulAdd(-k, ln2High, a.Mid))
	scale := math.Float64frombits(uint64(int(k+n)+1023) << 52)
	value := float64((1 + fused.MulAdd(float64(r*r), horner(expSeries[:], r), r)) * scale)
	return Ball{value, float64(value * fused.MulAdd(a.Rad, 1.001, 3*unit))}
}

// splitLog returns e and a ball that contains log(a/2ᵉ), for a > 0 that is not wide (Lemma B3).
func (a Ball) splitLog() (e float64, rest Ball) {
	m, exponent := math.Frexp(a.Mid)
	if m < math.Sqrt2/2 {
		m, exponent = 2*m, exponent-1
	}
	z := 2 * (m - 1) / (m + 1)
	square := float64(z * z / 4)
	value := fused.MulAdd(float64(z*square), horner(logSeries[:], square), z)
	rest = Ball{value, float64(4 * unit * math.Abs(value))}
	if a.Rad > 0 {
		rest.Rad += max(float64(a.Rad/a.Mid*1.001), tiny)
	}
	return float64(exponent), rest
}

// Log contains log a. It is undefined unless a > 0.
func (a Ball) Log() Ball {
	switch {
	case a.HasZero() || a.Mid < 0:
		return Undefined()
	case a.wide():
		return a.atEnds(Ball.Log)
	}
	e, rest := a.splitLog()
	return Exact(e).Mul(ln2).Add(rest)
}

// Pow contains aᵖ. It is undefined unless a > 0, or a ≥ 0 and p > 0.
func (a Ball) Pow(p Ball) Ball {
	switch {
	case !(a.Mid >= a.Rad) || !a.IsFinite():
		return Undefined()
	case a.wide():
		return a.atEnds(func(end Ball) Ball { return end.Pow(p) })
	case p.Rad > 0x1p-20:
		return p.atEnds(a.Pow)
	case a.Mid == 0 && p.Lo().Above(0):
		return a
	case a.Mid == 0:
		return Undefined()
	case math.Abs(p.Mid) > 256:
		return p.Mul(a.Log()).Exp()
	}
	// aᵖ = 2^(pe)·exp(p·rest); the whole part of pe is taken out first, so that it costs no accuracy.
	e, rest := a.splitLog()
	n, fraction := p.splitProduct(e)
	return fraction.Mul(ln2).Add(p.Mul(rest)).scaledExp(n)
}

// splitProduct returns a whole number n near a·e, and a ball that contains a·e − n.
func (a Ball) splitProduct(e float64) (n float64, fraction Ball) {
	n = math.RoundToEven(a.Mid * e)
	mid := fused.MulAdd(a.Mid, e, -n)
	return n, Ball{mid, float64(fused.MulAdd(a.Rad, math.Abs(e), float64(unit*math.Abs(mid)))*inflate) + min(math.Abs(e), tiny)}
}

// Sin contains sin a.
func (a Ball) Sin() Ball { return a.wave(0) }

// Cos contains cos a.
func (a Ball) Cos() Ball { return a.wave(1) }

// wave contains sin(a + turns·π/2) (Lemma B4).
func (a Ball) wave(turns int) Ball {
	switch {
	case !a.IsFinite():
		return Undefined()
	case a.Rad > 1.5 || math.Abs(a.Mid) > 1<<40:
		return Closed(-1, 1)
	case a.Rad <= 0x1p-30:
		return waveAt(a.Mid, turns).Widen(a.Radius())
	}
	// The ball is shorter than π, so an extreme inside it shows in the slopes at its ends.
	first, last := a.Ends()
	ends := Hull(waveAt(first, turns), waveAt(last, turns))
	lo, hi := ends.Lo().Max(AtLeast(-1)), ends.Hi().Min(AtMost(1))
	entry, exit := waveAt(first, turns+1), waveAt(last, turns+1)
	if !entry.Hi().Below(0) && !exit.Lo().Above(0) {
		hi = AtMost(1)
	}
	if !entry.Lo().Above(0) && !exit.Hi().Below(0) {
		lo = AtLeast(-1)
	}
	return Between(lo, hi)
}

// waveAt contains sin(x + turns·π/2), by the nested Taylor series at the nearest multiple of π/2.
func waveAt(x float64, turns int) Ball {
	k := math.RoundToEven(x * (2 / math.Pi))
	reduced := fused.MulAdd(-k, quarterHigh, x)
	r := Ball{reduced, float64(min(math.Abs(k), 1) * unit * math.Abs(reduced))}.Sub(Exact(k).Mul(Ball{quarterLow, 0x1p-106}))
	turns += int(math.Mod(k, 4)) + 4
	square, sum := r.Mul(r), Closed(0, 1) // the tail of either series, relative to its first term
	for j := 19 - turns%2; j >= 2; j -= 2 {
		sum = Exact(1).Sub(square.Mul(sum).Div(Exact(float64(j * (j - 1)))))
	}
	if turns%2 == 0 {
		sum = sum.Mul(r)
	}
	if turns%4 >= 2 {
		return sum.Neg()
	}
	return sum
}
