package exact

import (
	"math"
	"math/big"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
)

// Lemma G8: sines, cosines and arctangents, and how they undo each other.

// maxArcs is the largest multiple of an arctangent whose sine is worked out.
const maxArcs = 8

func timesPi(r *big.Rat) Number { return Pi.mul(FromRat(r)) }

// Sin returns sin(a).
func (a Number) Sin() Number { return a.sine(0).within(a.Ball().Sin()) }

// Cos returns cos(a).
func (a Number) Cos() Number { return a.sine(1).within(a.Ball().Cos()) }

// sine returns sin(a + k·π/2). By its symmetries that is ±sin θ or ±cos θ, for one θ that all such angles share.
func (a Number) sine(k int64) Number {
	a = a.reduced()
	if value, ok := tabledSine(a, 6*k); ok || !a.Defined() {
		return value
	}
	// The angle is rest + (k + share)·π/2.
	rest, share := a, new(big.Rat)
	if i := slices.IndexFunc(rest.terms, func(t term) bool { return t.monomial == Pi.terms[0].monomial }); i >= 0 {
		share.Add(rest.terms[i].coefficient, rest.terms[i].coefficient)
		if rest = rest.add(sum(rest.terms[i : i+1]).Neg()); !rest.Defined() { // it has overflowed
			return Unknown(ball.Closed(-1, 1))
		}
	}
	fraction := func() *big.Rat { return new(big.Rat).Sub(share, new(big.Rat).SetInt(floor(share))) }
	if rest.IsZero() && fraction().Cmp(big.NewRat(1, 2)) > 0 || !rest.IsZero() && rest.terms[0].coefficient.Sign() < 0 {
		rest, k = rest.Neg(), 2-k // sin α = sin(π − α)
		share.Neg(share)
	}
	k = (k + new(big.Int).Mod(floor(share), big.NewInt(4)).Int64()) % 4
	cos, sin := rest.add(timesPi(fraction()).mul(Half)).point()
	return []Number{sin, cos, sin.Neg(), cos.Neg()}[k]
}

// point returns cos(a) and sin(a). They are atoms, unless a is a small multiple of an arctangent.
func (a Number) point() (cos, sin Number) {
	if t, n := a.arcs(); 0 < n && n <= maxArcs {
		if cos, sin = turned(t, n); cos.Defined() && sin.Defined() && !cos.lost(a) && !sin.lost(a) {
			return cos, sin
		}
	}
	return valueOf("cos", a, a.Ball().Cos()), valueOf("sin", a, a.Ball().Sin())
}

// arcs writes a as n·atan t, or returns n = 0.
func (a Number) arcs() (t Number, n int) {
	if len(a.terms) != 1 || len(a.terms[0].factors) != 1 {
		return t, 0
	}
	switch c, f := a.terms[0].coefficient, a.terms[0].factors[0]; {
	case a.text == "1/8*pi":
		return Int(2).Pow(Half).Sub(one), 1
	case a.text == "1/12*pi":
		return Int(2).Sub(Int(3).Pow(Half)), 1
	case f.isValueOf("atan"):
		n, _ = FromRat(c).SmallInt()
		return *f.base.value, n
	}
	return t, 0
}

// turned returns the cosine and the sine of n·θ, where θ = atan t.
func turned(t Number, n int) (cos, sin Number) {
	secant2 := one.Add(t.powInt(2)) // 1/cos²θ
	cos, sin = one, Int(0)
	if n%2 == 1 {
		cos = secant2.Pow(Half.Neg())
		sin = t.Mul(cos)
	}
	g := Int(2).Div(secant2) // 1 + cos 2θ. If t comes from an arcsine, its denominator is the same number in a simpler form.
	if f := t.outermost(factor.isReducible); f != nil && f.base.related().Mul(secant2).Sub(Int(2)).IsZero() {
		g = f.base.related()
	}
	cos2, sin2 := g.Sub(one), t.Mul(g)
	for range n / 2 {
		cos, sin = cos.Mul(cos2).Sub(sin.Mul(sin2)), sin.Mul(cos2).Add(cos.Mul(sin2))
	}
	return cos, sin
}

// tabledSine returns sin(a + shift·π/12), if a is a multiple of π/6 or π/4.
func tabledSine(a Number, shift int64) (Number, bool) {
	if near := a.Ball().Mul(ball.Exact(12)).Div(ball.Pi); near.MissesIntegers() {
		return Number{}, false
	}
	twelfths, ok := a.Mul(monomial(big.NewRat(12, 1), factor{pi, minusOne})).Rat()
	if !ok || !twelfths.IsInt() {
		return Number{}, false
	}
	k := (new(big.Int).Mod(twelfths.Num(), big.NewInt(24)).Int64() + shift) % 24
	// The sines of 0, π/6, π/4, π/3 and π/2 are √n/2 for n from 0 to 4.
	n := slices.Index([]int64{0, 2, 3, 4, 6}, min(k%12, 12-k%12))
	if n < 0 {
		return Number{}, false
	}
	return Int(int64(n)).Pow(Half).Mul(Half).Mul(Int(1 - 2*(k/12))), true
}

// Atan returns arctan(a). It guesses at a multiple of π/48, and at the angles whose sines and cosines make up a.
func (a Number) Atan() Number {
	angle := a.Ball().Atan()
	switch sign, _ := a.Sign(); {
	case !angle.IsFinite():
		return Number{}
	case sign < 0:
		return a.Neg().Atan().Neg()
	}
	nearest := func(start Number, parts int64) Number { // start plus a multiple of π/parts
		return start.add(timesPi(big.NewRat(int64(math.Round((angle.Mid-start.enclosure.Mid)*float64(parts)/math.Pi)), parts)))
	}
	guesses := []Number{nearest(Int(0), 48)}
	a = a.reduced()
	if c := a.innerAngle(); c.Ball().Mag().Below(1 << 20) {
		guesses = append(guesses, nearest(c, 2), nearest(c.Neg(), 2), nearest(c.mul(Half), 4), nearest(c.mul(Half).Neg(), 4))
	}
	for _, theta := range guesses {
		if theta.Ball().Sub(angle).HasZero() && a.isTangentOf(theta) {
			return theta.within(angle)
		}
	}
	return valueOf("atan", a, angle)
}

// isTangentOf reports whether |θ| < π/2 and a = tan θ are proved. There tan θ = sin θ/cos θ = sin 2θ/(1 + cos 2θ).
func (a Number) isTangentOf(theta Number) bool {
	double := theta.add(theta)
	return double.Ball().Mag().Sub(ball.Pi.Lo()).Below(0) &&
		(a.Mul(one.Add(double.Cos())).Sub(double.Sin()).IsZero() || a.Mul(theta.Cos()).Sub(theta.Sin()).IsZero())
}

// innerAngle returns the argument of the outermost sine or cosine in a, or in its groups. Without one it is undefined.
func (a Number) innerAngle() Number {
	if f := a.outermost(func(f factor) bool { return f.base.function == "sin" || f.base.function == "cos" }); f != nil {
		return *f.base.value
	}
	if f := a.outermost(func(f factor) bool { return f.base.kind == group }); f != nil {
		return f.base.value.innerAngle()
	}
	return Number{}
}
