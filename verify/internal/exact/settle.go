package exact

import (
	"math"
	"math/big"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
)

// Lemma G6. Two kinds of atom obey a relation that the canonical form does not apply: a group equals the sum that it keeps
// whole, and cos²a = 1 − sin²a. To see whether a number is 0, the relations are used to take its atoms out, from the outside in.

// The limits on that work.
const (
	maxSettledText = 2048
	maxRewrites    = 16
	maxPower       = 16 // to which a sum is raised
)

// settled returns the integer n if a − n is proved to be 0, and otherwise a.
func (a Number) settled() Number {
	n := math.Round(a.enclosure.Mid)
	if a.outermost(factor.hasRelation) != nil && a.enclosure.Sub(ball.Exact(n)).HasZero() && a.add(FromFloat(-n)).vanishes() {
		return FromFloat(n)
	}
	return a
}

// vanishes reports whether a is proved to be 0. Each step puts in its place a number that is 0 only if a is.
func (a Number) vanishes() bool {
	for range maxRewrites {
		if _, decided := a.Sign(); decided || len(a.text) > maxSettledText {
			break
		}
		if f := a.outermost(factor.isReducible); f != nil {
			a, _ = a.cleared(f.base)
		} else if f := a.outermost(factor.isRoot); f != nil {
			a = a.withoutRoot(*f)
		} else {
			break
		}
	}
	return a.IsZero()
}

// outermost returns a factor of a that passes the test, and whose base is inside that of no other such factor; or nil.
func (a Number) outermost(test func(factor) bool) (found *factor) {
	for _, t := range a.terms {
		for i, f := range t.factors {
			if (found == nil || len(f.base.text) > len(found.base.text)) && test(f) {
				found = &t.factors[i]
			}
		}
	}
	return found
}

// order returns the m of the relation gᵐ = v: 1 for a group, 2 for a cosine, and 0 for an atom that has none.
func (g *atom) order() int64 {
	switch {
	case g.kind == group:
		return 1
	case g.function == "cos":
		return 2
	}
	return 0
}

// related returns the v of the relation gᵐ = v: the sum of a group, or 1 − sin²a for cos a.
func (g *atom) related() Number {
	if g.kind == group {
		return *g.value
	}
	sine := g.value.Sin()
	return one.add(sine.mul(sine).Neg())
}

// wholeTimes returns the n with f = vⁿ·gʳ, where the rational part of r is in [0,m). It is 0 if n would be large.
func (f factor) wholeTimes() int {
	first, m := f.exponent.terms[0], f.base.order()
	if m == 0 || first.monomial != "" {
		return 0
	}
	n := floor(new(big.Rat).Quo(first.coefficient, big.NewRat(m, 1)))
	if n.CmpAbs(big.NewInt(maxPower)) > 0 {
		return 0
	}
	return int(n.Int64())
}

func (f factor) isReducible() bool { return f.wholeTimes() != 0 }

func (f factor) isRoot() bool {
	r, rational := f.exponent.Rat()
	return f.base.kind == group && rational && !r.IsInt() && r.Denom().Cmp(big.NewInt(maxPower)) <= 0
}

func (f factor) hasRelation() bool { return f.isReducible() || f.isRoot() }

// cleared returns a·vᵏ, with the powers of v multiplied out, for the relation gᵐ = v and the least k ≥ 0 that leaves no
// negative one. If k > 0 then g, and so v, is not 0.
func (a Number) cleared(g *atom) (_ Number, k int) {
	if !a.Defined() { // it has no terms, but is not 0
		return a, 0
	}
	powers, rests := make([]int, len(a.terms)), make([]Number, len(a.terms))
	for i, t := range a.terms {
		if j := t.index(g); j >= 0 {
			powers[i] = t.factors[j].wholeTimes()
		}
		rests[i] = monomial(t.coefficient, append(slices.Clone(t.factors), factor{g, Int(-g.order() * int64(powers[i]))})...)
		k = max(k, -powers[i])
	}
	total, v := Int(0), g.related()
	for i, rest := range rests {
		total = total.add(rest.timesPower(v, powers[i]+k))
	}
	return total, k
}

// timesPower returns a·bⁿ for n ≥ 0, multiplied out.
func (a Number) timesPower(b Number, n int) Number {
	for range n {
		if !a.Defined() || !b.Defined() {
			return Number{}
		}
		a = distribute(a.terms, b.terms, a.enclosure.Mul(b.enclosure))
	}
	return a
}

// withoutRoot writes a as s − t, where s has the terms with the base of a root of order q. If s and t have one sign, it
// returns s^q − t^q. If t is 0, it returns a over the root. Otherwise the result is undefined.
func (a Number) withoutRoot(root factor) Number {
	s := sum(slices.DeleteFunc(slices.Clone(a.terms), func(t term) bool { return t.index(root.base) < 0 }))
	t := s.add(a.Neg())
	if t.IsZero() {
		return a.mul(root.base.to(root.exponent.Neg()))
	}
	if s.Ball().Sign()*t.Ball().Sign() <= 0 {
		return Number{}
	}
	q := int(root.exponent.terms[0].coefficient.Denom().Int64())
	return one.timesPower(s, q).add(minusOne.timesPower(t, q))
}
