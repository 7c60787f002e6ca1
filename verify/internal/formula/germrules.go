package formula

import (
	"math"
	"math/big"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
)

// reach is the largest distance h from the anchor for which the germs are to hold. Its methods are the rules for germs, of
// Lemma G2.
type reach float64

var (
	reciprocal = Step{Op: OpPow, Value: exact.Int(-1), enclosure: ball.Exact(-1), integer: true, n: -1}
	sixteenth  = exact.FromRat(big.NewRat(1, 16))
	// dampedLog contains u^(1/16)·log u for 0 < u ≤ 1, whose least value is −16/e.
	dampedLog = ball.Closed(-5.890625, 0)
)

func (g Germ) negated() Germ { return Germ{g.c.Neg(), tail{g.p, g.i.Neg(), -g.sign}} }

// add returns the sum of two tails. It keeps the lower power p, and moves the rest of the other into the bounded factor:
// u^q = u^p·u^(q−p), where u^(q−p) is at most h^(q−p).
func (h reach) add(s, t tail) tail {
	switch {
	case s.isFlat():
		return t
	case t.isFlat():
		return s
	}
	if order, decided := exact.Compare(s.p, t.p); !decided { // fold both into a power below them
		low := exact.FromFloat(math.Floor(s.p.Ball().Lo().Min(t.p.Ball().Lo()).Float()*0x1p20) * 0x1p-20).Sub(exact.FromFloat(0x1p-20))
		s.p, s.i = low, s.i.Mul(powers(0, float64(h), s.p.Sub(low)))
	} else if order > 0 {
		s, t = t, s
	}
	if s.sign != t.sign {
		s.sign = 0
	}
	s.i = s.i.Add(powers(0, float64(h), t.p.Sub(s.p)).Mul(t.i))
	return s
}

// sum returns the germ of c plus the tails.
func (h reach) sum(c exact.Number, tails ...tail) Germ {
	t := flat
	for _, next := range tails {
		t = h.add(t, next)
	}
	if sign, _ := t.p.Sign(); sign <= 0 && !t.isFlat() {
		c, t = exact.Int(0), h.add(t, constantTail(c))
	}
	if !c.Defined() || !t.p.Defined() || !t.i.IsFinite() {
		return Germ{}
	}
	if t.isFlat() {
		return Germ{c, flat}
	}
	if t.sign == 0 {
		t.sign = t.i.Sign()
	}
	return Germ{c, t}
}

func (h reach) product(a, b Germ) Germ {
	return h.sum(a.c.Mul(b.c), constantTail(a.c).times(b.tail), constantTail(b.c).times(a.tail), a.times(b.tail))
}

func (h reach) difference(a, b Germ) Germ { return h.sum(a.c.Sub(b.c), a.tail, b.negated().tail) }

// or returns g, or the other germ if g is undefined.
func (g Germ) or(other Germ) Germ {
	if g.Defined() {
		return g
	}
	return other
}

// within returns the germ of a function that is known only to lie in a ball.
func (h reach) within(values ball.Ball) Germ {
	return h.sum(exact.Int(0), tail{p: exact.Int(0), i: values})
}

// In the rules below, f is the operation of the step s, and the result is the germ of f(a).

// byRange encloses f over all the values of a. That holds for any f, but forgets how a behaves near the anchor.
func (h reach) byRange(s *Step, a, _ Germ) Germ {
	if a.isFlat() {
		return h.sum(s.Op.rules().exact(s, a.c, a.c))
	}
	return h.within(s.function(a.Range(0, float64(h))))
}

// smooth is the mean value theorem: f(c + d) = f(c) + f′(ξ)·d, where d is the tail of a, and slope encloses f′.
func (h reach) smooth(s *Step, a Germ, slope func(ball.Ball) ball.Ball) Germ {
	return h.expand(s, a, a.tail, slope)
}

// expand returns f(c) + factor(ξ)·d, for a ξ between the limit c of a and its values, if f is defined there.
func (h reach) expand(s *Step, a Germ, d tail, factor func(ball.Ball) ball.Ball) Germ {
	var g Germ
	if between := ball.Hull(a.Range(0, float64(h)), a.c.Ball()); !a.isFlat() && s.function(between).IsFinite() {
		c, k := a.Limit(), factor(between)
		g = h.sum(s.Op.rules().exact(s, c, c), d.times(tail{exact.Int(0), k, k.Sign()}))
	}
	if !g.Defined() {
		return h.byRange(s, a, a)
	}
	return g
}

func (h reach) power(s *Step, a, _ Germ) Germ {
	switch sign := a.Sign(float64(h)); {
	case a.isFlat():
		return h.byRange(s, a, a)
	case s.Value.IsZero():
		return Germ{exact.Int(1), flat}
	case a.c.IsZero(): // (u^p·i)^b = u^(pb)·i^b
		if !s.integer || s.n%2 == 0 {
			sign *= sign
		}
		return h.sum(a.c, tail{a.p.Mul(s.Value), s.function(a.i), sign})
	}
	return h.smooth(s, a, func(x ball.Ball) ball.Ball { return s.enclosure.Mul(exact.PowBall(x, s.Value.Sub(exact.Int(1)))) })
}

func (h reach) log(s *Step, a, _ Germ) Germ {
	if a.isFlat() || !a.c.IsZero() || a.p.IsZero() {
		return h.smooth(s, a, ball.Exact(1).Div)
	}
	// log(u^p·i) = u^(−1/16)·(p·u^(1/16)·log u + u^(1/16)·log i)
	i := a.p.Ball().Mul(dampedLog).Add(powers(0, float64(h), sixteenth).Mul(a.i.Log()))
	return h.sum(a.c, tail{sixteenth.Neg(), i, a.Range(0, float64(h)).Sub(ball.Exact(1)).Sign()})
}

func (h reach) exp(s *Step, a, _ Germ) Germ {
	g := h.smooth(s, a, ball.Ball.Exp)
	if g.Defined() || a.Sign(float64(h)) >= 0 {
		return g
	}
	top := ball.AtMost(0)
	if sign, _ := a.p.Sign(); sign < 0 && a.i.Hi().Below(0) { // the germ is greatest at u = h
		top = top.Min(a.Range(float64(h), float64(h)).Hi())
	}
	if top.Below(-1024) { // exp(−t) ≤ (16/t)¹⁶, with t ≥ u^p·min|I|
		factor := ball.Exact(16).Div(a.i).PowInt(16)
		g = h.sum(exact.Int(0), tail{a.p.Mul(exact.Int(-16)), ball.UpTo(factor.Hi()), 1})
	}
	return g.or(h.within(ball.UpTo(top.Exp())))
}

// wave makes the rule of a sine or a cosine, given the size of its slope exactly, and its slope. At a peak
// f(c + d) = f(c) − f(ξ)·d²/2.
func wave(exactSlope func(exact.Number) exact.Number, slope func(ball.Ball) ball.Ball) func(reach, *Step, Germ, Germ) Germ {
	return func(h reach, s *Step, a, _ Germ) Germ {
		d, factor := a.tail, slope
		if !a.isFlat() && exactSlope(a.Limit()).IsZero() {
			d, factor = d.times(d), func(x ball.Ball) ball.Ball { return s.function(x).Mul(ball.Exact(-0.5)) }
		}
		return h.expand(s, a, d, factor).or(h.within(ball.Closed(-1, 1)))
	}
}

func (h reach) abs(s *Step, a, _ Germ) Germ {
	switch sign := a.Sign(float64(h)); {
	case sign > 0:
		return a
	case sign < 0:
		return a.negated()
	case a.c.IsZero():
		return h.sum(a.c, tail{p: a.p, i: a.i.Abs()})
	}
	return h.byRange(s, a, a)
}

// bySign is the rule of a function that depends on the sign of a alone.
func (h reach) bySign(s *Step, a, _ Germ) Germ {
	if sign := exact.Int(int64(a.Sign(float64(h)))); !sign.IsZero() {
		return h.sum(s.Op.rules().exact(s, sign, sign))
	}
	return h.within(s.function(a.Range(0, float64(h))))
}
