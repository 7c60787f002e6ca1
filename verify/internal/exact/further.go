package exact

import (
	"math/big"

	"github.com/ergocert/ergocert/verify/internal/ball"
)

// The functions that format 2 adds (Lemma G1).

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
		return FromRat(new(big.Rat).SetInt(floor(r)))
	}
	whole := a.Ball().Floor()
	if whole.Rad == 0 {
		return FromFloat(whole.Mid)
	}
	return Unknown(whole)
}

// Signum returns the sign of a, which is 0 at 0.
func (a Number) Signum() Number {
	switch sign, decided := a.Sign(); {
	case decided:
		return Int(int64(sign))
	case a.Defined():
		return Unknown(ball.Closed(-1, 1))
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
