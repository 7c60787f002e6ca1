package exact_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/oracle"
)

// reals works a canonical form out with math/big. An atom that is known by its enclosure alone sets lost.
type reals struct{ lost *bool }

func (reals) Rat(r *big.Rat) oracle.Real {
	return oracle.Div(new(big.Float).SetInt(r.Num()), new(big.Float).SetInt(r.Denom()))
}
func (r reals) Within(ball.Ball) oracle.Real          { *r.lost = true; return oracle.Of(1) }
func (reals) Pi() oracle.Real                         { return oracle.Pi }
func (reals) Add(a, b oracle.Real) oracle.Real        { return oracle.Add(a, b) }
func (reals) Mul(a, b oracle.Real) oracle.Real        { return oracle.Mul(a, b) }
func (reals) PowInt(a oracle.Real, n int) oracle.Real { return oracle.PowInt(a, n) }
func (reals) Pow(a, p oracle.Real) oracle.Real        { return oracle.Pow(a, p) }
func (reals) Apply(function string, a oracle.Real) oracle.Real {
	return map[string]func(oracle.Real) oracle.Real{
		"exp": oracle.Exp, "log": oracle.Log, "sin": oracle.Sin, "cos": oracle.Cos, "atan": oracle.Atan, "abs": oracle.Abs,
	}[function](a)
}

// pair is a number with its value, which is worked out without any simplification.
type pair struct {
	exact.Number
	value oracle.Real
}

func (a pair) with(b pair, f func(a, b exact.Number) exact.Number, g func(a, b oracle.Real) oracle.Real) pair {
	if n := f(a.Number, b.Number); n.Ball().Mag().Float() < 100 && (n.IsZero() || n.Ball().Mig().Float() > 1e-3) {
		return pair{n, g(a.value, b.value)}
	}
	return pair{}
}

func (a pair) of(f func(exact.Number) exact.Number, g func(oracle.Real) oracle.Real) pair {
	return a.with(a, func(a, _ exact.Number) exact.Number { return f(a) }, func(a, _ oracle.Real) oracle.Real { return g(a) })
}

func rational(p, q int64) pair {
	return pair{exact.FromRat(big.NewRat(p, q)), reals{}.Rat(big.NewRat(p, q))}
}

func (a pair) plus(b pair) pair  { return a.with(b, exact.Number.Add, oracle.Add) }
func (a pair) minus(b pair) pair { return a.with(b, exact.Number.Sub, oracle.Sub) }
func (a pair) times(b pair) pair { return a.with(b, exact.Number.Mul, oracle.Mul) }
func (a pair) over(b pair) pair  { return a.with(b, exact.Number.Div, oracle.Div) }
func (a pair) sin() pair         { return a.of(exact.Number.Sin, oracle.Sin) }
func (a pair) cos() pair         { return a.of(exact.Number.Cos, oracle.Cos) }
func (a pair) atan() pair        { return a.of(exact.Number.Atan, oracle.Atan) }

func (a pair) to(b pair) pair {
	if !(a.Ball().Lo().Float() > 0) {
		return pair{}
	}
	return a.with(b, exact.Number.Pow, oracle.Pow)
}

func (a pair) asin() pair {
	one := rational(1, 1)
	return a.over(one.plus(one.minus(a.times(a)).to(rational(1, 2)))).atan().times(rational(2, 1))
}

// The operands have any sign and size, so a rule that is used outside its domain gives a wrong value here.
func TestCanonicalFormsAgreeWithMathBig(t *testing.T) {
	random, compared := rand.New(rand.NewPCG(3, 4)), 0
	pi := pair{exact.Pi, oracle.Pi}
	for range 120 {
		small := func() pair { return rational(random.Int64N(25)-12, 1+random.Int64N(8)) }
		pool := []pair{small(), small().times(pi), small().plus(pi), small().plus(rational(2, 1).to(rational(1, 2)))}
		for range 8 {
			a, b := pool[random.IntN(len(pool))], pool[random.IntN(len(pool))]
			operations := []func() pair{
				func() pair { return a.plus(b) },
				func() pair { return a.over(b) },
				func() pair { return a.to(b) },
				func() pair { return a.times(a).to(rational(1, 2)).plus(b) },
				func() pair { return a.times(a).times(a).to(rational(2, 3)) },
				func() pair { return a.times(a).to(rational(1, 2)).minus(a) },
				func() pair { return a.over(b).times(b.times(pi)).sin() },
				func() pair { return a.plus(small().times(pi)).cos() },
				func() pair { return a.sin().over(a.cos()).atan() },
				func() pair { return a.cos().over(a.sin()).atan() },
				func() pair { return a.sin().asin() },
				func() pair { return a.cos().asin() },
				func() pair { return a.asin().sin() },
				func() pair { return a.atan().times(rational(random.Int64N(11)-5, 1)).cos() },
				func() pair { return a.of(exact.Number.Log, oracle.Log).times(b).of(exact.Number.Exp, oracle.Exp) },
			}
			got, lost := operations[random.IntN(len(operations))](), false
			if !got.Defined() {
				continue
			}
			form := exact.Evaluate[oracle.Real](reals{&lost}, got.Number)
			if miss := oracle.Float(oracle.Sub(form, got.value)); !lost && !(math.Abs(miss) < 1e-30) {
				t.Fatalf("from %v and %v: %v is off by %g", a.Number, b.Number, got.Number, miss)
			}
			if !oracle.Within(got.value, oracle.Of(got.Ball().Mid), got.Ball().Rad+1e-30) {
				t.Fatalf("from %v and %v: %v is not in %v", a.Number, b.Number, got.Number, got.Ball())
			}
			if !lost {
				pool, compared = append(pool, got), compared+1
			}
		}
	}
	if compared < 500 {
		t.Errorf("only %d numbers were compared", compared)
	}
}
