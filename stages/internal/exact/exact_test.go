package exact

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/ergocert/ergocert/stages/internal/interval"
)

func ratio(p, q int64) Number { return FromRat(big.NewRat(p, q)) }

// draw returns a random number, and its enclosure by interval arithmetic alone.
func draw(random *rand.Rand, depth int) (Number, interval.Interval) {
	if depth == 0 {
		r := big.NewRat(random.Int64N(17)-4, 1+random.Int64N(6))
		if random.IntN(5) == 0 {
			return FromRat(r).Mul(Pi()), interval.FromRat(r).Mul(interval.Pi)
		}
		return FromRat(r), interval.FromRat(r)
	}
	a, x := draw(random, depth-1)
	b, y := draw(random, random.IntN(depth))
	switch random.IntN(18) {
	case 0:
		return a.Add(b), x.Add(y)
	case 1:
		return a.Sub(b), x.Sub(y)
	case 2:
		return a.Mul(b), x.Mul(y)
	case 3:
		return a.Div(b), x.Div(y)
	case 4:
		return a.Pow(b), x.Pow(y)
	case 5:
		k := random.IntN(9) - 4
		return a.PowInt(k), x.PowInt(k)
	case 6:
		return a.Sqrt(), x.Sqrt()
	case 7:
		return a.Exp(), x.Exp()
	case 8:
		return a.Log(), x.Log()
	case 9:
		return a.Sin(), x.Sin()
	case 10:
		return a.Cos(), x.Cos()
	case 11:
		return a.Tanh(), x.Tanh()
	case 12:
		return a.Sin().Div(a.Cos()).Atan(), x.Sin().Div(x.Cos()).Atan()
	case 13: // half the arcsine of a cosine
		return a.Cos().Div(Int(1).Sub(a.Cos().PowInt(2)).Sqrt().Add(Int(1))).Atan(), x.Cos().Div(x.Sin().Abs().Shift(1)).Atan()
	case 14:
		k := random.Int64N(11) - 5
		return a.Atan().Mul(Int(k)).Sin(), x.Atan().Scale(float64(k)).Sin()
	case 15:
		return a.Add(b).PowInt(2).Sqrt().Sub(b), x.Add(y).Abs().Sub(y)
	case 16:
		return a.Div(b).Mul(b.Mul(Pi())).Cos(), x.Div(y).Mul(y.Mul(interval.Pi)).Cos()
	}
	return a.Abs(), x.Abs()
}

// The terms are summed afresh, since a number's own enclosure would hide a wrong canonical form.
func TestCanonicalFormsHaveTheTrueValue(t *testing.T) {
	random, compared := rand.New(rand.NewPCG(1, 2)), 0
	for range 3000 {
		n, plain := draw(random, 1+random.IntN(4))
		var total interval.Interval
		for _, term := range n.terms {
			total = total.Add(term.enclosure())
		}
		if !n.IsExact() || !plain.IsFinite() || !total.IsFinite() {
			continue
		}
		compared++
		for _, enclosure := range []interval.Interval{total, n.Enclosure()} {
			if _, ok := interval.Intersect(enclosure, plain); !ok {
				t.Fatalf("%s lies in %v, but the true value in %v", n, enclosure, plain)
			}
		}
	}
	if compared < 1500 {
		t.Errorf("only %d numbers were compared", compared)
	}
}

func TestTiesAreDecidedAndNearTiesAreNot(t *testing.T) {
	random, tiny := rand.New(rand.NewPCG(3, 4)), ratio(1, 10).PowInt(60)
	for range 2000 {
		a, _ := draw(random, 2)
		b, _ := draw(random, 2)
		left, right := a.Add(b).Mul(a.Sub(b)), a.Mul(a).Sub(b.Mul(b))
		if !left.IsExact() || !right.IsExact() {
			continue
		}
		if sign, decided := Compare(left, right); sign != 0 || !decided {
			t.Fatalf("%s against %s: %d, %t", left, right, sign, decided)
		}
		if sign, decided := Compare(left.Add(tiny), right); decided && sign != 1 || !decided && left.String() == right.String() {
			t.Fatalf("%s + 1e-60 against %s: %d, %t", left, right, sign, decided)
		}
	}
	one := Int(2).Cos().Add(Int(1).Sin().PowInt(2).Mul(Int(2)))
	for _, n := range []Number{one, one.Add(tiny), Within(interval.New(0.5, 1.5))} {
		if sign, decided := Compare(n, Int(1)); decided {
			t.Errorf("%s against 1 was decided as %d", n, sign)
		}
	}
}

func TestDenominatorsAreCleared(t *testing.T) {
	random, settled := rand.New(rand.NewPCG(5, 6)), 0
	for range 2000 {
		a, _ := draw(random, 1)
		b, _ := draw(random, 1)
		d := a.Add(b).Add(Pi())
		if !d.IsExact() || !(d.Enclosure().Mig() > 1e-3) || len(d.terms) < 2 {
			continue
		}
		settled++
		slope := Int(3).Div(d)
		if k, ok := slope.Mul(a).Add(slope.Mul(b.Add(Pi()))).SmallInt(); !ok || k != 3 {
			t.Fatalf("3/d·d is not 3 for d = %s", d)
		}
		if near := slope.Mul(d.Add(ratio(1, 10).PowInt(60))); near.isRational() {
			t.Fatalf("3/d·(d + 1e-60) is %s for d = %s", near, d)
		}
	}
	if settled < 1000 {
		t.Errorf("only %d quotients were tried", settled)
	}
}

// −2⁶³ is its own negative in an int64, and must not pass for a low power.
func TestAHugePowerOfADenominatorIsNotCleared(t *testing.T) {
	nearlyZero := Int(1).Div(Pi().Sub(Int(3))).PowInt(-1 << 30).PowInt(1 << 30).PowInt(8)
	tiny := ratio(1, 10).PowInt(400)
	if n := tiny.Mul(nearlyZero).Sub(tiny); n.IsZero() {
		t.Errorf("1e-400·(%s − 1) is taken for 0", nearlyZero)
	}
}

func TestLogarithmsAndExponentialsTie(t *testing.T) {
	for i, pair := range [][2]Number{
		{ratio(5, 4).Log(), Int(5).Log().Sub(Int(2).Log().Mul(Int(2)))},
		{Int(2).Exp(), Int(1).Exp().PowInt(2)},
		{Int(1).Exp().Sqrt().Mul(ratio(-1, 2).Exp()), Int(1)},
		{Pi().Add(Int(1)).Exp().Log(), Pi().Add(Int(1))},
		{Int(6).Log().Sub(Int(2).Log()).Exp(), Int(3)},
	} {
		if sign, decided := Compare(pair[0], pair[1]); sign != 0 || !decided {
			t.Errorf("case %d: %s against %s", i, pair[0], pair[1])
		}
	}
}

func TestSinesAtEveryTwelfthOfPi(t *testing.T) {
	for k := int64(-30); k <= 30; k++ {
		angle := ratio(k, 12).Mul(Pi())
		for plain, n := range map[interval.Interval]Number{angle.Enclosure().Sin(): angle.Sin(), angle.Enclosure().Cos(): angle.Cos()} {
			_, near := interval.Intersect(plain, n.Enclosure())
			if _, radical := n.PowInt(2).Rat(); !near || radical != (k%2 == 0 || k%3 == 0) {
				t.Errorf("at %d twelfths: %s, against %v", k, n, plain)
			}
		}
	}
}

func TestUndefinedSpreads(t *testing.T) {
	mayBeZero := Int(2).Cos().Add(Int(1).Sin().PowInt(2).Mul(Int(2))).Sub(Int(1))
	for i, bad := range []Number{
		Int(1).Div(Int(0)), Int(0).Div(Int(0)), mayBeZero.Div(mayBeZero), Int(-1).Sqrt(), Int(-8).Pow(ratio(1, 3)),
		Int(-1).Log(), Int(0).Pow(ratio(-1, 2)),
	} {
		for j, n := range []Number{bad, bad.Sub(bad), bad.Mul(Int(0)), bad.Div(bad), bad.PowInt(0), Int(1).Pow(bad), bad.Exp(), bad.Sin(), bad.Abs(), bad.Sign()} {
			if _, decided := Compare(n, n); decided || n.Enclosure().IsFinite() {
				t.Errorf("case %d, %d: got %s in %v", i, j, n, n.Enclosure())
			}
		}
	}
}

func TestLargeNumbersKeepOnlyAnEnclosure(t *testing.T) {
	many := Int(0)
	for k := range int64(maxTerms + 1) {
		many = many.Add(Int(k + 1).Sin())
	}
	for _, n := range []Number{many, ratio(1<<20+1, 1<<20).PowInt(1 << 20)} {
		if n.IsExact() || !(n.Enclosure().Width() < 1e-8) {
			t.Errorf("got %.40s in %v", n, n.Enclosure())
		}
	}
}
