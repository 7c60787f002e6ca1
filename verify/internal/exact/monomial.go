package exact

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/ergocert/ergocert/verify/internal/ball"
)

type kind int

const (
	opaque  kind = iota // no rule looks inside
	integer             // value is an integer above 1, as a rule a prime
	group               // value is a number that is kept whole
	free                // a Parameter
)

// atom is a real number that its text identifies.
type atom struct {
	text      string
	enclosure ball.Ball
	kind      kind
	value     *Number
	function  string // if not "", the atom is function(value)
}

// factor is base^exponent. The base is proved positive unless the exponent is
// an integer, and is proved to differ from 0 if the exponent is negative.
type factor struct {
	base     *atom
	exponent Number
}

var (
	one      = Number{[]term{{coefficient: big.NewRat(1, 1)}}, "1", ball.Exact(1)}
	minusOne = Number{[]term{{coefficient: big.NewRat(-1, 1)}}, "-1", ball.Exact(-1)}
	euler    = &atom{text: "e", enclosure: ball.Exact(1).Exp()}
	pi       = &atom{text: "pi", enclosure: ball.Pi}
	unknowns atomic.Int64
)

// The letters with which the names of an Unknown and of a Parameter begin, and that of no other atom does.
const unknownLetter, parameterLetter = "u", "v"

// Pi is π.
var Pi = pi.number()

// Unknown returns one number of which only an enclosure is known. Whatever is
// then decided about it holds for every number in the enclosure.
func Unknown(enclosure ball.Ball) Number { return newAtom(unknownLetter, enclosure).number() }

// holds reports whether the name of an atom in a, at any depth, begins with the letter.
func (a Number) holds(letter string) bool { return strings.Contains(a.text, "*"+letter) }

// lost reports whether a holds an Unknown although the number that it was worked out from does not, as after a size limit.
func (a Number) lost(from Number) bool {
	return a.holds(unknownLetter) && !from.holds(unknownLetter)
}

// valueOf returns function(a) as an atom, which lies in the enclosure.
func valueOf(function string, a Number, enclosure ball.Ball) Number {
	return (&atom{function + "(" + a.text + ")", enclosure, opaque, &a, function}).number()
}

// newAtom names an atom by a letter and a serial number, which no other has. Terms are added in the order of their names, and long
// names are dropped; so a name has a fixed length, and begins with a digest of the enclosure. Then no rounding depends
// on how many atoms were made before, or on which goroutine came first.
func newAtom(letter string, enclosure ball.Ball) *atom {
	digest := (math.Float64bits(enclosure.Mid) + 3*math.Float64bits(enclosure.Rad)) % 1291
	return &atom{text: fmt.Sprintf("%s%02s%06s", letter, strconv.FormatUint(digest, 36), strconv.FormatInt(unknowns.Add(1), 36)), enclosure: enclosure}
}

func (a *atom) number() Number {
	switch {
	case !a.enclosure.IsFinite():
		return Number{}
	case len(a.text) > maxText:
		return Unknown(a.enclosure)
	}
	t := term{big.NewRat(1, 1), []factor{{a, one}}, "*" + a.text}
	return Number{[]term{t}, "1" + t.monomial, a.enclosure}
}

// grouped writes a ≠ 0 as a rational times one atom, which is the same for all
// rational multiples of a and is positive if the sign of a is known.
func (a Number) grouped() term {
	scale := new(big.Rat).Abs(a.terms[0].coefficient)
	if a.enclosure.Hi().Below(0) {
		scale.Neg(scale)
	}
	value := a.mul(FromRat(new(big.Rat).Inv(scale)))
	base := &atom{"(" + value.text + ")", value.Ball(), group, &value, ""}
	return term{scale, []factor{{base, one}}, "*" + base.text}
}

// to returns a^p, which must be a valid factor.
func (a *atom) to(p Number) Number { return monomial(big.NewRat(1, 1), factor{a, p}) }

// isValueOf reports whether f is a value of the function, to the power 1.
func (f factor) isValueOf(function string) bool {
	return f.base.function == function && f.exponent.text == "1"
}

// index returns the place of a base among the factors of t, or −1.
func (t term) index(base *atom) int {
	return slices.IndexFunc(t.factors, func(f factor) bool { return f.base.text == base.text })
}

// without returns t without its i-th factor.
func (t term) without(i int) Number {
	return monomial(t.coefficient, slices.Concat(t.factors[:i], t.factors[i+1:])...)
}

// monomial returns coefficient·Π factors. It reorders the factors.
func monomial(coefficient *big.Rat, factors ...factor) Number {
	return sum(product(coefficient, factors))
}

// product returns terms that add up to coefficient·Π factors. It reorders the
// factors. An undefined exponent gives a term without a finite enclosure.
func product(coefficient *big.Rat, factors []factor) []term {
	slices.SortStableFunc(factors, func(f, g factor) int { return strings.Compare(f.base.text, g.base.text) })
	t := term{coefficient: coefficient}
	for i := 0; i < len(factors); {
		f := factors[i]
		for i++; i < len(factors) && factors[i].base.text == f.base.text; i++ {
			f.exponent = f.exponent.add(factors[i].exponent).reduced()
		}
		if !f.exponent.Defined() {
			f = factor{newAtom(unknownLetter, ball.Undefined()), one}
		}
		if f.base.kind == integer {
			whole, rest := f.wholePower()
			t.coefficient, f.exponent = whole.Mul(whole, t.coefficient), rest
		}
		if f.exponent.IsZero() {
			continue
		}
		t.factors = append(t.factors, f)
		t.monomial += "*" + f.base.text
		if f.exponent.text != "1" {
			t.monomial += "^(" + f.exponent.text + ")"
		}
	}
	if len(t.factors) == 1 && t.factors[0].base.kind == group && t.factors[0].exponent.text == "1" {
		if spread := t.factors[0].base.value.mul(FromRat(t.coefficient)); spread.Defined() {
			return spread.terms
		}
	}
	return []term{t}
}

// wholePower writes a power of an integer p as whole·p^rest, with the rational
// part of rest in [0,1) unless whole would be too large.
func (f factor) wholePower() (whole *big.Rat, rest Number) {
	whole = big.NewRat(1, 1)
	if len(f.exponent.terms) == 0 || f.exponent.terms[0].monomial != "" {
		return whole, f.exponent
	}
	p, r := f.base.value.terms[0].coefficient.Num(), f.exponent.terms[0].coefficient
	n := floor(r)
	if n.Sign() == 0 || n.CmpAbs(big.NewInt(int64(2*maxBits/p.BitLen()))) > 0 {
		return whole, f.exponent
	}
	whole.SetInt(new(big.Int).Exp(p, new(big.Int).Abs(n), nil))
	if n.Sign() < 0 {
		whole.Inv(whole)
	}
	return whole, f.exponent.add(Int(-n.Int64()))
}

func floor(r *big.Rat) *big.Int { return new(big.Int).Div(r.Num(), r.Denom()) }

// ball returns a ball that contains t.
func (t term) ball() ball.Ball {
	b := ball.FromRat(t.coefficient)
	for _, f := range t.factors {
		b = b.Mul(PowBall(f.base.enclosure, f.exponent))
	}
	return b
}

// PowBall returns a ball that contains a^p for every a in base.
func PowBall(base ball.Ball, p Number) ball.Ball {
	if n, ok := p.SmallInt(); ok {
		return base.PowInt(n)
	}
	return base.Pow(p.Ball())
}

// positiveFactors writes a as a product of powers of positive atoms, if it is
// proved positive.
func (a Number) positiveFactors() ([]factor, bool) {
	if sign, _ := a.Sign(); sign <= 0 {
		return nil, false
	}
	if reduced := a.reduced(); len(a.terms) > 1 || len(reduced.terms) == 1 { // a product is best left one
		a = reduced
	}
	for _, q := range []int{2, 3} { // so that the logarithm of a power agrees with that of its root
		if root := a.root(big.NewInt(int64(q))); root.Defined() {
			factors, positive := root.positiveFactors()
			return raised(factors, Int(int64(q))), positive
		}
	}
	t := a.terms[0]
	if len(a.terms) > 1 || slices.ContainsFunc(t.factors, func(f factor) bool { return !f.base.enclosure.Lo().Above(0) }) {
		t = a.grouped()
	}
	return slices.Concat(t.factors, primeFactors(t.coefficient.Num(), one), primeFactors(t.coefficient.Denom(), minusOne)), true
}

// primeFactors returns factors whose product is n^exponent, for n ≥ 1. Trial
// division goes up to 2¹⁶, but only to 2⁸ while n is longer than 63 bits.
func primeFactors(n *big.Int, exponent Number) []factor {
	var factors []factor
	add := func(p *big.Int, count int64) {
		value := FromRat(new(big.Rat).SetInt(p))
		factors = append(factors, factor{&atom{value.text, value.enclosure, integer, &value, ""}, exponent.Mul(Int(count))})
	}
	n = new(big.Int).Set(n)
	var p, quotient, remainder big.Int
	for d := int64(2); d < 1<<8 || d < 1<<16 && n.IsInt64(); d += 1 + d&1 {
		if small := n.IsInt64(); small && d*d > n.Int64() {
			break
		} else if small && n.Int64()%d != 0 {
			continue
		}
		count := int64(0)
		for quotient.QuoRem(n, p.SetInt64(d), &remainder); remainder.Sign() == 0; quotient.QuoRem(n, &p, &remainder) {
			n.Set(&quotient)
			count++
		}
		if count > 0 {
			add(&p, count)
		}
	}
	if n.BitLen() > 1 {
		add(n, 1)
	}
	return factors
}
