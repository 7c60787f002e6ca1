// Package exact decides ties, such as whether a branch ends exactly on 1. No enclosure can show that (1 + √2)·(√2 − 1) is 1,
// but multiplying out does. It follows docs/mathematics/germs.md and ties.md.
//
// A number is kept as a sum of terms c·Π base^exponent, with c rational and each exponent again a number. Each base is an
// atom: a number such as π, 2 or sin 1, which is not taken apart. Every rewriting is an identity of real numbers, so equal
// forms are equal numbers. Different forms may be equal too: only their enclosures can tell them apart.
package exact

import (
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/verify/internal/ball"
)

// Past these sizes a number is known by its enclosure alone.
const (
	maxBits  = 4096
	maxTerms = 64
	maxText  = 4096
)

// Number is an immutable real number. The zero value is undefined, as is the
// result of any operation outside its domain or on an undefined number.
type Number struct {
	terms     []term // sorted by monomial, with no coefficient 0
	text      string // the canonical form; empty if undefined
	enclosure ball.Ball
}

// term is coefficient·Π factors. The factors are sorted by base, and monomial
// is their text.
type term struct {
	coefficient *big.Rat
	factors     []factor
	monomial    string
}

// Int returns n.
func Int(n int64) Number { return FromRat(big.NewRat(n, 1)) }

// FromRat returns r, which the caller must not change afterwards.
func FromRat(r *big.Rat) Number { return sum([]term{{coefficient: r}}) }

// FromFloat returns the value of f, which is undefined unless f is finite.
func FromFloat(f float64) Number {
	if r := new(big.Rat).SetFloat64(f); r != nil {
		return FromRat(r)
	}
	return Number{}
}

// sum collects like terms.
func sum(terms []term) Number {
	like := map[string]term{}
	for _, t := range terms {
		if earlier, ok := like[t.monomial]; ok {
			t.coefficient = new(big.Rat).Add(t.coefficient, earlier.coefficient)
		}
		like[t.monomial] = t
	}
	var (
		a     Number
		texts []string
		parts []ball.Ball
		large bool
	)
	for _, monomial := range slices.Sorted(maps.Keys(like)) {
		t := like[monomial]
		if t.coefficient.Sign() != 0 {
			a.terms = append(a.terms, t)
			texts = append(texts, t.coefficient.RatString()+monomial)
			parts = append(parts, t.ball())
			large = large || max(t.coefficient.Num().BitLen(), t.coefficient.Denom().BitLen()) > maxBits
		}
	}
	if len(parts) == 0 {
		return Number{text: "0"}
	}
	a.text, a.enclosure = strings.Join(texts, " + "), parts[0]
	for _, part := range parts[1:] {
		a.enclosure = a.enclosure.Add(part)
	}
	_, rational := a.Rat()
	if large || len(a.terms) > maxTerms || len(a.text) > maxText || !rational && !a.enclosure.IsFinite() {
		return Unknown(a.enclosure)
	}
	return a
}

// Defined reports whether a is a real number.
func (a Number) Defined() bool { return a.text != "" }

// IsZero reports whether a is proved to be 0.
func (a Number) IsZero() bool { return a.text == "0" }

// IsCopyOf reports whether a is b in all that it holds, so that any computation gives the same for both.
func (a Number) IsCopyOf(b Number) bool {
	return a.text == b.text && a.enclosure == b.enclosure && (len(a.terms) == 0 || &a.terms[0] == &b.terms[0])
}

// String returns the canonical form. Numbers with the same one are equal.
func (a Number) String() string { return a.text }

// Ball returns a ball that contains a.
func (a Number) Ball() ball.Ball {
	if !a.Defined() {
		return ball.Undefined()
	}
	return a.enclosure
}

// Rat returns a, if it is known to be rational. The result must not be changed.
func (a Number) Rat() (*big.Rat, bool) {
	switch {
	case a.IsZero():
		return new(big.Rat), true
	case len(a.terms) == 1 && len(a.terms[0].factors) == 0:
		return a.terms[0].coefficient, true
	}
	return nil, false
}

// SmallInt returns a, if it is known to be an integer below 2³⁰ in size.
func (a Number) SmallInt() (int, bool) {
	if r, ok := a.Rat(); ok && r.IsInt() && r.Num().BitLen() <= 30 {
		return int(r.Num().Int64()), true
	}
	return 0, false
}

// Sign returns the sign of a, if it can be decided.
func (a Number) Sign() (sign int, decided bool) {
	if r, ok := a.Rat(); ok {
		return r.Sign(), true
	}
	switch {
	case a.Ball().Lo().Above(0):
		return 1, true
	case a.Ball().Hi().Below(0):
		return -1, true
	}
	return 0, false
}

// NonNegative reports whether a ≥ 0 is proved: by its sign, or since each term is a positive number times squares.
func (a Number) NonNegative() bool {
	if sign, decided := a.Sign(); decided {
		return sign >= 0
	}
	mayBeNegative := func(f factor) bool {
		n, whole := f.exponent.SmallInt()
		return !(f.base.enclosure.Lo().Above(0) || whole && n%2 == 0)
	}
	return a.Defined() && !slices.ContainsFunc(a.terms, func(t term) bool {
		return t.coefficient.Sign() < 0 || slices.ContainsFunc(t.factors, mayBeNegative)
	})
}

// Compare returns the sign of a − b, if it can be decided.
func Compare(a, b Number) (sign int, decided bool) { return a.Sub(b).Sign() }

// Add returns a + b.
func (a Number) Add(b Number) Number { return a.add(b).settled() }

func (a Number) add(b Number) Number {
	switch {
	case !a.Defined() || !b.Defined():
		return Number{}
	case a.IsZero():
		return b
	case b.IsZero():
		return a
	}
	return sum(slices.Concat(a.terms, b.terms)).within(a.enclosure.Add(b.enclosure))
}

// Sub returns a − b.
func (a Number) Sub(b Number) Number { return a.Add(b.Neg()) }

// Neg returns −a.
func (a Number) Neg() Number { return a.mul(minusOne) }

// Mul returns a·b.
func (a Number) Mul(b Number) Number { return a.mul(b).settled() }

func (a Number) mul(b Number) Number {
	switch {
	case !a.Defined() || !b.Defined():
		return Number{}
	case a.IsZero() || b.text == "1":
		return a
	case b.IsZero() || a.text == "1":
		return b
	}
	return distribute(a.termsBeside(b), b.termsBeside(a), a.enclosure.Mul(b.enclosure))
}

// distribute multiplies out two sums, whose product lies in the enclosure.
func distribute(left, right []term, enclosure ball.Ball) Number {
	if len(left)*len(right) > 4*maxTerms {
		return Unknown(enclosure)
	}
	var terms []term
	for _, s := range left {
		for _, t := range right {
			coefficient := new(big.Rat).Mul(s.coefficient, t.coefficient)
			terms = append(terms, product(coefficient, slices.Concat(s.factors, t.factors))...)
		}
	}
	return sum(terms).within(enclosure)
}

// termsBeside returns terms that add up to a. A sum of which b holds a power is
// kept whole, so that the two can cancel.
func (a Number) termsBeside(b Number) []term {
	if len(a.terms) > 1 && slices.ContainsFunc(b.terms[0].factors, func(f factor) bool { return f.base.kind == group }) {
		if whole := a.grouped(); b.terms[0].index(whole.factors[0].base) >= 0 {
			return []term{whole}
		}
	}
	return a.terms
}

// Div returns a/b, which is undefined unless b is proved to differ from 0.
func (a Number) Div(b Number) Number {
	quotient := a.Mul(b.Pow(minusOne))
	if quotient.Defined() && len(a.terms) > 1 && len(b.terms) > 1 {
		// A sum does not cancel against its reciprocal by itself.
		guess := FromRat(new(big.Rat).Quo(a.terms[0].coefficient, b.terms[0].coefficient))
		if b.Mul(guess).Sub(a).IsZero() {
			return guess
		}
	}
	return quotient
}

// within returns a with the narrower of its enclosure and another one.
func (a Number) within(enclosure ball.Ball) Number {
	if enclosure.IsFinite() && enclosure.Rad < a.enclosure.Rad {
		a.enclosure = enclosure
	}
	return a
}
