package taylor

import "github.com/ergocert/ergocert/verify/internal/ball"

// The functions that format 2 adds (Lemma B7).

// Atan is arctan m. For k ≥ 1 its k-th Taylor coefficient at x is −Im zᵏ/k, where z = −1/(x − i).
func (m Model) Atan() Model {
	return m.compose(func(x, sigma ball.Ball) func(int) ball.Ball {
		norm := whole(1).Add(x.Mul(x)) // |x − i|², at a point
		stepRe, stepIm := sigma.Mul(x).Div(norm).Neg(), sigma.Div(norm).Neg()
		re, im := whole(1), whole(0)
		if x.Rad > 0 { // |Im zᵏ| ≤ |z|ᵏ
			nearest := ball.AtLeast(1).Add(x.Mig().Mul(x.Mig())).Sqrt()
			stepRe, stepIm, re, im = sigma.Hi().Div(nearest).Point(), whole(0), whole(0), whole(1)
		}
		return func(k int) ball.Ball {
			if k == 0 {
				return x.Atan()
			}
			re, im = re.Mul(stepRe).Sub(im.Mul(stepIm)), re.Mul(stepIm).Add(im.Mul(stepRe))
			return im.Div(whole(-k))
		}
	})
}

// Tanh is tanh m = 2/(1 + e^(−2m)) − 1. The function is odd, so the exponential need not be large.
func (m Model) Tanh() Model {
	if m.Mid[0] < 0 {
		return m.Neg().Tanh().Neg()
	}
	one := Constant(whole(1))
	return Constant(whole(2)).Div(one.Add(m.Add(m).Neg().Exp())).Sub(one)
}

// Max is the larger of m and n, if one is the larger throughout.
func (m Model) Max(n Model) Model {
	switch difference := m.Sub(n).Range(); {
	case difference.Lo().AtLeast(0):
		return m
	case difference.Hi().AtMost(0):
		return n
	}
	return Constant(ball.Undefined())
}
