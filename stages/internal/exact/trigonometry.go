package exact

import (
	"math"
	"math/big"
	"slices"
)

// The rules of Lemma G8.

// Sin is sin n.
func (n Number) Sin() Number { return n.cancel().sine(0).within(n.enclosure.Sin()) }

// Cos is cos n.
func (n Number) Cos() Number { return n.cancel().sine(1).within(n.enclosure.Cos()) }

func piTimes(r *big.Rat) Number { return Pi().times(FromRat(r)) }

// sine is sin(n + quarters·π/2). Angles that differ by a sign or by quarter turns get the same atoms.
func (n Number) sine(quarters int64) Number {
	if twelfths, ok := n.Mul(Int(12)).Div(Pi()).SmallInt(); ok {
		k := ((int64(twelfths)+6*quarters)%24 + 24) % 24
		// Four times the square of the sine, over a quarter turn.
		if square, ok := map[int64]int64{0: 0, 2: 1, 3: 2, 4: 3, 6: 4}[min(k%12, 12-k%12)]; ok {
			return FromRat(big.NewRat(square, 4)).Sqrt().times(Int(1 - 2*(k/12)))
		}
	}
	halfTurns := big.NewRat(quarters, 2)
	if i := slices.IndexFunc(n.terms, func(t term) bool { return t.key == Pi().terms[0].key }); i >= 0 {
		halfTurns.Add(halfTurns, n.terms[i].coefficient)
		n = n.plus(single(n.terms[i]).Neg())
	}
	eighths := roundDown(new(big.Rat).Mul(halfTurns, big.NewRat(4, 1)))
	if n.IsZero() && eighths.Bit(0) == 1 || len(n.terms) > 0 && n.terms[0].coefficient.Sign() < 0 {
		n, halfTurns = n.Neg(), halfTurns.Sub(unit, halfTurns) // the angle's supplement
	}
	whole := roundDown(new(big.Rat).Add(halfTurns, halfTurns))
	angle := n.plus(piTimes(halfTurns.Sub(halfTurns, new(big.Rat).SetFrac(whole, big.NewInt(2)))))
	sin, cos, ok := angle.ofArctangent()
	if !ok {
		sin, cos = apply("sin", angle.enclosure.Sin(), angle), apply("cos", angle.enclosure.Cos(), angle)
	}
	return []Number{sin, cos, sin.Neg(), cos.Neg()}[whole.Mod(whole, big.NewInt(4)).Int64()]
}

// ofArctangent is the sine and the cosine of n, if n = k·θ for θ = atan t and a small whole k > 0.
func (n Number) ofArctangent() (sin, cos Number, ok bool) {
	const largestMultiple = 8
	multiple, t, ok := n.multipleOf("atan")
	switch n.String() {
	case "1/8*pi^1":
		multiple, t, ok = unit, Int(2).Sqrt().Sub(Int(1)), true
	case "1/12*pi^1":
		multiple, t, ok = unit, Int(2).Sub(Int(3).Sqrt()), true
	}
	if !ok || !multiple.IsInt() || multiple.Sign() < 0 || multiple.Cmp(big.NewRat(largestMultiple, 1)) > 0 {
		return sin, cos, false
	}
	k, norm := multiple.Num().Int64(), Int(1).Add(t.Mul(t))
	lifted := Int(2).Div(norm) // 1 + cos 2θ, which for an arcsine is the denominator of t
	if f, found := t.find(func(f factor) bool { return f.excess() != 0 }); found && f.content().Mul(norm).Sub(Int(2)).IsZero() {
		lifted = f.content()
	}
	if cos = Int(1); k%2 == 1 {
		cos = norm.Pow(FromRat(big.NewRat(-1, 2)))
		sin = t.Mul(cos)
	}
	for s, c := t.Mul(lifted), lifted.Sub(Int(1)); k >= 2; k -= 2 {
		sin, cos = sin.Mul(c).Add(cos.Mul(s)), cos.Mul(c).Sub(sin.Mul(s))
	}
	return sin, cos, !sin.inexact && !cos.inexact
}

// Atan is the arctangent of n.
func (n Number) Atan() Number {
	known := n.enclosure.Atan()
	switch {
	case !known.IsFinite() || n.inexact:
		return Within(known)
	case n.enclosure.Hi < 0:
		return n.Neg().Atan().Neg()
	}
	n = n.cancel()
	// Each candidate is a multiple of an angle in n, plus a multiple of a part of π.
	inner := n.angle()
	for _, c := range []struct{ halves, parts int64 }{{0, 48}, {2, 2}, {-2, 2}, {1, 4}, {-1, 4}} {
		theta := inner.times(FromRat(big.NewRat(c.halves, 2)))
		shift := math.Round((known.Mid() - theta.enclosure.Mid()) * float64(c.parts) / math.Pi)
		if !(math.Abs(shift) < 1<<30) {
			continue
		}
		theta = theta.plus(piTimes(big.NewRat(int64(shift), c.parts)))
		if theta.enclosure.Sub(known).ContainsZero() && theta.isArctangentOf(n) {
			return theta.within(known)
		}
	}
	return apply("atan", known, n)
}

// isArctangentOf reports whether n is proved to lie in (−π/2, π/2), and to have the tangent t.
func (n Number) isArctangentOf(t Number) bool {
	twice := n.plus(n)
	return twice.enclosure.Mag() < Pi().enclosure.Lo &&
		(t.Mul(twice.Cos().Add(Int(1))).Sub(twice.Sin()).IsZero() || t.Mul(n.Cos()).Sub(n.Sin()).IsZero())
}

// angle is the argument of a sine or a cosine in n or in its brackets, or else 0.
func (n Number) angle() Number {
	if f, found := n.find(func(f factor) bool { return f.function == "sin" || f.function == "cos" }); found {
		return f.arguments[0]
	}
	if f, found := n.find(func(f factor) bool { return f.function == bracket }); found {
		return f.arguments[0].angle()
	}
	return Number{}
}
