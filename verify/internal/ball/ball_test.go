package ball

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/oracle"
)

// source draws the floats and balls on which rounding goes wrong.
type source struct{ *rand.Rand }

func newSource() source { return source{rand.New(rand.NewPCG(1, 2))} }

// float has a binary exponent from lo to hi, either sign, and often a short or a nearly round mantissa.
func (s source) float(lo, hi int) float64 {
	mantissa := 1 + s.Float64()
	switch s.IntN(6) {
	case 0:
		mantissa = 1 + float64(s.IntN(8))/8
	case 1:
		mantissa = 1 + float64(s.IntN(9)-4)*0x1p-52
	}
	return math.Ldexp(mantissa, lo+s.IntN(hi-lo+1)) * float64(1-2*s.IntN(2))
}

// around is exact, a few ulps wide, or wide up to twice the size of mid.
func (s source) around(mid float64) Ball {
	return Ball{mid, math.Abs(mid * [...]float64{0, s.float(-56, -48), s.float(-48, -10), s.float(-14, 0)}[s.IntN(4)])}
}

// ball is mostly of moderate size, but also near 0, near underflow and near overflow.
func (s source) ball() Ball {
	switch s.IntN(12) {
	case 0:
		return Ball{0, math.Abs(s.float(-1074, 3)) * float64(s.IntN(2))}
	case 1:
		return s.around(s.float(-1074, -1000))
	case 2:
		return s.around(s.float(-1074, 1021))
	case 3:
		return s.around(s.float(-560, -430))
	}
	return s.around(s.float(-4, 4))
}

// points returns the exact ends and the midpoint.
func points(a Ball) []oracle.Real {
	mid, rad := oracle.Of(a.Mid), oracle.Of(a.Rad)
	if a.Rad == 0 {
		return []oracle.Real{mid}
	}
	return []oracle.Real{oracle.Sub(mid, rad), mid, oracle.Add(mid, rad)}
}

func (a Ball) holds(x oracle.Real) bool {
	return a.IsFinite() && oracle.Within(x, oracle.Of(a.Mid), a.Rad)
}

// check lets a result be undefined only near overflow, and reports whether it is defined.
func check(t *testing.T, got Ball, want []oracle.Real, arguments ...any) bool {
	t.Helper()
	largest := 0.0
	for _, x := range want {
		if largest = max(largest, math.Abs(oracle.Float(x))); got.IsFinite() && !got.holds(x) {
			t.Fatalf("%x gives %x, which misses %s", arguments, got, x.Text('x', 30))
		}
	}
	if !got.IsFinite() && largest < 0x1p1000 {
		t.Fatalf("%x gives an undefined ball", arguments)
	}
	return got.IsFinite()
}

func image(a Ball, f func(oracle.Real) oracle.Real) (values []oracle.Real) {
	for _, x := range points(a) {
		values = append(values, f(x))
	}
	return values
}

func image2(a, b Ball, f func(x, y oracle.Real) oracle.Real) (values []oracle.Real) {
	for _, x := range points(a) {
		values = append(values, image(b, func(y oracle.Real) oracle.Real { return f(x, y) })...)
	}
	return values
}

func TestArithmeticContainsExactResults(t *testing.T) {
	s := newSource()
	for range 12000 {
		a, b := s.ball(), s.ball()
		check(t, a.Add(b), image2(a, b, oracle.Add), a, b)
		check(t, a.Sub(b), image2(a, b, oracle.Sub), a, b)
		check(t, a.Mul(b), image2(a, b, oracle.Mul), a, b)
		check(t, Hull(a, b), append(points(a), points(b)...), a, b)
		check(t, a.Abs(), image(a, oracle.Abs), a)
		check(t, a.Widen(AtMost(b.Rad)), image2(a, Ball{0, b.Rad}, oracle.Add), a, b)
		if math.Abs(b.Mid) <= b.Rad {
			if a.Div(b).IsFinite() {
				t.Fatalf("%x/%x is defined", a, b)
			}
		} else if quotient := a.Div(b); quotient.IsFinite() || math.Abs(b.Mid) > tiny {
			check(t, quotient, image2(a, b, oracle.Div), a, b)
		}
	}
}

func TestEndsRoundOutward(t *testing.T) {
	s := newSource()
	for range 5000 {
		a := s.ball()
		for _, x := range points(a) {
			size := oracle.Abs(x)
			if x.Cmp(oracle.Of(a.Lo().Float())) < 0 || x.Cmp(oracle.Of(a.Hi().Float())) > 0 || size.Cmp(oracle.Of(a.Mig().Float())) < 0 || size.Cmp(oracle.Of(a.Mag().Float())) > 0 {
				t.Fatalf("%x has the ends %x and %x, and the sizes %x and %x", a, a.Lo(), a.Hi(), a.Mig(), a.Mag())
			}
		}
		if zero := a.holds(oracle.Of(0)); a.HasZero() != zero || zero && (a.Mig().Float() != 0 || !a.Abs().holds(oracle.Of(0))) {
			t.Fatalf("%x is wrong about 0", a)
		}
		x, y := a.Mid, s.ball().Mid
		check(t, Closed(min(x, y), max(x, y)), []oracle.Real{oracle.Of(x), oracle.Of(y)}, x, y)
	}
}

func TestIntegerPowers(t *testing.T) {
	s := newSource()
	for range 3000 {
		a, n := s.around(s.float(-40, 40)), s.IntN(19)-9
		if n < 0 && a.HasZero() {
			continue
		}
		check(t, a.PowInt(n), image(a, func(x oracle.Real) oracle.Real { return oracle.PowInt(x, n) }), a, n)
		if n > 0 && a.HasZero() {
			check(t, a.PowInt(n), []oracle.Real{oracle.Of(0)}, a, n)
		}
	}
}

func TestFromRat(t *testing.T) {
	s := newSource()
	for range 3000 {
		r := new(big.Rat).SetFloat64(s.ball().Mid)
		r.Mul(r, big.NewRat(1+s.Int64N(1000), 1000+s.Int64N(1000)))
		a := FromRat(r)
		miss := new(big.Rat).Sub(r, new(big.Rat).SetFloat64(a.Mid))
		if miss.Abs(miss).Cmp(new(big.Rat).SetFloat64(a.Rad)) > 0 {
			t.Fatalf("%x misses %v", a, r)
		}
	}
}

func TestSum(t *testing.T) {
	s := newSource()
	var terms []Ball
	for want := oracle.Of(0); len(terms) < 200; want = oracle.Add(want, oracle.Of(terms[len(terms)-1].Mid)) {
		check(t, Sum(terms), []oracle.Real{want}, len(terms))
		terms = append(terms, Exact(s.float(-20, 20)))
	}
}

func TestUndefinedSpreads(t *testing.T) {
	inf, one := math.Inf(1), Exact(1)
	unary := []func(Ball) Ball{Ball.Neg, Ball.Abs, Ball.Sqr, Ball.Sqrt, Ball.Exp, Ball.Log, Ball.Sin, Ball.Cos, Ball.Atan, Ball.Tanh, Ball.Floor,
		func(a Ball) Ball { return a.PowInt(0) }, func(a Ball) Ball { return a.PowInt(-1) }, func(a Ball) Ball { return a.Widen(AtMost(1)) }}
	binary := []func(a, b Ball) Ball{Ball.Add, Ball.Sub, Ball.Mul, Ball.Div, Ball.Pow, Ball.Max, Hull}
	for _, bad := range []Ball{Undefined(), {inf, 0}, {-inf, 0}, {1, inf}, {0, inf}, {1, math.NaN()}, {math.NaN(), 0}} {
		if bad.IsFinite() || !bad.HasZero() || !math.IsNaN(bad.Lo().Float()) || !math.IsNaN(bad.Hi().Float()) || !math.IsNaN(bad.Mag().Float()) || !math.IsNaN(bad.Mig().Float()) {
			t.Errorf("%v passes for a number", bad)
		}
		for i, f := range unary {
			if f(bad).IsFinite() {
				t.Errorf("unary operation %d is defined on %v", i, bad)
			}
		}
		for i, f := range binary {
			for _, good := range []Ball{{}, one, {2, 1}} {
				if f(bad, good).IsFinite() || f(good, bad).IsFinite() {
					t.Errorf("binary operation %d is defined on %v and %v", i, bad, good)
				}
			}
		}
	}
	for name, a := range map[string]Ball{
		"reversed ends": Closed(1, 0), "0/0": Exact(0).Div(Exact(0)), "[0,1]⁻¹": Closed(0, 1).PowInt(-1),
		"√[−ε,1]": Closed(-1e-9, 1).Sqrt(), "√−1": one.Neg().Sqrt(), "log 0": Exact(0).Log(), "log [0,1]": Closed(0, 1).Log(),
		"log −1": one.Neg().Log(), "0⁰": Exact(0).Pow(Exact(0)), "0⁻¹": Exact(0).Pow(one.Neg()), "0^±ε": Exact(0).Pow(Ball{1e-9, 2e-9}),
		"(−1)¹": one.Neg().Pow(one), "[−ε,1]¹": Closed(-1e-9, 1).Pow(one), "e¹⁰⁰⁰": Exact(1000).Exp(), "e^10³⁰": Exact(1e30).Exp(),
		"a root of a ball that reaches past the floats": Ball{math.MaxFloat64, 1e300}.Pow(Exact(0.5)),
	} {
		if a.IsFinite() {
			t.Errorf("%s gives %v", name, a)
		}
	}
}

// The proofs lean on these: a tie or a sign must survive the arithmetic.
func TestExactResultsStayExact(t *testing.T) {
	zero, third := Exact(0), Exact(1).Div(Exact(3))
	for i, c := range []struct {
		got  Ball
		want float64
	}{
		{zero.Mul(third), 0}, {third.Mul(zero), 0}, {zero.Div(third), 0}, {zero.Sin(), 0}, {zero.Cos(), 1}, {zero.Exp(), 1},
		{Exact(1).Log(), 0}, {zero.Sqrt(), 0}, {zero.Pow(third), 0}, {Exact(0.25).Sqrt(), 0.5}, {Exact(3).Div(Exact(4)), 0.75},
		{Exact(3).Mul(Exact(0.5)).Add(Exact(1)), 2.5}, {FromRat(big.NewRat(3, 8)), 0.375},
	} {
		if c.got != Exact(c.want) {
			t.Errorf("case %d gives %v, not %v", i, c.got, c.want)
		}
	}
	for i, a := range []Ball{Closed(0, 0.1), Closed(-0.1, 0.3).Abs(), Closed(-0.1, 0.3).Sqr(), Closed(0, 0.1).Mul(Closed(0.1, 0.7))} {
		if a.Lo().Float() != 0 {
			t.Errorf("case %d starts at %v, not 0", i, a.Lo())
		}
	}
}
