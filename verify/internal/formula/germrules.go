package formula

import (
	"math/big"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
)

// reach is the bound h on u. Its methods are the rules for germs.
type reach float64

var (
	reciprocal = step{op: opPow, value: exact.Int(-1), enclosure: ball.Exact(-1), integer: true, n: -1}
	sixteenth  = exact.FromRat(big.NewRat(1, 16))
	// dampedLog contains u^(1/16)·log u for 0 < u ≤ 1, whose least value is −16/e.
	dampedLog = ball.Between(-5.890625, 0)
)

func (g Germ) negated() Germ { return Germ{g.c.Neg(), tail{g.p, g.i.Neg(), -g.sign}} }

// add keeps the lower power p, and folds the other in: u^q = u^p·u^(q−p).
func (h reach) add(s, t tail) tail {
	switch {
	case s.isFlat():
		return t
	case t.isFlat():
		return s
	}
	if order, _ := exact.Compare(s.p, t.p); order > 0 {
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
		t.sign = signOf(t.i)
	}
	return Germ{c, t}
}

func (h reach) product(a, b Germ) Germ {
	return h.sum(a.c.Mul(b.c), constantTail(a.c).times(b.tail), constantTail(b.c).times(a.tail), a.times(b.tail))
}

// function returns the germ of f(a), where f is the operation of s.
func (h reach) function(s *step, a Germ) Germ {
	sign := a.Sign(float64(h))
	switch {
	case s.op == opSign && sign != 0:
		return Germ{exact.Int(int64(sign)), flat}
	case s.op == opKink && sign != 0:
		return Germ{exact.Int(0), flat}
	case s.op == opAbs && sign > 0:
		return a
	case s.op == opAbs && sign < 0:
		return a.negated()
	case s.op == opAbs && a.c.IsZero():
		return h.sum(a.c, tail{p: a.p, i: a.i.Abs()})
	case a.isFlat() && s.op != opSign:
		return h.sum(applyExact(s.op, a.c, a.c, s.value))
	case s.op == opPow && s.value.IsZero():
		return Germ{exact.Int(1), flat}
	case s.op == opPow && a.c.IsZero():
		// (u^p·i)^b = u^(pb)·i^b
		if !s.integer || s.n%2 == 0 {
			sign *= sign
		}
		return h.sum(a.c, tail{a.p.Mul(s.value), s.function(a.i), sign})
	case s.op == opLog && a.c.IsZero() && !a.p.IsZero():
		// log(u^p·i) = u^(−1/16)·(p·u^(1/16)·log u + u^(1/16)·log i)
		i := a.p.Ball().Mul(dampedLog).Add(powers(0, float64(h), sixteenth).Mul(a.i.Log()))
		return h.sum(a.c, tail{sixteenth.Neg(), i, signOf(a.Range(0, float64(h)).Sub(ball.Exact(1)))})
	}
	values := a.Range(0, float64(h))
	if g := h.expand(s, a, ball.Hull(values, a.c.Ball())); g.Defined() {
		return g
	}
	bounded := s.function(values)
	switch { // a is defined, but may be unbounded
	case bounded.IsFinite():
	case s.op == opSin || s.op == opCos:
		bounded = ball.Between(-1, 1)
	case s.op == opExp && sign < 0:
		bounded = ball.Between(0, 1)
	}
	return h.sum(exact.Int(0), tail{p: exact.Int(0), i: bounded})
}

// expand returns f(c + d) = f(c) + f′(ξ)·d, where d is the tail of a and ξ lies
// in values. At a peak of a sine or cosine it returns f(c) − f(ξ)·d²/2.
func (h reach) expand(s *step, a Germ, values ball.Ball) Germ {
	c := a.Limit()
	slope := ball.Undefined()
	switch s.op {
	case opPow:
		slope = s.enclosure.Mul(exact.PowBall(values, s.value.Sub(exact.Int(1))))
	case opExp:
		slope = values.Exp()
	case opLog:
		slope = ball.Exact(1).Div(values)
	case opSin:
		slope = values.Cos()
	case opCos:
		slope = values.Sin().Neg()
	default:
	}
	d := a.tail
	if s.op == opSin && c.Cos().IsZero() || s.op == opCos && c.Sin().IsZero() {
		d, slope = d.times(d), s.function(values).Mul(ball.Exact(-0.5))
	}
	if !s.function(values).IsFinite() {
		return Germ{}
	}
	return h.sum(applyExact(s.op, c, c, s.value), d.times(tail{exact.Int(0), slope, signOf(slope)}))
}
