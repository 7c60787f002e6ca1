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

	function  string   // of which an opaque constant is the value: "pi", "pow", "inverse" or a primitive
	arguments []Number // of that function
}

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
			whole := new(big.Int).Div(f.power.Num(), f.power.Denom()) // rounds down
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

// raised returns the term's factors with their powers multiplied by r.
func (t term) raised(r *big.Rat) []factor {
	factors := slices.Clone(t.factors)
	for i, f := range factors {
		factors[i].power = new(big.Rat).Mul(f.power, r)
	}
	return factors
}

// atoms returns factors whose product is the term, if its coefficient is positive.
func (t term) atoms() []factor {
	return slices.Concat(t.factors, bases(t.coefficient.Num(), big.NewRat(1, 1)), bases(t.coefficient.Denom(), big.NewRat(-1, 1)))
}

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

// atom returns the atom of which f is a power.
func (f factor) atom() Number {
	f.power = big.NewRat(1, 1)
	return single(newTerm(big.NewRat(1, 1), []factor{f}))
}

// opaque is the constant that name identifies, and that lies in value.
func opaque(name string, value interval.Interval, function string, arguments ...Number) Number {
	atom := factor{name: name, value: value, power: big.NewRat(1, 1), function: function, arguments: arguments}
	return sum([]term{newTerm(big.NewRat(1, 1), []factor{atom})}, value)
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
	const trialLimit = 1 << 16
	var factors []factor
	add := func(base *big.Int, count int64) {
		power := new(big.Rat).Mul(r, big.NewRat(count, 1))
		factors = append(factors, factor{name: base.String(), base: base, value: interval.FromRat(new(big.Rat).SetInt(base)), power: power})
	}
	n = new(big.Int).Set(n)
	var prime, quotient, remainder big.Int
	for p := int64(2); p < trialLimit && !(n.IsInt64() && p*p > n.Int64()); p += 1 + p%2 {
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
