package spectra

import (
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/holomorphic"
	"github.com/ergocert/ergocert/verify/internal/multi"
)

// basis is a sequence of entire functions, with nested regions round [0,1] of the ratios R > 1 (Lemma E9). On the region of the
// ratio R, a function of the degree d is at most Rᵈ. A function that is holomorphic there has coefficients that fall as R⁻ᵈ.
type basis interface {
	// space names the functions, for a sentence.
	space() string
	// perDegree is how many functions have each degree but 0. They stand in the order of their degrees.
	perDegree() int
	// node holds one of so many points, at which as many functions are orthogonal.
	node(p *multi.Precision, l, count int) multi.Model
	// values holds the first functions at x, and slopes their derivatives, given those values.
	values(x multi.Model, count int) []multi.Model
	slopes(values []multi.Model) []multi.Model
	// steepness, times Rᵈ, bounds the derivatives of the degree d. It grows no faster than d².
	steepness(degree int) ball.Upper
	// masses holds the integrals of the first functions over [0,1].
	masses(p *multi.Precision, count int) []multi.Model
	// sum holds the series with these coefficients at x.
	sum(coefficients []multi.Model, x multi.Model) multi.Model

	// rim is the upper half of the boundary of a region, from the right to the left; for the circle, of one period of it.
	rim(ratio float64) []holomorphic.Leg
	// within reports whether w is proved to lie in a region.
	within(w holomorphic.Box, ratio float64) bool
}

// chebyshev is the polynomials T_d((x − centre)/half). Its regions are the ellipses with the foci centre ± half.
type chebyshev struct{ centre, half float64 }

func (chebyshev) space() string { return "the functions that are analytic on the closed interval" }

func (chebyshev) perDegree() int { return 1 }

func (c chebyshev) node(p *multi.Precision, l, count int) multi.Model {
	_, cos := p.Pi().Mul(p.Int(2*l + 1)).Div(p.Int(2 * count)).SinCos()
	return cos.Mul(p.Float(c.half)).Add(p.Float(c.centre))
}

func (c chebyshev) local(x multi.Model) multi.Model {
	return x.Sub(x.Precision().Float(c.centre)).Div(x.Precision().Float(c.half))
}

// values builds each degree from its halves, since the usual recurrence would let the radii grow geometrically.
func (c chebyshev) values(x multi.Model, count int) []multi.Model {
	t := append(make([]multi.Model, 0, count+2), x.Precision().Int(1), c.local(x))
	for k := 2; k < count; k++ {
		t = append(t, t[k/2].Mul(t[k-k/2]).Ldexp(1).Sub(t[k%2]))
	}
	return t[:count]
}

// slopes uses T_k′ = k·U_(k−1), and U_k = U_(k−2) + 2T_k.
func (c chebyshev) slopes(values []multi.Model) []multi.Model {
	p := values[0].Precision()
	rate, u, slopes := p.Float(c.half).PowInt(-1), [2]multi.Model{p.Int(-1), p.Int(0)}, []multi.Model{p.Int(0)}
	for k, value := range values[:len(values)-1] {
		u[k%2] = u[k%2].Add(value.Ldexp(1))
		slopes = append(slopes, u[k%2].Mul(p.Int(k+1)).Mul(rate))
	}
	return slopes
}

func (c chebyshev) steepness(degree int) ball.Upper {
	return ball.AtMost(float64(degree * degree)).Div(ball.AtLeast(c.half))
}

// masses uses that T_(k+1)/(k + 1) − T_(k−1)/(k − 1) is a primitive of 2T_k, in which a constant may be left out.
func (c chebyshev) masses(p *multi.Precision, count int) []multi.Model {
	left, right := c.values(p.Int(0), count+1), c.values(p.Int(1), count+1)
	change := func(k int) multi.Model { return right[k].Sub(left[k]).Div(p.Int(max(k, 1))) }
	masses := []multi.Model{p.Int(1)}
	for k := 1; k < count; k++ {
		masses = append(masses, change(k+1).Sub(change(k-1)).Mul(p.Float(c.half)).Ldexp(-1))
	}
	return masses
}

func (c chebyshev) sum(coefficients []multi.Model, x multi.Model) multi.Model {
	t := c.local(x)
	first, second := clenshaw(coefficients, 1, 1, t)
	return t.Mul(first).Sub(second).Add(coefficients[0])
}

// clenshaw returns b_1 and b_2, where b_k = a_k + 2t·b_(k+1) − b_(k+2), and a_1, a_2, … are every step-th coefficient from one.
// Then Σ a_k·T_k(t) = t·b_1 − b_2, and Σ a_k·U_(k−1)(t) = b_1.
func clenshaw(coefficients []multi.Model, from, step int, t multi.Model) (first, second multi.Model) {
	twice := t.Ldexp(1)
	first, second = t.Precision().Int(0), t.Precision().Int(0)
	for k := (len(coefficients) - 1 - from + step) / step; k > 0; k-- {
		first, second = twice.Mul(first).Sub(second).Add(coefficients[from+(k-1)*step]), first
	}
	return first, second
}

// axes contain the half axes of an ellipse.
func (c chebyshev) axes(ratio float64) (long, short ball.Ball) {
	r, scale := ball.Exact(ratio), ball.Exact(c.half).Mul(ball.Exact(0.5))
	return r.Add(r.PowInt(-1)).Mul(scale), r.Sub(r.PowInt(-1)).Mul(scale)
}

func (c chebyshev) rim(ratio float64) []holomorphic.Leg {
	long, short := c.axes(ratio)
	return []holomorphic.Leg{func(t ball.Ball) holomorphic.Box {
		angle := t.Mul(ball.Pi)
		return holomorphic.Box{Re: long.Mul(angle.Cos()).Add(ball.Exact(c.centre)), Im: short.Mul(angle.Sin())}
	}}
}

// within looks at the corner of w that is farthest from both axes.
func (c chebyshev) within(w holomorphic.Box, ratio float64) bool {
	long, short := c.axes(ratio)
	across, up := w.Re.Sub(ball.Exact(c.centre)).Mag().Div(long.Lo()), w.Im.Mag().Div(short.Lo())
	return across.Mul(across).Add(up.Mul(up)).Below(1)
}

// fourier is 1, cos 2πx, sin 2πx, cos 4πx, …. Its regions are the strips 2π·|Im x| ≤ log R.
type fourier struct{}

func (fourier) space() string { return "the functions that are analytic on the circle" }

func (fourier) perDegree() int { return 2 }

func (fourier) node(p *multi.Precision, l, count int) multi.Model {
	return p.Int(2*l + 1).Div(p.Int(2 * count))
}

func phase(x multi.Model) (sin, cos multi.Model) { return x.Mul(x.Precision().Pi()).Ldexp(1).SinCos() }

func (fourier) values(x multi.Model, count int) []multi.Model {
	if !x.Defined() {
		return make([]multi.Model, count)
	}
	sin, cos := phase(x)
	v := append(make([]multi.Model, 0, count+2), x.Precision().Int(1), cos, sin)
	for d := 2; len(v) < count; d++ {
		a, b := v[2*(d/2)-1:], v[2*(d-d/2)-1:] // each starts with a cosine and a sine
		v = append(v, a[0].Mul(b[0]).Sub(a[1].Mul(b[1])), a[1].Mul(b[0]).Add(a[0].Mul(b[1])))
	}
	return v[:count]
}

func (fourier) slopes(values []multi.Model) []multi.Model {
	p := values[0].Precision()
	if p == nil {
		return values
	}
	slopes, pi := []multi.Model{p.Int(0)}, p.Pi()
	for k := 2; k < len(values); k += 2 {
		rate := pi.Mul(p.Int(k))
		slopes = append(slopes, values[k].Mul(rate).Neg(), values[k-1].Mul(rate))
	}
	return slopes
}

func (fourier) steepness(degree int) ball.Upper { return ball.Pi.Hi().Times(float64(2 * degree)) }

func (fourier) masses(p *multi.Precision, count int) []multi.Model {
	return append([]multi.Model{p.Int(1)}, slices.Repeat([]multi.Model{p.Int(0)}, count-1)...)
}

func (fourier) sum(coefficients []multi.Model, x multi.Model) multi.Model {
	if !x.Defined() {
		return x
	}
	sin, cos := phase(x)
	first, second := clenshaw(coefficients, 1, 2, cos)
	odd, _ := clenshaw(coefficients, 2, 2, cos)
	return cos.Mul(first).Sub(second).Add(sin.Mul(odd)).Add(coefficients[0])
}

// height contains half the width of a strip.
func height(ratio float64) ball.Ball { return ball.Exact(ratio).Log().Div(ball.Pi.Mul(ball.Exact(2))) }

func (fourier) rim(ratio float64) []holomorphic.Leg {
	at := func(x float64, y ball.Ball) holomorphic.Box { return holomorphic.Box{Re: ball.Exact(x), Im: y} }
	top, axis := height(ratio), ball.Exact(0)
	return []holomorphic.Leg{holomorphic.Line(at(1, axis), at(1, top)), holomorphic.Line(at(1, top), at(0, top)), holomorphic.Line(at(0, top), at(0, axis))}
}

func (fourier) within(w holomorphic.Box, ratio float64) bool {
	return w.Im.Mag().Under(height(ratio).Lo())
}
