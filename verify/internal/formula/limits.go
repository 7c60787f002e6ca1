package formula

import (
	"math/big"

	"github.com/ergocert/ergocert/verify/internal/ball"
)

// Limits are exact bounds on the values of a formula, wherever it is defined (Lemma G4). A nil end bounds nothing.
// Unlike a ball they are not rounded, so they show that 1 + sin x is never negative. The ends are never changed.
type Limits struct{ Lo, Hi *big.Rat }

// maxLimitBits is the size past which an end is dropped.
const maxLimitBits = 1024

var plusMinusOne = Limits{rat(-1), rat(1)}

func rat(n int64) *big.Rat { return big.NewRat(n, 1) }

// LimitsOf returns the ends of a ball, and no limits for an undefined one.
func LimitsOf(b ball.Ball) Limits {
	lo, hi := b.Ends()
	return Limits{new(big.Rat).SetFloat64(lo), new(big.Rat).SetFloat64(hi)}
}

func unlimited(*Step, Limits, Limits) Limits { return Limits{} }

func always(l Limits) func(*Step, Limits, Limits) Limits {
	return func(*Step, Limits, Limits) Limits { return l }
}

// ends applies an operation of big.Rat to two ends.
func ends(operation func(z, a, b *big.Rat) *big.Rat, a, b *big.Rat) *big.Rat {
	if a == nil || b == nil || a.Num().BitLen()+a.Denom().BitLen()+b.Num().BitLen()+b.Denom().BitLen() > maxLimitBits {
		return nil
	}
	return operation(new(big.Rat), a, b)
}

// outer and inner choose between two upper ends if side is 1, and between two lower ends if it is −1.
func outer(side int, a, b *big.Rat) *big.Rat {
	if a == nil || b != nil && a.Cmp(b) == side {
		return a
	}
	return b
}

func inner(side int, a, b *big.Rat) *big.Rat {
	if outer(side, a, b) == a {
		return b
	}
	return a
}

// Hull bounds what either l or m bounds.
func (l Limits) Hull(m Limits) Limits { return Limits{outer(-1, l.Lo, m.Lo), outer(1, l.Hi, m.Hi)} }

// Within bounds what both l and m bound.
func (l Limits) Within(m Limits) Limits { return Limits{inner(-1, l.Lo, m.Lo), inner(1, l.Hi, m.Hi)} }

// NonNegative reports whether no value is below 0.
func (l Limits) NonNegative() bool { return l.Lo != nil && l.Lo.Sign() >= 0 }

// Neg bounds minus the values.
func (l Limits) Neg() Limits {
	neg := func(end *big.Rat) *big.Rat {
		if end == nil {
			return nil
		}
		return new(big.Rat).Neg(end)
	}
	return Limits{neg(l.Hi), neg(l.Lo)}
}

func (l Limits) add(m Limits) Limits {
	return Limits{ends((*big.Rat).Add, l.Lo, m.Lo), ends((*big.Rat).Add, l.Hi, m.Hi)}
}

func (l Limits) max(m Limits) Limits { return Limits{inner(-1, l.Lo, m.Lo), outer(1, l.Hi, m.Hi)} }

func (l Limits) abs() Limits { return l.max(l.Neg()).Within(Limits{Lo: rat(0)}) }

// Sign returns the strict sign of all the values, or 0 if the limits show none.
func (l Limits) Sign() int {
	switch {
	case l.Lo != nil && l.Lo.Sign() > 0:
		return 1
	case l.Hi != nil && l.Hi.Sign() < 0:
		return -1
	}
	return 0
}

// timesAtLeast bounds the product with any number that is at least least ≥ 0.
func (l Limits) timesAtLeast(least *big.Rat) (signed Limits) {
	if l.NonNegative() {
		signed.Lo = inner(-1, rat(0), ends((*big.Rat).Mul, l.Lo, least))
	}
	if l.Neg().NonNegative() {
		signed.Hi = inner(1, rat(0), ends((*big.Rat).Mul, l.Hi, least))
	}
	return signed
}

// sameSign bounds a function that has the sign of its operand.
func (l Limits) sameSign() Limits { return l.timesAtLeast(rat(0)) }

func (l Limits) mul(m Limits) Limits {
	corner := func(a, b *big.Rat) Limits { product := ends((*big.Rat).Mul, a, b); return Limits{product, product} }
	product := corner(l.Lo, m.Lo).Hull(corner(l.Lo, m.Hi)).Hull(corner(l.Hi, m.Lo)).Hull(corner(l.Hi, m.Hi))
	switch { // the ends nearest to 0 tell something even where another is missing
	case m.NonNegative():
		return product.Within(l.timesAtLeast(m.Lo))
	case m.Neg().NonNegative():
		return product.Within(l.timesAtLeast(m.Neg().Lo).Neg())
	}
	return product
}

func (l Limits) div(m Limits) Limits {
	inverse := func(end *big.Rat) *big.Rat {
		if end == nil || end.Sign() == 0 {
			return nil
		}
		return ends((*big.Rat).Quo, rat(1), end)
	}
	if !m.NonNegative() && !m.Neg().NonNegative() {
		return l.mul(Limits{})
	}
	return l.mul(Limits{inverse(m.Hi), inverse(m.Lo)}.Within(m.sameSign()))
}

// limitsOfLog takes the upper end alone: where the operand has a lower one above 0, an enclosure serves as a rule.
func limitsOfLog(_ *Step, a, _ Limits) Limits {
	if a.Hi == nil {
		return Limits{}
	}
	return Limits{Hi: LimitsOf(ball.FromRat(a.Hi).Log()).Hi}
}

func limitsOfPower(s *Step, a, _ Limits) Limits {
	if r, rational := s.Value.Rat(); !s.integer && rational && r.IsInt() {
		return Limits{}
	}
	if !s.integer || s.n%2 == 0 {
		a = a.abs()
	}
	if s.integer && 0 < s.n && s.n <= 8 { // the power is increasing in a
		result := a
		for range s.n - 1 {
			result = Limits{ends((*big.Rat).Mul, result.Lo, a.Lo), ends((*big.Rat).Mul, result.Hi, a.Hi)}
		}
		return result.Within(a.sameSign())
	}
	if s.enclosure.Lo().Above(0) && a.NonNegative() && a.Hi != nil && a.Hi.Cmp(rat(1)) <= 0 {
		return Limits{rat(0), rat(1)}
	}
	return a.sameSign().Hull(Limits{rat(1), rat(1)})
}

// limits returns the limits of the first count steps. Each register holds the values of its step, or is undefined.
func (p *Program) limits(count int, register func(i int) ball.Ball) []Limits {
	all := make([]Limits, count)
	for i := range all {
		s := &p.steps[i]
		if r, rational := s.Value.Rat(); s.Op == OpConstant && rational {
			all[i] = Limits{r, r}
		} else if s.Op == OpConstant {
			all[i] = LimitsOf(s.enclosure)
		} else {
			all[i] = s.Op.rules().limits(s, all[s.A], all[s.B]).Within(LimitsOf(register(i)))
		}
	}
	return all
}

// Limits bounds the values of e, where it is defined on the rectangle x × y.
func (e *Expr) Limits(x, y ball.Ball) Limits {
	p := e.compiled()
	f := p.NewFrame()
	f.SetX(x)
	f.Eval(y)
	return p.limits(len(p.steps), f.register)[p.outputs[0]]
}
