// Package exact holds real constants in a canonical form, so that ties can be decided. The rules are those of
// Lemma G1, in docs/mathematics/germs.md.
package exact

import (
	"math/big"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/stages/internal/interval"
)

// Past these sizes a number is known by its enclosure only.
const (
	maxBits  = 4096
	maxTerms = 64
	maxText  = 1 << 14
)

// Number is an immutable real constant. Unless it is inexact it equals the sum of its terms, which are
// sorted by key, with distinct keys and no zero coefficient. The zero value is 0.
type Number struct {
	terms     []term
	enclosure interval.Interval
	inexact   bool
}

// Int is the integer n.
func Int(n int64) Number { return FromRat(big.NewRat(n, 1)) }

// FromFloat is the exact value of a finite float.
func FromFloat(f float64) Number { return FromRat(new(big.Rat).SetFloat64(f)) }

// FromRat is the rational r, which must not be changed afterwards.
func FromRat(r *big.Rat) Number {
	switch {
	case r.Sign() == 0:
		return Number{}
	case bitLen(r) > maxBits:
		return Within(interval.FromRat(r))
	}
	return Number{terms: []term{{coefficient: r}}, enclosure: enclose(r)}
}

// enclose contains r. It avoids a long division where floats hold the numerator and the denominator.
func enclose(r *big.Rat) interval.Interval {
	if bitLen(r) > 53 {
		return interval.FromRat(r)
	}
	return interval.Point(float64(r.Num().Int64())).Div(interval.Point(float64(r.Denom().Int64())))
}

// isRational reports whether n is a rational number other than 0.
func (n Number) isRational() bool { return len(n.terms) == 1 && n.terms[0].key == "" }

// Within is a number of which only an enclosure is known.
func Within(enclosure interval.Interval) Number {
	if enclosure.Lo == 0 && enclosure.Hi == 0 {
		return Number{}
	}
	return Number{enclosure: enclosure, inexact: true}
}

// Pi is π.
func Pi() Number { return opaque("pi", interval.Pi, "pi") }

// sum puts terms in canonical form. Their sum must lie in known, and is undefined if known is.
func sum(parts []term, known interval.Interval) Number {
	if !(known.Lo <= known.Hi) {
		return Within(known)
	}
	terms := make([]term, 0, len(parts))
	for _, t := range parts {
		terms = append(terms, t.opened()...)
	}
	slices.SortStableFunc(terms, func(a, b term) int { return strings.Compare(a.key, b.key) })
	var merged []term
	for _, t := range terms {
		if last := len(merged) - 1; last >= 0 && merged[last].key == t.key {
			merged[last].coefficient = new(big.Rat).Add(merged[last].coefficient, t.coefficient)
		} else {
			merged = append(merged, t)
		}
	}
	merged = slices.DeleteFunc(merged, func(t term) bool { return t.coefficient.Sign() == 0 })
	if len(merged) > maxTerms || slices.ContainsFunc(merged, term.tooLarge) {
		return Within(known)
	}
	var total interval.Interval
	for _, t := range merged {
		total = total.Add(t.enclosure())
	}
	if tighter, ok := interval.Intersect(total, known); ok {
		known = tighter
	}
	return Number{terms: merged, enclosure: known}
}

// Enclosure contains n. It is undefined if n is.
func (n Number) Enclosure() interval.Interval { return n.enclosure }

// IsZero reports whether n is exactly 0.
func (n Number) IsZero() bool { return !n.inexact && len(n.terms) == 0 }

// IsExact reports whether n has a canonical form, which String then identifies.
func (n Number) IsExact() bool { return !n.inexact }

// Rat returns n if it is known to be rational. The result must not be changed.
func (n Number) Rat() (*big.Rat, bool) {
	switch {
	case n.IsZero():
		return new(big.Rat), true
	case n.isRational():
		return n.terms[0].coefficient, true
	}
	return nil, false
}

// SmallInt returns n if it is an integer of at most 31 bits.
func (n Number) SmallInt() (int, bool) {
	if r, ok := n.Rat(); ok && r.IsInt() && r.Num().BitLen() <= 31 {
		return int(r.Num().Int64()), true
	}
	return 0, false
}

// String is the canonical form: exact numbers with the same text are equal.
func (n Number) String() string {
	switch {
	case n.inexact:
		return "?"
	case n.IsZero():
		return "0"
	}
	parts := make([]string, len(n.terms))
	for i, t := range n.terms {
		parts[i] = t.coefficient.RatString() + t.key
	}
	return strings.Join(parts, "+")
}

// Compare returns the sign of a − b, and whether it could be decided.
func Compare(a, b Number) (sign int, decided bool) {
	switch {
	case a.enclosure.Hi < b.enclosure.Lo:
		return -1, true
	case a.enclosure.Lo > b.enclosure.Hi:
		return 1, true
	case a.isRational() && b.isRational():
		return a.terms[0].coefficient.Cmp(b.terms[0].coefficient), true
	}
	return a.Sub(b).sign()
}

// AtLeast reports whether a ≥ b is proved. Over a range that may hold with equality at some values only, as for c² ≥ 0.
func AtLeast(a, b Number) bool {
	sign, decided := Compare(a, b)
	return decided && sign >= 0 || a.Sub(b).enclosure.Lo >= 0
}

func (n Number) sign() (int, bool) {
	switch r, ok := n.Rat(); {
	case ok:
		return r.Sign(), true
	case n.enclosure.Lo > 0:
		return 1, true
	case n.enclosure.Hi < 0:
		return -1, true
	}
	return 0, false
}

// Neg is −n.
func (n Number) Neg() Number {
	n.terms, n.enclosure = slices.Clone(n.terms), n.enclosure.Neg()
	for i, t := range n.terms {
		n.terms[i].coefficient = new(big.Rat).Neg(t.coefficient)
	}
	return n
}

// Add is n + m.
func (n Number) Add(m Number) Number { return n.plus(m).settle() }

func (n Number) plus(m Number) Number {
	switch {
	case m.IsZero():
		return n
	case n.IsZero():
		return m
	case n.inexact || m.inexact:
		return Within(n.enclosure.Add(m.enclosure))
	case n.isRational() && m.isRational():
		return FromRat(new(big.Rat).Add(n.terms[0].coefficient, m.terms[0].coefficient))
	}
	return sum(slices.Concat(n.terms, m.terms), n.enclosure.Add(m.enclosure))
}

// Sub is n − m.
func (n Number) Sub(m Number) Number { return n.Add(m.Neg()) }

// Mul is n·m.
func (n Number) Mul(m Number) Number { return n.beside(m).times(m.beside(n)).settle() }

// beside is n as one bracket if m holds a power of that bracket, so that the two cancel. The result serves only as an
// operand of times.
func (n Number) beside(m Number) Number {
	if len(n.terms) > 1 && len(m.terms) > 0 && slices.ContainsFunc(m.terms[0].factors, func(f factor) bool { return f.function == bracket }) {
		if whole := n.bracketed(); m.terms[0].factor(whole.factors[0]).power.Sign() != 0 {
			n.terms = []term{whole}
		}
	}
	return n
}

func (n Number) times(m Number) Number {
	if n.isRational() && m.isRational() {
		return FromRat(new(big.Rat).Mul(n.terms[0].coefficient, m.terms[0].coefficient))
	}
	known := n.enclosure.Mul(m.enclosure)
	if n.inexact || m.inexact || n.IsZero() || m.IsZero() || len(n.terms)*len(m.terms) > 4*maxTerms {
		return Within(known)
	}
	var terms []term
	for _, a := range n.terms {
		for _, b := range m.terms {
			terms = append(terms, newTerm(new(big.Rat).Mul(a.coefficient, b.coefficient), slices.Concat(a.factors, b.factors)))
		}
	}
	return sum(terms, known)
}

// Div is n/m; it is undefined unless m is proved not to be 0.
func (n Number) Div(m Number) Number {
	if len(n.terms) > 1 && len(m.terms) > 1 && !m.enclosure.ContainsZero() { // perhaps a rational multiple
		if ratio := FromRat(new(big.Rat).Quo(n.terms[0].coefficient, m.terms[0].coefficient)); n.Sub(ratio.Mul(m)).IsZero() {
			return ratio
		}
	}
	return n.Mul(m.inverse())
}

func (n Number) inverse() Number {
	known := interval.Point(1).Div(n.enclosure)
	switch r, rational := n.Rat(); {
	case rational && r.Sign() != 0:
		return FromRat(new(big.Rat).Inv(r))
	case n.inexact || n.enclosure.ContainsZero():
		return Within(known)
	case len(n.terms) == 2:
		conjugate := single(n.terms[0]).Sub(single(n.terms[1]))
		if norm, ok := n.Mul(conjugate).Rat(); ok && norm.Sign() != 0 {
			return conjugate.Mul(FromRat(new(big.Rat).Inv(norm)))
		}
	}
	t := n.terms[0]
	if len(n.terms) > 1 {
		t = n.bracketed()
	}
	return sum([]term{newTerm(new(big.Rat).Inv(t.coefficient), raised(t.factors, big.NewRat(-1, 1)))}, known)
}
