package exact

import (
	"math/big"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/stages/internal/interval"
)

// factor is a power of an atom: of an integer base above 1, or of an opaque constant that name identifies.
type factor struct {
	name  string
	base  *big.Int          // nil for an opaque constant
	value interval.Interval // contains the atom
	power *big.Rat          // in (0,1) for a base; a fraction only if the atom is positive

	function  string   // of which an opaque constant is the value: "pi", "pow", bracket or a primitive
	arguments []Number // of that function
}

// bracket is the function of an atom that equals its argument: a sum that is kept whole, as a denominator or under a root.
const bracket = "bracket"

var unit = big.NewRat(1, 1)

// term is a rational multiple of a product of factors with distinct names, in order. Key spells them.
type term struct {
	coefficient *big.Rat
	factors     []factor
	key         string
}

// newTerm merges factors of the same atom, and moves whole powers of bases into the coefficient. Those
// powers must be small enough to compute.
func newTerm(coefficient *big.Rat, factors []factor) term {
	slices.SortStableFunc(factors, func(a, b factor) int { return strings.Compare(a.name, b.name) })
	t := term{coefficient: coefficient}
	for i := 0; i < len(factors); {
		f := factors[i]
		for i++; i < len(factors) && factors[i].name == f.name; i++ {
			f.power = new(big.Rat).Add(f.power, factors[i].power)
		}
		if f.base != nil {
			whole := roundDown(f.power)
			f.power = new(big.Rat).Sub(f.power, new(big.Rat).SetInt(whole))
			scale := new(big.Rat).SetInt(new(big.Int).Exp(f.base, new(big.Int).Abs(whole), nil))
			if whole.Sign() < 0 {
				scale.Inv(scale)
			}
			t.coefficient = scale.Mul(scale, t.coefficient)
		}
		if f.power.Sign() != 0 {
			t.factors = append(t.factors, f)
			t.key += "*" + f.name + "^" + f.power.RatString()
		}
	}
	return t
}

// raised returns the factors with their powers multiplied by r.
func raised(factors []factor, r *big.Rat) []factor {
	result := make([]factor, len(factors))
	for i, f := range factors {
		result[i] = f.to(new(big.Rat).Mul(f.power, r))
	}
	return result
}

// to is another power of the same atom.
func (f factor) to(power *big.Rat) factor {
	f.power = power
	return f
}

// factor is the power of an atom in t, which may be 0.
func (t term) factor(atom factor) factor {
	if i := slices.IndexFunc(t.factors, func(f factor) bool { return f.name == atom.name }); i >= 0 {
		return t.factors[i]
	}
	return atom.to(new(big.Rat))
}

// bracketed writes an exact n ≠ 0 as a rational multiple of a bracket, which all its rational multiples share. The bracket
// is positive if the sign of n is known.
func (n Number) bracketed() term {
	scale := new(big.Rat).Abs(n.terms[0].coefficient)
	if n.enclosure.Hi < 0 {
		scale.Neg(scale)
	}
	inside := Number{enclosure: n.enclosure.Div(enclose(scale))}
	for _, t := range n.terms {
		t.coefficient = new(big.Rat).Quo(t.coefficient, scale)
		inside.terms = append(inside.terms, t)
	}
	return newTerm(scale, []factor{{name: "(" + inside.String() + ")", value: inside.enclosure, power: unit, function: bracket, arguments: []Number{inside}}})
}

// opened is the term as a sum: a bracket that stands alone is opened.
func (t term) opened() []term {
	if len(t.factors) != 1 || t.factors[0].function != bracket || t.factors[0].power.Cmp(unit) != 0 {
		return []term{t}
	}
	terms := slices.Clone(t.factors[0].arguments[0].terms)
	for i := range terms {
		terms[i].coefficient = new(big.Rat).Mul(terms[i].coefficient, t.coefficient)
	}
	return terms
}

func roundDown(r *big.Rat) *big.Int { return new(big.Int).Div(r.Num(), r.Denom()) }

func (t term) enclosure() interval.Interval {
	product := enclose(t.coefficient)
	for _, f := range t.factors {
		if f.power.IsInt() && f.power.Num().BitLen() <= 31 {
			product = product.Mul(f.value.PowInt(int(f.power.Num().Int64())))
		} else {
			product = product.Mul(f.value.Pow(enclose(f.power)))
		}
	}
	return product
}

func bitLen(r *big.Rat) int { return max(r.Num().BitLen(), r.Denom().BitLen()) }

func (t term) tooLarge() bool { return bitLen(t.coefficient) > maxBits || len(t.key) > maxText }

func single(t term) Number { return sum([]term{t}, t.enclosure()) }

// monomial is the product of the factors, which it reorders.
func monomial(factors ...factor) Number { return single(newTerm(unit, factors)) }

// opaque is the constant that name identifies, and that lies in value.
func opaque(name string, value interval.Interval, function string, arguments ...Number) Number {
	atom := factor{name: name, value: value, power: unit, function: function, arguments: arguments}
	return sum([]term{newTerm(unit, []factor{atom})}, value)
}

// apply is the value of a function, known to lie in value, at arguments where it does not simplify.
func apply(function string, value interval.Interval, arguments ...Number) Number {
	texts := make([]string, len(arguments))
	for i, argument := range arguments {
		if argument.inexact {
			return Within(value)
		}
		texts[i] = argument.String()
	}
	return opaque(function+"("+strings.Join(texts, ",")+")", value, function, arguments...)
}

// bases writes an integer n ≥ 1, raised to the power r, in factors: its primes below a limit, and what is left.
func bases(n *big.Int, r *big.Rat) []factor {
	const trialLimit, limitForLong = 1 << 16, 1 << 8
	var factors []factor
	add := func(base *big.Int, count int64) {
		power := new(big.Rat).Mul(r, big.NewRat(count, 1))
		factors = append(factors, factor{name: base.String(), base: base, value: interval.FromRat(new(big.Rat).SetInt(base)), power: power})
	}
	n = new(big.Int).Set(n)
	var prime, quotient, remainder big.Int
	for p := int64(2); p < trialLimit && n.IsInt64() && p*p <= n.Int64() || p < limitForLong && !n.IsInt64(); p += 1 + p%2 {
		if n.IsInt64() && n.Int64()%p != 0 {
			continue
		}
		prime.SetInt64(p)
		count := int64(0)
		for quotient.QuoRem(n, &prime, &remainder); remainder.Sign() == 0; quotient.QuoRem(n, &prime, &remainder) {
			n.Set(&quotient)
			count++
		}
		if count > 0 {
			add(big.NewInt(p), count)
		}
	}
	if n.BitLen() > 1 {
		add(n, 1)
	}
	return factors
}
