// Package holomorphic evaluates formulas on boxes of complex numbers, and continues their inverses along curves. It follows
// docs/mathematics/spectra.md.
package holomorphic

import (
	"fmt"

	"github.com/ergocert/ergocert/verify/internal/ball"
)

// Box is a rectangle of complex numbers. The result of an operation contains its values on its operands. A finite result proves
// that the operation, with its principal branch, is holomorphic round them (Lemma E7).
type Box struct{ Re, Im ball.Ball }

var (
	one, half = ball.Exact(1), ball.Exact(0.5)
	undefined = Box{ball.Undefined(), ball.Undefined()}
)

// Real is the box of these real numbers.
func Real(x ball.Ball) Box { return Box{Re: x} }

// String writes the centre, for a message.
func (a Box) String() string { return fmt.Sprintf("%.4g%+.4gi", a.Re.Mid, a.Im.Mid) }

// IsFinite reports whether a is defined.
func (a Box) IsFinite() bool { return a.Re.IsFinite() && a.Im.IsFinite() }

// Mid is the centre alone.
func (a Box) Mid() Box { return Box{ball.Exact(a.Re.Mid), ball.Exact(a.Im.Mid)} }

// Hull contains a and b.
func (a Box) Hull(b Box) Box { return Box{ball.Hull(a.Re, b.Re), ball.Hull(a.Im, b.Im)} }

// Inside reports whether a is proved to lie in the interior of b.
func (a Box) Inside(b Box) bool {
	inside := func(x, y ball.Ball) bool { return x.Sub(ball.Exact(y.Mid)).Mag().Below(y.Rad) }
	return b.IsFinite() && inside(a.Re, b.Re) && inside(a.Im, b.Im)
}

// Mag is at least the size of every number in a.
func (a Box) Mag() ball.Upper { return a.square().Hi().Sqrt() }

// square contains |a|².
func (a Box) square() ball.Ball { return a.Re.Sqr().Add(a.Im.Sqr()) }

// Add contains a + b.
func (a Box) Add(b Box) Box { return Box{a.Re.Add(b.Re), a.Im.Add(b.Im)} }

// Sub contains a − b.
func (a Box) Sub(b Box) Box { return Box{a.Re.Sub(b.Re), a.Im.Sub(b.Im)} }

// Mul contains a·b.
func (a Box) Mul(b Box) Box {
	return Box{a.Re.Mul(b.Re).Sub(a.Im.Mul(b.Im)), a.Re.Mul(b.Im).Add(a.Im.Mul(b.Re))}
}

func (a Box) conjugate() Box { return Box{a.Re, a.Im.Neg()} }

func (a Box) timesI() Box { return Box{a.Im.Neg(), a.Re} }

// inverse contains 1/a. Where a is narrow, 1/c − (a − c)/(c·a), with its centre c, is the sharper form.
func (a Box) inverse() Box {
	plain := func(b Box) Box {
		square := b.square()
		return Box{b.Re.Div(square), b.Im.Neg().Div(square)}
	}
	whole, centre := plain(a), plain(a.Mid())
	if centred := centre.Sub(a.Sub(a.Mid()).Mul(centre.Mul(whole))); centred.Re.Rad+centred.Im.Rad < whole.Re.Rad+whole.Im.Rad {
		return centred
	}
	return whole
}

func (a Box) powInt(n int) Box {
	switch {
	case n == 1 || !a.IsFinite():
		return a
	case n < 0:
		return a.inverse().powInt(-n)
	case n == 0:
		return Real(one)
	case n%2 == 1:
		return a.powInt(n - 1).Mul(a)
	}
	return Box{a.Re.Sqr().Sub(a.Im.Sqr()), a.Re.Mul(a.Im).Mul(ball.Exact(2))}.powInt(n / 2)
}

func (a Box) exp() Box { return Box{a.Im.Cos(), a.Im.Sin()}.Mul(Real(a.Re.Exp())) }

// log is undefined unless a lies in the right, the upper or the lower half-plane.
func (a Box) log() Box {
	size := a.square().Log().Mul(half)
	if a.Re.Sign() > 0 && (a.Im.HasZero() || a.Im.Mag().Beats(a.Re.Mag())) {
		return Box{size, a.Im.Div(a.Re).Atan()}
	}
	return Box{size, ball.Pi.Mul(half).Mul(ball.Exact(float64(a.Im.Sign()))).Sub(a.Re.Div(a.Im).Atan())}
}

func (a Box) sin() Box {
	cosh := func(x ball.Ball) ball.Ball { return x.Exp().Add(x.Neg().Exp()).Mul(half) } // it grows with |x|
	even := ball.Hull(cosh(ball.Exact(a.Im.Mig().Float())), cosh(a.Im.Mag().Point()))
	return Box{a.Re.Sin().Mul(even), a.Re.Cos().Mul(a.Im.Exp().Sub(a.Im.Neg().Exp()).Mul(half))}
}

func (a Box) cos() Box { return a.Add(Real(ball.Pi.Mul(half))).sin() }

// atan is (log(1 − ia) − log(1 + ia))·i/2, whose cuts run from ±i along the imaginary axis.
func (a Box) atan() Box {
	return Real(one).Sub(a.timesI()).log().Sub(Real(one).Add(a.timesI()).log()).timesI().Mul(Real(half))
}

// tanh is 1 − 2/(exp 2a + 1).
func (a Box) tanh() Box {
	share := a.Add(a).exp().Add(Real(one)).inverse()
	return Real(one).Sub(share).Sub(share)
}
