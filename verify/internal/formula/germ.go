package formula

import (
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
)

// Germ describes a formula next to a point at which it may be singular. At the
// distance u from that point, for 0 < u ≤ h, the formula is defined and equals
//
//	c + u^p·i, for some i in the ball I.
//
// The part u^p·I is the tail. If p ≤ 0 then c = 0, so that the tail holds the
// leading term. The zero value is undefined, and says nothing.
type Germ struct {
	c exact.Number
	tail
}

// tail is u^p·I. It is flat if it is 0, and then p means nothing.
type tail struct {
	p    exact.Number
	i    ball.Ball
	sign int // the strict sign, if known (Lemma G5); I need not show it
}

var flat = tail{p: exact.Int(1)}

func (t tail) isFlat() bool { return t.i == ball.Ball{} }

func (t tail) times(s tail) tail {
	if t.isFlat() || s.isFlat() {
		return flat
	}
	return tail{t.p.Add(s.p), t.i.Mul(s.i), t.sign * s.sign}
}

// constantTail returns c as a tail.
func constantTail(c exact.Number) tail {
	sign, _ := c.Sign()
	return tail{exact.Int(0), c.Ball(), sign}
}

// powers returns a ball that contains u^p for all u > 0 in [lo,hi].
func powers(lo, hi float64, p exact.Number) ball.Ball {
	near := ball.Exact(0)
	if sign, _ := p.Sign(); lo > 0 {
		near = exact.PowBall(ball.Exact(lo), p)
	} else if p.IsZero() {
		return ball.Exact(1)
	} else if sign <= 0 {
		return ball.Undefined()
	}
	return ball.Hull(near, exact.PowBall(ball.Exact(hi), p))
}

// Defined reports whether g says anything.
func (g Germ) Defined() bool { return g.c.Defined() }

// Range returns a ball that contains the values at all u > 0 in [lo,hi], for
// hi ≤ h.
func (g Germ) Range(lo, hi float64) ball.Ball {
	return g.c.Ball().Add(powers(lo, hi, g.p).Mul(g.i))
}

// Limit returns the limit as u tends to 0, which is undefined unless p > 0.
func (g Germ) Limit() exact.Number {
	if sign, _ := g.p.Sign(); sign <= 0 {
		return exact.Number{}
	}
	return g.c
}

// Sign returns the strict sign of all the values for u ≤ hi ≤ h, or 0 if none
// is proved.
func (g Germ) Sign(hi float64) int {
	if sign, decided := g.c.Sign(); g.c.IsZero() || decided && sign == g.sign {
		return g.sign
	}
	return g.Range(0, hi).Sign()
}

// IsZero reports whether all the values are proved to be 0.
func (g Germ) IsZero() bool { return g.c.IsZero() && g.isFlat() }

// AbsIntegral returns an upper bound of the integral of the absolute value over
// u in [lo,hi], for 0 ≤ lo ≤ hi ≤ h. It is +Inf if there is none.
func (g Germ) AbsIntegral(lo, hi float64) ball.Upper {
	q := g.p.Add(exact.Int(1))
	ofPower := powers(hi, hi, q).Div(q.Ball())
	if lo > 0 {
		ofPower = ofPower.Sub(powers(lo, lo, q).Div(q.Ball()))
	} else if sign, _ := q.Sign(); sign <= 0 {
		return ball.Unbounded()
	}
	length := ball.Exact(hi).Sub(ball.Exact(lo))
	return length.Mag().Mul(g.c.Ball().Mag()).Add(ofPower.Mag().Mul(g.i.Mag())).Or(ball.Unbounded())
}

// Germ returns the germ of e for x = anchor + side·u and 0 < u ≤ h, where side
// is ±1 and h ≤ 1. It holds for each y in the ball.
func (e *Expr) Germ(anchor exact.Number, side int, h float64, y ball.Ball) Germ {
	return e.GermAtRoot(nil, anchor, side, h, y)
}

// GermAtRoot is Germ for an anchor at which some equations hold. Their parts then have these values for their constants,
// though exact arithmetic may not show it.
func (e *Expr) GermAtRoot(known []Equation, anchor exact.Number, side int, h float64, y ball.Ball) Germ {
	if !(0 < h && h <= 1) {
		return Germ{}
	}
	p, within := e.compiled(), reach(h)
	r := make([]Germ, len(p.steps))
	ofX, ofY := Germ{anchor, tail{exact.Int(1), ball.Exact(float64(side)), side}}, Germ{}
	if e.HasY() {
		ofY = constantGerm(y)
	}
	for i := range p.steps {
		switch s := &p.steps[i]; s.Op { //nolint:exhaustive // the leaves; the table has the rules of the rest
		case OpConstant:
			r[i] = Germ{s.Value, flat}
		case OpX:
			r[i] = ofX
		case OpY:
			r[i] = ofY
		default:
			r[i] = s.Op.rules().germ(within, s, r[s.A], r[s.B])
			if (s.Op == OpAdd || s.Op == OpSub) && !s.Formula.HasY() && s.Formula.nodes <= maxCancelledNodes && r[i].cancels() {
				r[i] = within.cancelled(s.Formula, anchor, side).or(r[i])
			}
		}
		for _, q := range known {
			if r[i].Limit().Defined() && !r[i].isFlat() && Same(p.steps[i].Formula, q.Part) {
				r[i].c = q.Value
			}
		}
		if !r[i].Defined() {
			return within.rescueGerm(p, r, ofX, ofY)
		}
	}
	return r[p.outputs[0]]
}

// constantGerm returns the germ of a number in a ball.
func constantGerm(y ball.Ball) Germ {
	if y.Rad == 0 {
		return Germ{exact.FromFloat(y.Mid), flat}
	}
	return Germ{exact.Unknown(y), flat}
}
