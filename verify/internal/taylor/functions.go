package taylor

import (
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
)

// Lemma B6. Let a model be c + σ·h, with c its constant term, σ a power of two and |h| ≤ ρ. Then
//
//	f(c + σh) = Σ_(k<n) a_k(c)·hᵏ ± sup|a_n|·ρⁿ,   a_k = σᵏ·f⁽ᵏ⁾/k!,
//
// the supremum taken over the model's range.

const maxOrder = 22

// expansion returns a function whose k-th call, counted from 0, encloses a_k at a point x. For an x with a
// radius, only the magnitude of the result counts: it bounds |a_k| there.
type expansion func(x, sigma ball.Ball) func(k int) ball.Ball

func (m Model) compose(f expansion) Model {
	values := m.Range()
	if !values.IsFinite() {
		return Constant(ball.Undefined())
	}
	_, exponent := math.Frexp(values.Rad)
	sigma := ball.Exact(math.Ldexp(1, exponent))
	atCentre, onRange := f(ball.Exact(m.Mid[0]), sigma), f(values, sigma)
	m.Mid[0] = 0
	h := m.Mul(Constant(ball.Exact(1).Div(sigma)))

	terms := append(make([]ball.Ball, 0, maxOrder), atCentre(0))
	// The order rises until the remainder is lost in the rounding of the value.
	rho, power, size := ball.Exact(h.Range().Rad), ball.Exact(1), onRange(0).Mag()
	var remainder ball.Upper
	for n := 1; ; n++ {
		power = power.Mul(rho)
		if remainder = onRange(n).Mul(power).Mag(); n == maxOrder || !size.Times(0x1p-56).Beats(remainder) {
			break
		}
		terms = append(terms, atCentre(n))
	}
	var sum Model
	for k := len(terms) - 1; k >= 0; k-- {
		sum = mulAdd(&sum, &h, terms[k])
	}
	sum.Rad = radius(sum.Rad+remainder.Float(), 0)
	return sum
}

func whole(k int) ball.Ball { return ball.Exact(float64(k)) }

// binomial expands x^p, given the function that encloses it.
func binomial(p ball.Ball, value func(ball.Ball) ball.Ball) expansion {
	return func(x, sigma ball.Ball) func(int) ball.Ball {
		// Only the size of a_k matters on a wide x, so its factors are kept apart.
		first, ratio, factor := value(x), sigma.Div(x), ball.Exact(1)
		if x.Rad > 0 {
			first, ratio = first.Mag().Point(), ratio.Mag().Point()
		}
		return func(k int) ball.Ball {
			if k == 0 {
				return first
			}
			factor = factor.Mul(ratio).Mul(p.Sub(whole(k - 1))).Div(whole(k))
			return first.Mul(factor)
		}
	}
}

// Pow is m^p, for m > 0.
func (m Model) Pow(p ball.Ball) Model {
	return m.compose(binomial(p, func(x ball.Ball) ball.Ball { return x.Pow(p) }))
}

// PowInt is mⁿ; for n < 0 the model must be free of 0.
func (m Model) PowInt(n int) Model {
	switch {
	case n < 0:
		return m.compose(binomial(whole(n), func(x ball.Ball) ball.Ball { return x.PowInt(n) }))
	case n == 0:
		return Constant(m.Range().PowInt(0))
	case n == 1:
		return m
	case n%2 == 1:
		return m.PowInt(n - 1).Mul(m)
	}
	return m.Mul(m).PowInt(n / 2)
}

// Div is m/n, for n free of 0.
func (m Model) Div(n Model) Model { return m.Mul(n.PowInt(-1)) }

// Log is log m, for m > 0.
func (m Model) Log() Model {
	return m.compose(func(x, sigma ball.Ball) func(int) ball.Ball {
		ratio, power := sigma.Div(x).Neg(), ball.Exact(-1)
		return func(k int) ball.Ball {
			if k == 0 {
				return x.Log()
			}
			power = power.Mul(ratio)
			return power.Div(whole(k))
		}
	})
}

// periodic expands a function whose derivatives, from the 0-th on, repeat those in the list.
func periodic(derivatives func(x ball.Ball) []ball.Ball) expansion {
	return func(x, sigma ball.Ball) func(int) ball.Ball {
		cycle, factor := derivatives(x), ball.Exact(1)
		return func(k int) ball.Ball {
			if k > 0 {
				factor = factor.Mul(sigma).Div(whole(k))
			}
			return cycle[k%len(cycle)].Mul(factor)
		}
	}
}

// Exp is e^m.
func (m Model) Exp() Model {
	return m.compose(periodic(func(x ball.Ball) []ball.Ball { return []ball.Ball{x.Exp()} }))
}

func waves(value, slope ball.Ball) []ball.Ball {
	return []ball.Ball{value, slope, value.Neg(), slope.Neg()}
}

// Sin is sin m.
func (m Model) Sin() Model {
	return m.compose(periodic(func(x ball.Ball) []ball.Ball { return waves(x.Sin(), x.Cos()) }))
}

// Cos is cos m.
func (m Model) Cos() Model {
	return m.compose(periodic(func(x ball.Ball) []ball.Ball { return waves(x.Cos(), x.Sin().Neg()) }))
}

// Sign is the sign of m, for m free of 0.
func (m Model) Sign() Model {
	if m.Range().HasZero() {
		return Constant(ball.Undefined())
	}
	return Constant(ball.Exact(math.Copysign(1, m.Mid[0])))
}

// Abs is |m|, for m free of 0.
func (m Model) Abs() Model { return m.Mul(m.Sign()) }
