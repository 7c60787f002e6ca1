package exact

import (
	"math"
	"math/big"

	"github.com/ergocert/ergocert/verify/internal/ball"
)

// The functions that format 2 adds (Lemma G1).

// Atan returns arctan(a). It knows the multiples θ of π/12 and π/8, by tan θ = sin 2θ/(1 + cos 2θ).
func (a Number) Atan() Number {
	angle := a.Ball().Atan()
	switch sign, _ := a.Sign(); {
	case !angle.IsFinite():
		return Number{}
	case sign < 0:
		return a.Neg().Atan().Neg()
	}
	if k := math.Round(angle.Mid * 24 / math.Pi); math.Abs(k) < 12 {
		theta := Pi.Mul(FromRat(big.NewRat(int64(k), 24)))
		if double := theta.Add(theta); a.Mul(one.Add(double.Cos())).Sub(double.Sin()).IsZero() {
			return theta
		}
	}
	return valueOf("atan", a, angle)
}

// Tanh returns tanh(a) = 2/(1 + e^(−2a)) − 1.
func (a Number) Tanh() Number {
	if sign, _ := a.Sign(); sign < 0 {
		return a.Neg().Tanh().Neg()
	}
	return Int(2).Div(one.Add(a.Mul(Int(-2)).Exp())).Sub(one).within(a.Ball().Tanh())
}

// Floor returns the greatest integer that is at most a.
func (a Number) Floor() Number {
	if r, ok := a.Rat(); ok {
		return FromRat(new(big.Rat).SetInt(new(big.Int).Div(r.Num(), r.Denom())))
	}
	floor := a.Ball().Floor()
	if floor.Rad == 0 {
		return FromFloat(floor.Mid)
	}
	return Unknown(floor)
}

// Signum returns the sign of a, which is 0 at 0.
func (a Number) Signum() Number {
	switch sign, decided := a.Sign(); {
	case decided:
		return Int(int64(sign))
	case a.Defined():
		return Unknown(ball.Between(-1, 1))
	}
	return Number{}
}

// Max returns the larger of a and b.
func (a Number) Max(b Number) Number {
	switch sign, decided := Compare(a, b); {
	case !decided:
		return a.Add(b).Add(a.Sub(b).Abs()).Mul(Half)
	case sign < 0:
		return b
	}
	return a
}
